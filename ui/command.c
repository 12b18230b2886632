#include "ui/command.h"

#include "ui/words.h"
#include "util/mem.h"
#include "util/text.h"

static bool may_change(struct console *console)
{
    if (console->is_read_only) {
        console_say(console, "This console is read-only: nothing was changed");
    }
    return !console->is_read_only;
}

/* Notes the serials of the waiting alarms, so that one raised later is never acknowledged unseen.
 * With a `frame`, only those of its selection. False if there are none. */
static bool note_waiting(struct console *console, const struct frame *frame)
{
    const struct alarms *alarms = &console->snapshot.alarms;
    struct question *question = &console->question;
    question->serials = mem_resize(question->serials, 0, alarms->count, sizeof *question->serials);
    question->serial_count = 0;
    for (size_t i = 0; i < alarms->count; i++) {
        const struct alarm *alarm = &alarms->items[i];
        if (!alarm->is_acked &&
            (frame == NULL || frame->screen->selection_has_alarm(console, frame->state, alarm))) {
            question->serials[question->serial_count++] = alarm->serial;
        }
    }
    return question->serial_count > 0;
}

/* False, with the reason on screen, if it was not carried out. */
static bool give(struct console *console, const struct order *order, size_t *changed)
{
    struct problem problem;
    char text[PROBLEM_TEXT_SIZE];
    const bool is_done = console->feed->order(console->feed->context, order, changed, &problem);
    if (!is_done) {
        console_say(console, "%s", problem_text(&problem, text));
    }
    return is_done;
}

static void ack_noted(struct console *console)
{
    const struct question *question = &console->question;
    const struct order order = {ORDER_ACK, question->serials, .count = question->serial_count};
    size_t count = 0;
    if (!give(console, &order, &count)) {
        return;
    }
    char text[WORDS_SIZE];
    if (count == 0) {
        console_say(console, "Already acknowledged");
    } else {
        console_say(console, "Acknowledged %s", words_count((int)count, "alarm", text));
    }
}

void command_ack_selected(struct console *console)
{
    const struct frame *frame = console_frame(console);
    if (!may_change(console)) {
        return;
    }
    if (frame->screen->selection_has_alarm != NULL && note_waiting(console, frame)) {
        ack_noted(console);
    } else {
        console_say(console, "Nothing to acknowledge here");
    }
}

void command_ack_all(struct console *console)
{
    struct question *question = &console->question;
    if (!may_change(console)) {
        return;
    }
    if (!note_waiting(console, NULL)) {
        console_say(console, "No unacknowledged alarms");
        return;
    }
    char text[WORDS_SIZE];
    text_format(question->text, sizeof question->text, "Acknowledge %s?",
                words_count((int)question->serial_count, "alarm", text));
    question->confirm = ack_noted;
}

static void accept_layout(struct console *console)
{
    const struct device *device = &console->snapshot.model.devices[console->question.device];
    struct order order = {.type = ORDER_ACCEPT_LAYOUT};
    size_t changed = 0;
    text_copy(order.device, sizeof order.device, device->id);
    if (give(console, &order, &changed)) {
        console_say(console, "Accepted the layout that %s has now", device->name);
    }
}

void command_accept_layout(struct console *console)
{
    const struct frame *frame = console_frame(console);
    if (!may_change(console)) {
        return;
    }
    const struct device *device = frame->screen->selected_device == NULL
                                      ? NULL
                                      : frame->screen->selected_device(console, frame->state);
    if (device == NULL) {
        console_say(console, "Select a device first");
        return;
    }
    struct question *question = &console->question;
    text_format(question->text, sizeof question->text,
                "Forget the strings, modules and cells that %s no longer reports? "
                "Do this only if they were removed on purpose: they will raise no more alarms.",
                device->name);
    question->device = (uint16_t)(device - console->snapshot.model.devices);
    question->confirm = accept_layout;
}

static enum cell_metric metric_for(enum alarm_kind kind, enum cell_metric otherwise)
{
    switch (kind) {
    case KIND_VOLTAGE_HIGH:
    case KIND_VOLTAGE_LOW:
        return CELL_VOLTAGE_MV;
    case KIND_RESISTANCE_HIGH:
        return CELL_RESISTANCE_UOHM;
    case KIND_TEMPERATURE_HIGH:
        return CELL_TEMPERATURE_DC;
    case KIND_SOC_LOW:
        return CELL_SOC_PERMILLE;
    case KIND_SOH_LOW:
        return CELL_SOH_PERMILLE;
    default:
        return otherwise;
    }
}

void command_go_to_alarm(struct console *console, const struct alarm *alarm)
{
    console->pointed_serial = alarm->serial;
    if (!outline_go_to(&console->outline, alarm->place)) {
        console_show(console, &alarms_screen);
        console_say(console, "The place of this alarm is no longer listed");
        return;
    }
    if (console->outline.level == LEVEL_CELL) {
        console->metric = metric_for(alarm->condition.name.kind, console->metric);
    }
    console_show(console, &overview_screen);
}

void command_next_alarm(struct console *console)
{
    /* The unacknowledged ones head the ranking. */
    const int waiting = (int)tally_all(&console->snapshot.alarms).unacked;
    if (waiting == 0) {
        console_say(console, "No unacknowledged alarms");
        return;
    }
    const int next =
        console->is_touring ? console_rank_of(console, console->pointed_serial) + 1 : 0;
    console->is_touring = true;
    command_go_to_alarm(console, console->ranking[next < waiting ? next : 0]);
}
