#include "ui/console.h"

#include <stdlib.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    MESSAGE_MS = 5000
};

struct console *console_new(const struct ui_options *options, const struct feed *feed)
{
    struct console *console = mem_new(1, sizeof *console);
    console->feed = feed;
    console->is_read_only = options->read_only;
    console->is_demo = options->is_demo;
    console->canvas.is_ascii = options->ascii;
    console_show(console, &overview_screen);
    console_refresh(console);
    return console;
}

static void close_frames(struct console *console, size_t kept)
{
    while (console->frame_count > kept) {
        free(console->frames[--console->frame_count].state);
    }
}

void console_free(struct console *console)
{
    close_frames(console, 0);
    free(console->question.serials);
    sheet_free(&console->sheet);
    canvas_free(&console->canvas);
    free(console->ranking);
    outline_free(&console->outline);
    snapshot_free(&console->snapshot);
    free(console);
}

static int compare_urgency(const void *a, const void *b)
{
    return alarm_compare_urgency(*(const struct alarm *const *)a, *(const struct alarm *const *)b);
}

static void rank_alarms(struct console *console)
{
    const struct alarms *alarms = &console->snapshot.alarms;
    const size_t item_size = sizeof(const struct alarm *);
    console->ranking =
        mem_reserve(console->ranking, &console->ranking_capacity, alarms->count, item_size);
    for (size_t i = 0; i < alarms->count; i++) {
        console->ranking[i] = &alarms->items[i];
    }
    qsort(console->ranking, alarms->count, item_size, compare_urgency);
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

void console_refresh(struct console *console)
{
    console->feed->refresh(console->feed->context, &console->snapshot);
    outline_update(&console->outline, &console->snapshot);
    rank_alarms(console);
    send_focus(console);
    if (console->snapshot.now_ms > console->message_until_ms) {
        console->message[0] = '\0';
    }
}

const struct frame *console_frame(const struct console *console)
{
    return &console->frames[console->frame_count - 1];
}

void console_show(struct console *console, const struct screen *screen)
{
    for (size_t i = 0; i < console->frame_count; i++) {
        if (console->frames[i].screen == screen) {
            close_frames(console, i + 1);
            return;
        }
    }
    console->frames[console->frame_count++] =
        (struct frame){screen, mem_new(1, screen->state_size)};
}

void console_back(struct console *console)
{
    close_frames(console, MAX(console->frame_count - 1, 1));
}

void console_say(struct console *console, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_vformat(console->message, sizeof console->message, format, arguments);
    va_end(arguments);
    console->message_until_ms = console->snapshot.now_ms + MESSAGE_MS;
}

int console_alarm_count(const struct console *console)
{
    return (int)console->snapshot.alarms.count;
}

int console_rank_of(const struct console *console, uint64_t serial)
{
    for (int rank = 0; rank < console_alarm_count(console); rank++) {
        if (console->ranking[rank]->serial == serial) {
            return rank;
        }
    }
    return -1;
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
