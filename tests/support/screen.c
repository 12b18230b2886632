#include "support/screen.h"

#include <locale.h>
#include <stdlib.h>

#include "support/plant.h"
#include "support/test.h"
#include "ui/chrome.h"
#include "ui/input.h"
#include "ui/keyboard.h"
#include "util/glyph.h"
#include "util/mem.h"
#include "util/text.h"

int screen_use_utf8(void **state)
{
    (void)state;
    return setlocale(LC_CTYPE, "C.UTF-8") == NULL;
}

char *screen_text(const struct canvas *canvas, char out[SCREEN_TEXT_SIZE])
{
    size_t length = 0;
    for (int y = 0; y < canvas->height; y++) {
        for (int x = 0; x < canvas->width; x++) {
            length += wcstombs(out + length, canvas_spot(canvas, x, y)->text, 16);
        }
        while (length > 0 && out[length - 1] == ' ') {
            length--;
        }
        out[length++] = '\n';
    }
    out[length] = '\0';
    return out;
}

static void refresh(void *context, struct snapshot *snapshot)
{
    snapshot_copy(snapshot, ((struct test_desk *)context)->plant);
}

static bool order(void *context, const struct order *given, size_t *changed,
                  struct problem *problem)
{
    struct test_desk *desk = context;
    const struct device *device = model_find_device(&desk->plant->model, given->device);
    *problem = desk->refusal;
    if (problem_is_set(problem)) {
        return false;
    }
    desk->order = *given;
    text_copy(desk->order.user, USER_SIZE, "tech");
    desk->plant->alarms.now_ms = desk->plant->now_ms;
    *changed = given->type == ORDER_BASELINE ? 1 : alarms_obey(&desk->plant->alarms, &desk->order);
    desk->order.serials = NULL;
    if (given->type == ORDER_ACCEPT_LAYOUT) {
        desk->accepted = (int)(device - desk->plant->model.devices);
    }
    return true;
}

static void focus(void *context, uint16_t device, uint16_t string_index)
{
    ((struct test_desk *)context)->focus = (struct place){.device = device, .string = string_index};
}

static bool journal(void *context, const struct journal_query *query, struct journal_page *page,
                    struct problem *problem)
{
    struct test_desk *desk = context;
    const int64_t step = query->is_forward ? 1 : -1;
    const bool is_from_end = query->from_id == 0 && !query->is_forward;
    desk->query_count++;
    *problem = desk->refusal;
    page->count = 0;
    page->events = mem_resize(page->events, 0, query->limit, sizeof *page->events);
    for (int64_t id = is_from_end ? desk->event_count : query->from_id + step;
         id >= 1 && id <= desk->event_count && page->count < query->limit; id += step) {
        struct event *event = &page->events[page->count];
        *event = (struct event){id, EVENT_NOTICE, .wall_ms = desk->plant->wall_ms};
        text_format(event->text, sizeof event->text, "event %d.", (int)id);
        page->count += strstr(event->text, query->filter) != NULL ? 1 : 0;
    }
    return !problem_is_set(problem);
}

static bool inquire(void *context, const struct inquiry *inquiry, struct rows *rows,
                    struct problem *problem)
{
    struct test_desk *desk = context;
    desk->inquiry = *inquiry;
    desk->inquiry_count++;
    *problem = desk->refusal;
    rows->count = 0;
    if (desk->past != NULL) {
        desk->past(inquiry, rows);
    }
    return !problem_is_set(problem);
}

int desk_setup(void **state)
{
    plant_setup(state);
    struct test_desk *desk = mem_new(1, sizeof *desk);
    desk->plant = *state;
    desk->feed = (struct feed){desk, refresh, order, focus, journal, .inquire = inquire};
    desk->accepted = -1;
    desk->width = 80;
    desk->height = 24;
    desk->console = console_new(&(struct ui_options){0}, &desk->feed);
    *state = desk;
    return 0;
}

int desk_teardown(void **state)
{
    struct test_desk *desk = *state;
    console_free(desk->console);
    *state = desk->plant;
    free(desk);
    return plant_teardown(state);
}

const char *desk_look(struct test_desk *desk)
{
    console_refresh(desk->console);
    chrome_draw_whole(desk->console, desk->width, desk->height);
    return screen_text(&desk->console->canvas, desk->text);
}

const char *desk_press(struct test_desk *desk, const char *keys)
{
    if (desk->text[0] == '\0') {
        desk_look(desk);
    }
    for (; *keys != '\0'; keys++) {
        const int32_t key = *keys == '\n'   ? PRESS_ENTER
                            : *keys == '\b' ? PRESS_ESCAPE
                            : *keys == '\t' ? PRESS_TAB
                                            : *keys;
        input_key(desk->console, key);
        chrome_draw(desk->console, desk->width, desk->height);
    }
    return desk_look(desk);
}

const char *desk_key(struct test_desk *desk, int32_t key)
{
    input_key(desk->console, key);
    return desk_look(desk);
}

struct rect desk_find(const struct test_desk *desk, const char *text)
{
    assert_contains(desk->text, text);
    const char *found = strstr(desk->text, text);
    const char *row = desk->text;
    struct rect place = {.width = glyph_text_width(text, false), .height = 1};
    for (const char *end; (end = strchr(row, '\n')) != NULL && end < found; row = end + 1) {
        place.y++;
    }
    char before[SCREEN_TEXT_SIZE];
    text_format(before, sizeof before, "%.*s", (int)(found - row), row);
    place.x = glyph_text_width(before, false);
    return place;
}

enum role desk_role(const struct test_desk *desk, const char *text)
{
    const struct rect place = desk_find(desk, text);
    return canvas_spot(&desk->console->canvas, place.x, place.y)->role;
}

const char *desk_click(struct test_desk *desk, const char *text)
{
    plant_wait(desk->plant, 1000);
    desk_look(desk);
    const struct rect place = desk_find(desk, text);
    input_click(desk->console, place.x, place.y);
    return desk_look(desk);
}
