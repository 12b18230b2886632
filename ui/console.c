#include "ui/console.h"

#include <stdlib.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    MESSAGE_MS = 5000,
    BELL_GAP_MS = 5000
};

struct console *console_new(const struct ui_options *options, const struct feed *feed)
{
    struct console *console = mem_new(1, sizeof *console);
    console->feed = feed;
    console->is_read_only = options->read_only;
    console->canvas.is_fahrenheit = options->fahrenheit;
    console->canvas.is_ascii = options->ascii;
    console_show(console, &overview_screen);
    console_refresh(console);
    console->has_news = false;
    return console;
}

static void close_frames(struct console *console, size_t kept)
{
    while (console->frame_count > kept) {
        const struct screen_frame *frame = &console->frames[--console->frame_count];
        if (frame->screen->close != NULL) {
            frame->screen->close(frame->state);
        }
        free(frame->state);
    }
}

void console_free(struct console *console)
{
    close_frames(console, 0);
    free(console->draft.serials);
    free(console->targets.items);
    recall_free(&console->recall);
    sheet_free(&console->sheet);
    canvas_free(&console->canvas);
    folds_free(&console->folds);
    outline_free(&console->outline);
    snapshot_free(&console->snapshot);
    free(console);
}

static void send_focus(struct console *console)
{
    const struct outline *outline = &console->outline;
    const struct place focus = {.device = outline->string == 0 ? 0 : outline->device,
                                .string = outline->string};
    if (place_compare(focus, console->focus) != 0) {
        console->focus = focus;
        console->feed->focus(console->feed->context, focus.device, focus.string);
    }
}

static void update_screen(struct console *console)
{
    const struct screen_frame *frame = console_frame(console);
    if (frame->screen->update != NULL) {
        frame->screen->update(console, frame->state);
    }
}

void console_update(struct console *console)
{
    outline_update(&console->outline, &console->snapshot);
    update_screen(console);
}

static void follow_snapshot(struct console *console)
{
    recall_refresh(&console->recall, &console->snapshot);
    console_update(console);
    send_focus(console);
    if (console->snapshot.now_ms > console->message_until_ms) {
        console->message[0] = '\0';
    }
}

void console_refresh(struct console *console)
{
    const struct alarms *alarms = &console->snapshot.alarms;
    const uint64_t seen_serial = alarms->last_serial;
    const bool was_lost = console_is_lost(console);
    console->feed->refresh(console->feed->context, &console->snapshot);
    console->timed_ms = clock_now_ms();
    console->has_news |= console_is_lost(console) && !was_lost;
    for (size_t at = 0; at < alarms->count; at++) {
        const struct alarm *alarm = &alarms->items[at];
        console->has_news |= alarm_is_waiting(alarm) && alarm->serial > seen_serial;
    }
    console->draft.is_outdated |= console_is_lost(console);
    folds_make(&console->folds, alarms);
    follow_snapshot(console);
}

void console_advance(struct console *console)
{
    const int64_t passed_ms = clock_now_ms() - console->timed_ms;
    console->timed_ms += passed_ms;
    console->snapshot.now_ms += passed_ms;
    console->snapshot.wall_ms += passed_ms;
    follow_snapshot(console);
}

bool console_take_bell(struct console *console)
{
    const int64_t now_ms = console->snapshot.now_ms;
    if (!console->has_news ||
        (console->rung_ms != NEVER && now_ms - console->rung_ms < BELL_GAP_MS)) {
        return false;
    }
    console->has_news = false;
    console->rung_ms = now_ms;
    return true;
}

bool console_is_lost(const struct console *console)
{
    return problem_is_set(&console->snapshot.health.lost);
}

uint32_t console_scada_clients(const struct console *console)
{
    const struct model *model = &console->snapshot.model;
    uint32_t clients = 0;
    for (uint16_t i = 0; i < model->site_count; i++) {
        clients += model->sites[i].serving.clients;
    }
    return clients;
}

const struct screen_frame *console_frame(const struct console *console)
{
    return &console->frames[console->frame_count - 1];
}

void console_show(struct console *console, const struct screen *screen)
{
    for (size_t i = 0; i < console->frame_count; i++) {
        if (console->frames[i].screen == screen) {
            close_frames(console, i + 1);
            update_screen(console);
            return;
        }
    }
    console->frames[console->frame_count++] =
        (struct screen_frame){screen, mem_new(1, screen->state_size)};
    update_screen(console);
}

bool console_aim(struct console *console)
{
    const struct screen_frame *frame = console_frame(console);
    return frame->screen->aim != NULL && frame->screen->aim(console, frame->state);
}

void console_back(struct console *console)
{
    close_frames(console, MAX(console->frame_count - 1, 1));
    update_screen(console);
}

void console_say(struct console *console, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vformat(console->message, sizeof console->message, format, arguments);
    va_end(arguments);
    console->message_until_ms = console->snapshot.now_ms + MESSAGE_MS;
}

void console_ask(struct console *console, const char *title, void (*confirm)(struct console *),
                 const char *format, ...)
{
    console->dialog = (struct dialog){title, .confirm = confirm};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(console->dialog.text, sizeof console->dialog.text, format, arguments);
    va_end(arguments);
}

int console_rank_of(const struct console *console, uint64_t serial)
{
    for (size_t rank = 0; rank < console->folds.count; rank++) {
        if (fold_position(&console->folds.items[rank], serial) >= 0) {
            return (int)rank;
        }
    }
    return -1;
}

bool console_selects_fold(const struct console *console, const struct fold *fold)
{
    for (size_t at = 0; at < fold->count; at++) {
        if (outline_selection_has_alarm(&console->outline, fold->members[at])) {
            return true;
        }
    }
    return false;
}

bool console_outline_has_alarm(const struct console *console, const void *state,
                               const struct alarm *alarm)
{
    (void)state;
    return outline_selection_has_alarm(&console->outline, alarm);
}

const struct device *console_outline_device(const struct console *console, const void *state)
{
    (void)state;
    return outline_device(&console->outline);
}

int console_sheet_find(struct console *console, void *state, const char *query, int nth)
{
    return sheet_find(&console->sheet, state, query, nth);
}
