#include "ui/ui.h"

#include <curses.h>
#include <stdlib.h>
#include <unistd.h>

#include "alarm/query.h"
#include "util/mem.h"

struct ui {
    struct snapshot snapshot;
};

struct ui *ui_new(const struct ui_options *options, FILE *messages)
{
    (void)options;
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO)) {
        fputs("batterytop: the console needs a terminal; try `batterytop status`\n", messages);
        return NULL;
    }
    return mem_new(1, sizeof(struct ui));
}

int ui_run(struct ui *ui, const struct feed *feed)
{
    SCREEN *screen = newterm(NULL, stdout, stdin);
    if (screen == NULL) {
        return 3;
    }
    cbreak();
    timeout(500);
    do {
        feed->refresh(feed->context, &ui->snapshot);
        mvprintw(0, 0, "batterytop  %u active", tally_all(&ui->snapshot.alarms).active);
    } while (getch() != 'q' && isatty(STDIN_FILENO));
    endwin();
    delscreen(screen);
    return 0;
}

void ui_free(struct ui *ui)
{
    if (ui != NULL) {
        snapshot_free(&ui->snapshot);
        free(ui);
    }
}
