#include "ui/input.h"

#include "ui/chrome.h"
#include "ui/command.h"
#include "ui/keyboard.h"
#include "ui/tour.h"
#include "util/text.h"

enum {
    DOUBLE_CLICK_MS = 500
};

static void answer(struct console *console, int32_t key)
{
    void (*const confirm)(struct console *) = console->dialog.confirm;
    /* Bad news must not be swept away by a key that was meant for something else. */
    if (confirm == NULL && key != PRESS_ENTER && key != PRESS_ESCAPE) {
        return;
    }
    console->dialog = (struct dialog){0};
    if (confirm != NULL && (key == 'y' || key == 'Y')) {
        confirm(console);
    } else if (confirm != NULL) {
        console_say(console, "Nothing was changed");
    }
}

static void type(struct console *console, int32_t key)
{
    const struct prompt prompt = console->prompt;
    if (key != PRESS_ENTER && key != PRESS_ESCAPE) {
        prompt_edit(&console->prompt, key);
        return;
    }
    console->prompt.accept = NULL;
    if (key == PRESS_ENTER) {
        prompt.accept(console, prompt.text);
    }
}

static void find(struct console *console, int nth)
{
    const struct screen_frame *frame = console_frame(console);
    struct last_search *search = &console->search;
    if (search->query[0] == '\0' || frame->screen->find == NULL) {
        return;
    }
    const int count = frame->screen->find(console, frame->state, search->query, nth);
    search->nth = nth < count ? nth : 0;
    console->is_touring = false;
    if (count == 0) {
        console_say(console, "Nothing matches \"%s\"", search->query);
        return;
    }
    if (search->nth != nth) {
        frame->screen->find(console, frame->state, search->query, search->nth);
    }
    if (count > 1) {
        console_say(console, "Match %d of %d; n goes to the next", search->nth + 1, count);
    }
}

static void take_query(struct console *console, const char *text)
{
    text_copy(console->search.query, QUERY_SIZE, text);
    /* Keys that were typed ahead must not search a list that has yet to be read. */
    recall_hurry(&console->recall);
    chrome_draw_whole(console, console->canvas.width, console->canvas.height);
    find(console, 0);
}

/* NULL if the top screen has none. */
static char *filter_of(struct console *console)
{
    const struct screen_frame *frame = console_frame(console);
    return frame->screen->filter != NULL ? frame->screen->filter(console, frame->state) : NULL;
}

static void take_filter(struct console *console, const char *text)
{
    text_copy(filter_of(console), QUERY_SIZE, text);
    console_update(console);
}

static void ask_for_filter(struct console *console)
{
    const char *filter = filter_of(console);
    if (filter != NULL) {
        console->prompt = (struct prompt){take_filter, "Filter", "Enter filters, Esc cancels",
                                          .size = QUERY_SIZE};
        prompt_fill(&console->prompt, filter);
    }
}

static void ask_for_query(struct console *console)
{
    if (console_frame(console)->screen->find == NULL) {
        ask_for_filter(console);
    } else {
        console->prompt =
            (struct prompt){take_query, "Find", "Enter finds, Esc cancels", .size = QUERY_SIZE};
    }
}

static void find_next(struct console *console)
{
    find(console, console->search.nth + 1);
}

static void go_back(struct console *console)
{
    const char *filter = filter_of(console);
    if (filter != NULL && filter[0] != '\0') {
        take_filter(console, "");
    } else {
        console_back(console);
    }
}

/* What an action does on a screen that leaves it to the console. */
static void (*const commands[ACTIONS])(struct console *console) = {
    [ACTION_BACK] = go_back,
    [ACTION_NEXT_ALARM] = tour_next,
    [ACTION_ACK] = command_ack,
    [ACTION_ACK_WITH_NOTE] = command_ack_with_note,
    [ACTION_ACK_ALL] = command_ack_all,
    [ACTION_SHELVE] = command_shelve,
    [ACTION_UNSHELVE] = command_unshelve,
    [ACTION_ACCEPT_LAYOUT] = command_accept_layout,
    [ACTION_BASELINE] = command_store_baselines,
    [ACTION_FIND] = ask_for_query,
    [ACTION_FIND_NEXT] = find_next,
    [ACTION_FILTER] = ask_for_filter,
};

/* From the first key or click on, the selection no longer follows alarms by itself. */
static void hold_selection(struct console *console)
{
    outline_focus(&console->outline, console->outline.level);
}

static void dispatch(struct console *console, enum action action)
{
    const struct screen_frame *frame = console_frame(console);
    const struct screen *opened = bindings[action].screen;
    hold_selection(console);
    if (opened == frame->screen) {
        console_back(console);
    } else if (opened != NULL) {
        if ((action == ACTION_CHART || action == ACTION_DETAILS) && frame->screen->aim != NULL &&
            !console_aim(console)) {
            return;
        }
        console_show(console, opened);
    } else if (!frame->screen->act(console, frame->state, action) && commands[action] != NULL) {
        commands[action](console);
    }
    if (action != ACTION_NEXT_ALARM) {
        tour_check(console);
    }
}

void input_key(struct console *console, int32_t key)
{
    const enum action action = action_for_key(key);
    const bool is_typing = console->prompt.accept != NULL;
    /* Nothing may be acknowledged that cannot be seen. */
    const bool fits = chrome_fits(&console->canvas);
    console->message[0] = '\0';
    console->click.at_ms = NEVER;
    console->recall.key_count++;
    if (console->dialog.title != NULL && (fits || console->dialog.is_about_quitting)) {
        answer(console, key);
    } else if (action == ACTION_QUIT && (!is_typing || !fits || key == PRESS_F10)) {
        command_quit(console);
    } else if (fits && is_typing) {
        type(console, key);
    } else if (fits && action != ACTION_NONE) {
        dispatch(console, action);
    }
}

void input_click(struct console *console, int x, int y)
{
    const struct click last = console->click;
    const int64_t now_ms = console->snapshot.now_ms;
    const bool is_double =
        last.at_ms != NEVER && last.x == x && last.y == y && now_ms - last.at_ms <= DOUBLE_CLICK_MS;
    /* The first click may have moved things, so the second is about what the first landed on. */
    if (is_double) {
        console->click.at_ms = NEVER;
        if (!last.has_acted) {
            dispatch(console, ACTION_OPEN);
        }
        return;
    }
    const struct click_target *target = targets_find(&console->targets, x, y);
    const struct screen_frame *frame = console_frame(console);
    if (target == NULL) {
        return;
    }
    struct click click = {x, y, now_ms, .has_acted = true};
    console->message[0] = '\0';
    if (target->key != PRESS_NONE) {
        input_key(console, target->key);
    } else {
        hold_selection(console);
        click.has_acted = frame->screen->point(console, frame->state, target->pane, target->item);
        click.at_ms = target->item > TARGET_NO_ITEM ? now_ms : NEVER;
        if (click.has_acted && target->item > TARGET_NO_ITEM) {
            dispatch(console, ACTION_OPEN);
        }
        tour_check(console);
    }
    console->click = click;
}
