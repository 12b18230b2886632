#include "ui/input.h"

#include <string.h>

#include "ui/chrome.h"
#include "ui/command.h"
#include "ui/keyboard.h"
#include "util/text.h"

static void answer(struct console *console, int32_t key)
{
    if (key == 'y' || key == 'Y') {
        console->question.confirm(console);
    } else {
        console_say(console, "Nothing was changed");
    }
    console->question.confirm = NULL;
}

static void find(struct console *console, int nth)
{
    const struct frame *frame = console_frame(console);
    struct search *search = &console->search;
    if (search->query[0] == '\0') {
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

static void drop_last_character(char *text)
{
    size_t length = strlen(text);
    while (length > 0 && ((uint8_t)text[--length] & 0xC0) == 0x80) {
    }
    text[length] = '\0';
}

static void type(struct console *console, int32_t key)
{
    struct search *search = &console->search;
    if (key == PRESS_ENTER) {
        search->is_typing = false;
        find(console, 0);
    } else if (key == PRESS_ESCAPE) {
        *search = (struct search){0};
    } else if (key == PRESS_BACKSPACE) {
        drop_last_character(search->query);
    } else if (key < PRESS_UP) {
        text_append(search->query, sizeof search->query, "%lc", (wint_t)key);
    }
}

static void act(struct console *console, enum action action)
{
    switch (action) {
    case ACTION_BACK:
        console_back(console);
        break;
    case ACTION_NEXT_ALARM:
        command_next_alarm(console);
        break;
    case ACTION_ACK:
        command_ack_selected(console);
        break;
    case ACTION_ACK_ALL:
        command_ack_all(console);
        break;
    case ACTION_ACCEPT_LAYOUT:
        command_accept_layout(console);
        break;
    case ACTION_FIND:
        console->search = (struct search){.is_typing = true};
        break;
    case ACTION_FIND_NEXT:
        find(console, console->search.nth + 1);
        break;
    default:
        break;
    }
}

static void dispatch(struct console *console, enum action action)
{
    const struct frame *frame = console_frame(console);
    const struct screen *opened = bindings[action].screen;
    /* From the first key on, the selection no longer follows alarms by itself. */
    outline_focus(&console->outline, console->outline.level);
    if (opened == frame->screen) {
        console_back(console);
    } else if (opened != NULL) {
        console_show(console, opened);
    } else if (!frame->screen->act(console, frame->state, action)) {
        act(console, action);
    }
    if (console->is_touring) {
        const int rank = console_rank_of(console, console->pointed_serial);
        console->is_touring =
            action == ACTION_NEXT_ALARM ||
            (rank >= 0 && outline_selection_has_alarm(&console->outline, console->ranking[rank]));
    }
}

void input_key(struct console *console, int32_t key)
{
    const enum action action = action_for_key(key);
    console->message[0] = '\0';
    if (!chrome_fits(&console->canvas)) {
        /* Nothing may be acknowledged that cannot be seen. */
        console->wants_quit = action == ACTION_QUIT;
    } else if (console->question.confirm != NULL) {
        answer(console, key);
    } else if (console->search.is_typing && key != PRESS_F10) {
        type(console, key);
    } else if (action == ACTION_QUIT) {
        console->wants_quit = true;
    } else if (action != ACTION_NONE) {
        dispatch(console, action);
    }
}
