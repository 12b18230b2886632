#include "support/screen.h"

#include <locale.h>
#include <stdlib.h>

#include "support/plant.h"
#include "ui/chrome.h"
#include "ui/input.h"
#include "ui/keyboard.h"
#include "util/mem.h"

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
    snapshot_copy(snapshot, ((struct desk *)context)->plant);
}

static bool order(void *context, const struct order *given, size_t *changed,
                  struct problem *problem)
{
    struct desk *desk = context;
    const struct device *device = model_find_device(&desk->plant->model, given->device);
    (void)problem;
    *changed = alarms_obey(&desk->plant->alarms, given);
    if (given->type == ORDER_ACCEPT_LAYOUT) {
        desk->accepted = (int)(device - desk->plant->model.devices);
    }
    return true;
}

static void focus(void *context, uint16_t device, uint16_t string_index)
{
    ((struct desk *)context)->focus = (struct place){.device = device, .string = string_index};
}

int desk_setup(void **state)
{
    plant_setup(state);
    struct desk *desk = mem_new(1, sizeof *desk);
    desk->plant = *state;
    desk->feed = (struct feed){desk, refresh, order, .focus = focus};
    desk->accepted = -1;
    desk->width = 80;
    desk->height = 24;
    desk->console = console_new(&(struct ui_options){0}, &desk->feed);
    *state = desk;
    return 0;
}

int desk_teardown(void **state)
{
    struct desk *desk = *state;
    console_free(desk->console);
    *state = desk->plant;
    free(desk);
    return plant_teardown(state);
}

const char *desk_look(struct desk *desk)
{
    console_refresh(desk->console);
    chrome_draw(desk->console, desk->width, desk->height);
    return screen_text(&desk->console->canvas, desk->text);
}

const char *desk_press(struct desk *desk, const char *keys)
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
