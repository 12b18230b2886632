#include "ui/chrome.h"

#include "ui/header.h"
#include "ui/words.h"
#include "util/text.h"

enum {
    QUESTION_WIDTH = 56
};

bool chrome_fits(const struct canvas *canvas)
{
    return canvas->width >= LEAST_WIDTH && canvas->height >= LEAST_HEIGHT;
}

static void draw_too_small(struct console *console, struct rect area)
{
    char text[SENTENCE_SIZE];
    text_format(text, sizeof text, "Too small: %dx%d, needs %dx%d", area.width, area.height,
                LEAST_WIDTH, LEAST_HEIGHT);
    const int row = widget_paragraph(&console->canvas, area, 0, ROLE_TEXT, text);
    struct pen pen = pen_at(&console->canvas, area, row);
    header_draw_alarms(&pen, console);
    pen = pen_at(&console->canvas, area, row + 1);
    header_draw_discharge(&pen, console);
}

static int hint_width(const struct pen *pen, enum action action)
{
    char key[KEY_NAME_SIZE];
    return pen_measure(pen, action_key_name(bindings[action].keys[0], key)) +
           pen_measure(pen, bindings[action].label) + 3;
}

static void draw_hint(struct pen *pen, enum action action)
{
    char key[KEY_NAME_SIZE];
    pen_format(pen, ROLE_KEY, " %s", action_key_name(bindings[action].keys[0], key));
    pen_format(pen, ROLE_LABEL, " %s ", bindings[action].label);
}

static void draw_key_bar(struct pen *pen, const struct console *console)
{
    draw_hint(pen, ACTION_HELP);
    const int kept = hint_width(pen, ACTION_QUIT);
    for (const enum action *action = console_frame(console)->screen->actions;
         *action != ACTION_NONE; action++) {
        if (hint_width(pen, *action) + kept <= pen_room(pen)) {
            draw_hint(pen, *action);
        }
    }
    draw_hint(pen, ACTION_QUIT);
}

static void draw_footer(struct pen pen, const struct console *console)
{
    if (console->search.is_typing) {
        pen_put(&pen, ROLE_KEY, " Find: ");
        pen_put_last(&pen, ROLE_LABEL, " Enter finds, Esc cancels ");
        struct pen query =
            pen_take(&pen, MIN(pen_measure(&pen, console->search.query), pen_room(&pen) - 1));
        pen_put_tail(&query, ROLE_TEXT, console->search.query);
        pen_put(&pen, ROLE_CURSOR, " ");
    } else if (console->message[0] != '\0') {
        pen_format(&pen, ROLE_NOTICE, " %s ", console->message);
    } else {
        draw_key_bar(&pen, console);
    }
}

static void draw_question(struct console *console, struct rect area)
{
    struct canvas *canvas = &console->canvas;
    const char *text = console->question.text;
    /* An area with no rows takes no text, which leaves only the count. */
    const int rows =
        widget_paragraph(canvas, (struct rect){.width = QUESTION_WIDTH - 6}, 0, ROLE_TEXT, text);
    const int height = rows + 6;
    const struct rect place = {(area.width - QUESTION_WIDTH) / 2, (area.height - height) / 2,
                               QUESTION_WIDTH, height};
    const struct rect inside = widget_inset(widget_box(canvas, place, true, "Confirm").inside, 2);
    struct pen pen =
        pen_at(canvas, inside, widget_paragraph(canvas, inside, 1, ROLE_TITLE, text) + 1);
    pen_put(&pen, ROLE_KEY, "y");
    pen_put(&pen, ROLE_LABEL, " Yes   ");
    pen_put(&pen, ROLE_KEY, "any other key");
    pen_put(&pen, ROLE_LABEL, " No");
}

void chrome_draw(struct console *console, int width, int height)
{
    struct canvas *canvas = &console->canvas;
    const struct rect whole = {0, 0, width, height};
    canvas_reset(canvas, width, height);
    if (!chrome_fits(canvas)) {
        draw_too_small(console, whole);
        return;
    }
    const struct frame *frame = console_frame(console);
    const int top = header_draw(console, whole);
    frame->screen->draw(console, frame->state, (struct rect){0, top, width, height - top - 1});
    draw_footer(pen_at(canvas, whole, height - 1), console);
    if (console->question.confirm != NULL) {
        draw_question(console, whole);
    }
}
