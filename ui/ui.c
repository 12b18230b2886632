#include "ui/ui.h"

#include <stdlib.h>

#include "ui/chrome.h"
#include "ui/input.h"
#include "ui/keyboard.h"
#include "ui/terminal.h"
#include "util/glyph.h"
#include "util/mem.h"

enum {
    /* Three a second, so that an alarm is on screen well within half a second of being read. */
    REFRESH_MS = 334,
    /* A flood of keys must not keep new alarms off the screen. */
    MOST_KEYS_AT_ONCE = 64
};

struct ui {
    struct ui_options options;
    FILE *messages;
    const char *terminal_type;
    struct theme theme;
    struct theme colorless;
};

struct ui *ui_new(const struct ui_options *options, FILE *messages)
{
    struct ui *ui = mem_new(1, sizeof *ui);
    ui->options = *options;
    ui->messages = messages;
    if (theme_load(&ui->theme, options->theme != NULL ? options->theme : THEME_DEFAULT, messages) &&
        theme_load(&ui->colorless, THEME_COLORLESS, messages)) {
        ui->terminal_type = terminal_find_type(messages);
    }
    if (ui->terminal_type == NULL) {
        free(ui);
        return NULL;
    }
    ui->options.ascii |= glyph_locale_is_ascii();
    return ui;
}

static void draw(struct console *console, bool is_for_painting)
{
    int width = 0;
    int height = 0;
    terminal_size(&width, &height);
    (is_for_painting ? chrome_draw_whole : chrome_draw)(console, width, height);
}

/* False once no more are waiting. Each acts on what the one before would have left on screen. */
static bool take_keys(struct console *console, bool is_drawn)
{
    for (int count = 0; count < MOST_KEYS_AT_ONCE; count++) {
        const struct press press = keyboard_read();
        if (press.key == PRESS_NONE || console->wants_quit) {
            return false;
        }
        if (count > 0 || !is_drawn) {
            draw(console, false);
        }
        if (press.key == PRESS_CLICK) {
            input_click(console, press.x, press.y);
        } else {
            input_key(console, press.key);
        }
    }
    return true;
}

/* In step with the clock, so that its seconds tick evenly. */
static int64_t next_refresh_ms(void)
{
    const int64_t into_second_ms = clock_wall_ms() % 1000;
    return clock_now_ms() + MIN(REFRESH_MS - into_second_ms % REFRESH_MS, 1000 - into_second_ms);
}

bool ui_run(struct ui *ui, const struct feed *feed)
{
    struct terminal *terminal =
        terminal_open(ui->terminal_type, &ui->theme, &ui->colorless, ui->options.mouse);
    if (terminal == NULL) {
        fputs("batterytop: cannot take over the terminal\n", ui->messages);
        return false;
    }
    struct console *console = console_new(&ui->options, feed);
    int64_t due_ms = next_refresh_ms();
    int64_t give_back_ms = 0;
    for (bool has_keys = false; !console->wants_quit;) {
        const bool is_due = clock_now_ms() >= due_ms;
        due_ms = is_due ? next_refresh_ms() : due_ms;
        /* While nothing can be shown, the snapshot stays the one that is on screen. */
        const bool can_paint = !terminal_is_stalled();
        if (can_paint) {
            (is_due ? console_refresh : console_advance)(console);
            draw(console, true);
            terminal_paint(terminal, &console->canvas);
            if (console_take_bell(console) && ui->options.bell) {
                terminal_ring();
            }
        }
        mem_give_back(&give_back_ms);
        const int tick_ms = (int)MAX(due_ms - clock_now_ms(), 0);
        const int wait_ms = console->recall.is_waiting ? MIN(tick_ms, RECALL_REST_MS) : tick_ms;
        if (!terminal_wait(terminal, has_keys ? 0 : wait_ms)) {
            break;
        }
        has_keys = take_keys(console, can_paint);
    }
    console_free(console);
    terminal_close(terminal);
    return true;
}

void ui_free(struct ui *ui)
{
    free(ui);
}
