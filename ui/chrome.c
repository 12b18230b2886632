#include "ui/chrome.h"

#include "ui/header.h"
#include "ui/keyboard.h"
#include "ui/words.h"
#include "util/text.h"

enum {
    DIALOG_WIDTH = 56,
    /* Its border and the space inside that, from side to side and from top to bottom. */
    DIALOG_FRAME = 6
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
    if (console->dialog.is_about_quitting) {
        text_format(text, sizeof text, "y: %s", console->dialog.text);
    }
    const int row = widget_paragraph(&console->canvas, area, 0, ROLE_TEXT, text);
    struct pen pen = pen_at(&console->canvas, area, row);
    header_draw_alarms(&pen, console);
    pen = pen_at(&console->canvas, area, row + 1);
    header_draw_discharge(&pen, console);
}

static const char *label_of(const struct console *console, enum action action)
{
    const char *own = console_frame(console)->screen->labels[action];
    return own != NULL ? own : bindings[action].label;
}

static int hint_width(const struct console *console, const struct pen *pen, enum action action)
{
    char key[KEY_NAME_SIZE];
    return pen_measure(pen, action_key_name(bindings[action].keys[0], key)) +
           pen_measure(pen, label_of(console, action)) + 3;
}

/* A key and what it does, which can also be clicked. */
static void draw_button(struct console *console, struct pen *pen, int32_t key, const char *name,
                        const char *label)
{
    struct rect area = pen_area(pen);
    pen_format(pen, ROLE_KEY, " %s", name);
    pen_format(pen, ROLE_LABEL, " %s ", label);
    area.width = pen->x - area.x;
    targets_add_key(&console->targets, area, key);
}

static void draw_hint(struct console *console, struct pen *pen, enum action action)
{
    char name[KEY_NAME_SIZE];
    const int32_t key = bindings[action].keys[0];
    draw_button(console, pen, key, action_key_name(key, name), label_of(console, action));
}

static void draw_key_bar(struct console *console, struct pen *pen)
{
    draw_hint(console, pen, ACTION_HELP);
    const int kept = hint_width(console, pen, ACTION_QUIT);
    for (const enum action *action = console_frame(console)->screen->actions;
         *action != ACTION_NONE; action++) {
        const bool is_idle =
            (*action == ACTION_SITE && console->snapshot.model.site_count < 2) ||
            (*action == ACTION_UNSHELVE && tally_all(&console->snapshot.alarms).shelved == 0);
        if (!is_idle && hint_width(console, pen, *action) + kept <= pen_room(pen)) {
            draw_hint(console, pen, *action);
        }
    }
    draw_hint(console, pen, ACTION_QUIT);
}

static int footer_height(const struct console *console, int width)
{
    const struct prompt *prompt = &console->prompt;
    return prompt->accept == NULL
               ? 1
               : 1 + widget_lines(&console->canvas, width - 2, prompt->complaint);
}

static void draw_footer(struct console *console, struct rect area)
{
    struct pen pen = pen_at(&console->canvas, area, area.height - 1);
    if (console->prompt.accept != NULL) {
        console->targets.count = 0;
        widget_paragraph(&console->canvas, widget_inset(area, 1), 0, ROLE_WARNING,
                         console->prompt.complaint);
        prompt_draw(&console->prompt, pen);
    } else if (console->message[0] != '\0') {
        pen_format(&pen, ROLE_NOTICE, " %s ", console->message);
    } else {
        draw_key_bar(console, &pen);
    }
}

static void draw_dialog(struct console *console, struct rect area)
{
    struct canvas *canvas = &console->canvas;
    const struct dialog *dialog = &console->dialog;
    const int height =
        widget_lines(canvas, DIALOG_WIDTH - DIALOG_FRAME, dialog->text) + DIALOG_FRAME;
    const struct rect place = {(area.width - DIALOG_WIDTH) / 2, (area.height - height) / 2,
                               DIALOG_WIDTH, height};
    const struct rect inside = widget_box(canvas, place, true, dialog->title).inside;
    const int row =
        widget_paragraph(canvas, widget_inset(inside, 2), 1,
                         dialog->confirm != NULL ? ROLE_TITLE : ROLE_WARNING, dialog->text);
    struct pen pen = pen_at(canvas, widget_inset(inside, 1), row + 1);
    console->targets.count = 0;
    if (dialog->confirm != NULL) {
        draw_button(console, &pen, 'y', "y", "Yes ");
        draw_button(console, &pen, PRESS_ESCAPE, "any other key", "No");
    } else {
        draw_button(console, &pen, PRESS_ENTER, "Enter", "Close");
    }
}

void chrome_draw(struct console *console, int width, int height)
{
    struct canvas *canvas = &console->canvas;
    const struct rect whole = {0, 0, width, height};
    canvas_reset(canvas, width, height);
    console->recall.drawing++;
    console->targets.count = 0;
    if (!chrome_fits(canvas)) {
        draw_too_small(console, whole);
        return;
    }
    const struct screen_frame *frame = console_frame(console);
    const int top = header_draw(console, whole);
    const int bottom = height - footer_height(console, width);
    const struct rect body = {0, top, width, bottom - top};
    frame->screen->draw(console, frame->state, body);
    if (console_is_lost(console)) {
        canvas_fade(canvas, body);
    }
    draw_footer(console, (struct rect){0, bottom, width, height - bottom});
    if (console->dialog.title != NULL) {
        draw_dialog(console, whole);
    }
}

void chrome_draw_whole(struct console *console, int width, int height)
{
    /* One answer can lead to the next inquiry, as a list does to its first row's curve. */
    do {
        chrome_draw(console, width, height);
    } while (recall_ask(&console->recall, console->feed, &console->snapshot));
}
