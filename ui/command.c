#include "ui/command.h"

#include <string.h>

#include "ini/value.h"
#include "model/fresh.h"
#include "ui/subject.h"
#include "util/mem.h"
#include "util/text.h"

static const struct {
    const char *done;
    const char *failed;
    /* Where somebody else got there first. */
    const char *needless;
} wording[ORDER_TYPES] = {
    [ORDER_ACK] = {"Acknowledged", "Acknowledging failed", "Already acknowledged"},
    [ORDER_SHELVE] = {"Shelved", "Shelving failed", "Nothing was shelved: the alarm is gone"},
    [ORDER_UNSHELVE] = {"Unshelved", "Unshelving failed", "No longer shelved"},
    [ORDER_ACCEPT_LAYOUT] = {"Accepted the layout of", "Forgetting failed", ""},
    [ORDER_BASELINE] = {"Stored the baseline of", "Storing baselines failed", ""},
};

static void refuse(struct console *console, const struct problem *problem)
{
    char text[PROBLEM_TEXT_SIZE];
    console_ask(console, wording[console->draft.order.type].failed, NULL, "%s",
                problem_text(problem, text));
}

/* False, saying why, if no order can be given now. */
static bool begin(struct console *console, enum order_type type)
{
    console->draft.order = (struct order){.type = type};
    console->draft.is_outdated = false;
    if (console->is_read_only) {
        console_say(console, "This console is read-only: nothing was changed");
    } else if (console_is_lost(console)) {
        refuse(console, &console->snapshot.health.lost);
    }
    return !console->is_read_only && !console_is_lost(console);
}

static void give(struct console *console)
{
    static const struct problem outdated = {"the engine was lost meanwhile",
                                            "look at the alarms again, and then repeat it"};
    struct draft_order *draft = &console->draft;
    const struct order *order = &draft->order;
    struct problem problem = outdated;
    size_t changed = 0;
    char count[WORDS_SIZE];
    const bool is_done = !draft->is_outdated &&
                         console->feed->order(console->feed->context, order, &changed, &problem);
    if (order->note[0] != '\0') {
        text_copy(draft->kept_note, sizeof draft->kept_note, is_done ? "" : order->note);
    }
    if (!is_done) {
        refuse(console, &problem);
    } else if (order->type == ORDER_ACCEPT_LAYOUT) {
        console_say(console, "%s %s", wording[order->type].done, order->device);
    } else if (changed == 0) {
        console_say(console, "%s%s", wording[order->type].needless,
                    order->note[0] != '\0' ? "; the note was not stored" : "");
    } else {
        console_say(
            console, "%s %s", wording[order->type].done,
            words_count((int)changed, order->type == ORDER_BASELINE ? "cell" : "alarm", count));
    }
}

/* Notes serials, so that an alarm raised later is never dealt with unseen. False if there are none.
 * With no `is_shown`, every alarm is. */
static bool pick(struct console *console, bool (*is_wanted)(const struct alarm *),
                 bool (*is_shown)(const struct console *, const void *, const struct alarm *))
{
    const struct alarms *alarms = &console->snapshot.alarms;
    struct draft_order *draft = &console->draft;
    draft->serials = mem_resize(draft->serials, 0, alarms->count, sizeof *draft->serials);
    draft->order.serials = draft->serials;
    for (size_t i = 0; i < alarms->count; i++) {
        const struct alarm *alarm = &alarms->items[i];
        if (is_wanted(alarm) &&
            (is_shown == NULL || is_shown(console, console_frame(console)->state, alarm))) {
            draft->serials[draft->order.count++] = alarm->serial;
        }
    }
    return draft->order.count > 0;
}

static bool pick_selected(struct console *console, bool (*is_wanted)(const struct alarm *))
{
    const struct screen *screen = console_frame(console)->screen;
    return screen->selection_has_alarm != NULL &&
           pick(console, is_wanted, screen->selection_has_alarm);
}

static char *picked(const struct console *console, char out[WORDS_SIZE])
{
    return words_count((int)console->draft.order.count, "alarm", out);
}

static bool begin_ack(struct console *console)
{
    if (!begin(console, ORDER_ACK)) {
        return false;
    }
    const bool has_any = pick_selected(console, alarm_is_waiting);
    if (!has_any) {
        console_say(console, "Nothing to acknowledge here");
    }
    return has_any;
}

void command_ack(struct console *console)
{
    if (begin_ack(console)) {
        give(console);
    }
}

static void give_with_note(struct console *console, const char *note)
{
    text_copy(console->draft.order.note, NOTE_SIZE, note);
    give(console);
}

void command_ack_with_note(struct console *console)
{
    char count[WORDS_SIZE];
    if (begin_ack(console)) {
        console->prompt = (struct prompt){give_with_note, .hint = "Enter acknowledges, Esc cancels",
                                          .size = NOTE_SIZE};
        text_format(console->prompt.label, PROMPT_LABEL_SIZE, "Note on %s", picked(console, count));
        prompt_fill(&console->prompt, console->draft.kept_note);
    }
}

void command_ack_all(struct console *console)
{
    char count[WORDS_SIZE];
    if (!begin(console, ORDER_ACK)) {
        return;
    }
    if (pick(console, alarm_is_waiting, console_frame(console)->screen->lists_alarm)) {
        console_ask(console, "Confirm", give, "Acknowledge %s?", picked(console, count));
    } else {
        console_say(console, "No unacknowledged alarms are listed");
    }
}

static void take_reason(struct console *console, const char *reason)
{
    if (reason[strspn(reason, " ")] != '\0') {
        give_with_note(console, reason);
        return;
    }
    console->prompt.accept = take_reason;
    text_copy(console->prompt.complaint, PROBLEM_TEXT_SIZE, "shelving needs a reason");
}

static void take_duration(struct console *console, const char *text)
{
    static const struct key key = {"the time", KEY_DURATION, .min = 1000, .max = MAX_SHELF_MS};
    struct problem problem;
    int32_t duration_ms = 0;
    if (!ini_parse_value(&key, text, &duration_ms, &problem)) {
        console->prompt.accept = take_duration;
        problem_text(&problem, console->prompt.complaint);
        return;
    }
    console->draft.order.duration_ms = duration_ms;
    console->prompt =
        (struct prompt){take_reason, "Reason", "Enter shelves, Esc cancels", .size = NOTE_SIZE};
    prompt_fill(&console->prompt, console->draft.kept_note);
}

static bool is_unshelved(const struct alarm *alarm)
{
    return !alarm_is_shelved(alarm);
}

void command_shelve(struct console *console)
{
    char count[WORDS_SIZE];
    if (!begin(console, ORDER_SHELVE)) {
        return;
    }
    /* Somebody's shelf is replaced only where there is nothing else to shelve. */
    if (!pick_selected(console, is_unshelved) && !pick_selected(console, alarm_is_shelved)) {
        console_say(console, "Nothing to shelve here");
        return;
    }
    console->prompt = (struct prompt){take_duration, .hint = "such as 30min, 8h or 2d; Esc cancels",
                                      .size = WORDS_SIZE};
    text_format(console->prompt.label, PROMPT_LABEL_SIZE, "Shelve %s for", picked(console, count));
}

void command_unshelve(struct console *console)
{
    if (!begin(console, ORDER_UNSHELVE)) {
        return;
    }
    if (pick_selected(console, alarm_is_shelved)) {
        give(console);
    } else {
        console_say(console, "Nothing is shelved here");
    }
}

void command_accept_layout(struct console *console)
{
    const struct screen_frame *frame = console_frame(console);
    if (!begin(console, ORDER_ACCEPT_LAYOUT)) {
        return;
    }
    const struct device *device = frame->screen->selected_device == NULL
                                      ? NULL
                                      : frame->screen->selected_device(console, frame->state);
    if (device == NULL) {
        console_say(console, "Select a device first");
        return;
    }
    text_copy(console->draft.order.device, ID_SIZE, device->id);
    console_ask(console, "Confirm", give,
                "Forget the strings, modules and cells that %s no longer reports? "
                "Do this only if they were removed on purpose: they will raise no more alarms.",
                device->name);
}

/* The selected string or cell; zeroed if there is none. A UPS of one string stands for it. */
static struct chart_subject baseline_subject(struct console *console)
{
    const bool shows_outline =
        console_frame(console)->screen->selection_has_alarm == console_outline_has_alarm;
    if (!shows_outline && !console_aim(console)) {
        return (struct chart_subject){0};
    }
    const struct chart_subject subject = subject_selected(&console->outline);
    return subject.ups != NULL && subject.ups->member_count == 1
               ? (struct chart_subject){subject.ups->members[0].device,
                                        .string = subject.ups->members[0].string}
               : subject;
}

void command_store_baselines(struct console *console)
{
    if (!begin(console, ORDER_BASELINE)) {
        return;
    }
    const struct chart_subject subject = baseline_subject(console);
    const struct string *string = subject.string;
    if (string == NULL) {
        console_say(console, "Select a string or a cell first");
        return;
    }
    int count = 0;
    int replaced = 0;
    for (uint16_t number = 1; number <= string->cell_count; number++) {
        const struct cell *cell = &string->cells[number - 1];
        if ((subject.cell == 0 || subject.cell == number) &&
            cell->values[CELL_RESISTANCE_UOHM] > 0 &&
            cell_is_fresh(subject.device, string, cell->read_ms, console->snapshot.now_ms)) {
            count++;
            replaced += string_baseline(string, number) != NULL ? 1 : 0;
        }
    }
    if (count == 0) {
        console_say(console, "No cell here has a fresh resistance reading");
        return;
    }
    struct order *order = &console->draft.order;
    char name[SENTENCE_SIZE];
    char words[WORDS_SIZE];
    char rest[SENTENCE_SIZE] = "";
    text_copy(order->device, ID_SIZE, subject.device->id);
    order->string = string->index;
    order->cell = subject.cell;
    if (replaced > 0) {
        text_format(rest, sizeof rest, " This replaces %s, and any rise starts again from 0.",
                    words_count(replaced, "baseline", words));
    }
    console_ask(console, "Confirm", give,
                "Store the present resistance of %s%s%s as the baseline?%s",
                subject.cell == 0 ? words_count(count, "cell", words) : "",
                subject.cell == 0 ? " of " : "", subject_name(console, &subject, name), rest);
}

static void quit(struct console *console)
{
    console->wants_quit = true;
}

void command_quit(struct console *console)
{
    char count[WORDS_SIZE];
    /* Who is connected now counts, not who was at the last paint. */
    console_refresh(console);
    const uint32_t clients =
        console->snapshot.health.is_attached ? 0 : console_scada_clients(console);
    if (clients == 0) {
        quit(console);
        return;
    }
    console_ask(console, "Confirm", quit,
                "Quit, and cut off %s? Polling and serving end with this console.",
                words_count((int)clients, "SCADA client", count));
    console->dialog.is_about_quitting = true;
}
