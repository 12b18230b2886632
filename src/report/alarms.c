/* The current alarms, and the journal. */
#include "report/chapter.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "alarm/fold.h"
#include "ini/word.h"
#include "util/text.h"

enum {
    /* About a hundred pages. */
    MOST_EVENTS = 5000
};

static void add_state(const struct alarm *alarm, struct table *table)
{
    char text[2 * USER_SIZE + NOTE_SIZE + 64];
    text_format(text, sizeof text, "%s, %s%s", alarm->is_active ? "active" : "cleared",
                alarm->is_acked ? "acknowledged by " : "not acknowledged",
                alarm->is_acked ? alarm->acked_by : "");
    if (alarm_is_shelved(alarm)) {
        text_append(text, sizeof text, ", shelved by %s: %s", alarm->shelf.user,
                    alarm->shelf.reason);
    }
    table_add_text(table, TONE_PLAIN, "%s", text);
}

void chapter_alarms(const struct dossier *dossier)
{
    static const struct heading headings[] = {{"Since", .kind = HEADING_WORD},
                                              {"Severity", .kind = HEADING_WORD},
                                              {"Place", .kind = HEADING_TEXT},
                                              {"Alarm", .kind = HEADING_TEXT},
                                              {"State", .kind = HEADING_TEXT}};
    struct table table = DOSSIER_TABLE(dossier, TABLE_LIST, headings);
    struct folds folds = {0};
    folds_make(&folds, &dossier->snapshot->alarms);
    for (size_t i = 0; i < folds.count; i++) {
        const struct alarm alarm = fold_summary(&folds.items[i]);
        const enum severity severity = alarm.condition.name.severity;
        char where[DOSSIER_WHERE_SIZE];
        char what[FOLD_TEXT_SIZE];
        table_add_time(&table, alarm.since_wall_ms);
        table_add_text(&table, alarm.is_active ? tone_of_severity(severity) : TONE_PLAIN, "%s",
                       severity_name(severity));
        table_add_text(&table, TONE_PLAIN, "%s", dossier_where(dossier, alarm.place, where));
        table_add_text(&table, TONE_PLAIN, "%s", fold_what(&folds.items[i], what));
        add_state(&alarm, &table);
    }
    folds_free(&folds);
    dossier_chapter(dossier, "Current alarms", "");
    dossier_table(dossier, &table, "There are none.");
}

/* One event, or the very same on neighbouring cells, which in a flood would fill pages. */
struct event_run {
    /* With its place cut short before the cell's number, if it is on a cell. */
    struct event event;
    /* 0 if it is on none. The journal is read backwards, so the run grows downwards. */
    int64_t first_cell;
    int64_t last_cell;
};

static struct event_run run_of(const struct event *event)
{
    static const char lead[] = " / cell";
    struct event_run run = {.event = *event};
    char *number = strrchr(run.event.where, ' ');
    const size_t length = strlen(lead);
    if (number != NULL && number >= run.event.where + length &&
        strncmp(number - length, lead, length) == 0 && word_is_made_of(number + 1, WORD_DIGITS) &&
        number[1] != '0') {
        run.first_cell = run.last_cell = strtoll(number + 1, NULL, 10);
        *number = '\0';
    }
    return run;
}

static bool continues(const struct event_run *run, const struct event_run *next)
{
    char words[EVENT_TEXT_SIZE];
    char next_words[EVENT_TEXT_SIZE];
    return next->last_cell != 0 && next->last_cell == run->first_cell - 1 &&
           next->event.type == run->event.type && next->event.severity == run->event.severity &&
           next->event.wall_ms / 1000 == run->event.wall_ms / 1000 &&
           strcmp(event_describe(&run->event, words), event_describe(&next->event, next_words)) ==
               0;
}

static void add_run(const struct event_run *run, struct table *table)
{
    const struct event *event = &run->event;
    char cells[48] = "";
    if (run->last_cell != 0) {
        text_format(cells, sizeof cells,
                    run->first_cell == run->last_cell ? " %" PRId64 : "s %" PRId64 "-%" PRId64,
                    run->first_cell, run->last_cell);
    }
    static const char *const words[EVENT_TYPES] = {[EVENT_ACKED] = "acknowledged",
                                                   [EVENT_DISCHARGE_START] = "discharge",
                                                   [EVENT_DISCHARGE_END] = "discharge"};
    table_add_time(table, event->wall_ms);
    table_add_text(table, TONE_PLAIN, "%s",
                   words[event->type] != NULL ? words[event->type] : event_name(event->type));
    table_add_text(table,
                   event->type == EVENT_RAISED ? tone_of_severity(event->severity) : TONE_PLAIN,
                   "%s", event->severity != SEVERITY_NONE ? severity_name(event->severity) : "");
    table_add_text(table, TONE_PLAIN, "%s%s", event->where, cells);
    table_add_text(table, TONE_PLAIN, "%s%s%s", event->text, event->value[0] != '\0' ? ", " : "",
                   event->value);
    table_add_text(table, TONE_PLAIN, "%s", event->user);
    table_add_text(table, TONE_PLAIN, "%s", event->note);
}

bool chapter_journal(const struct dossier *dossier, struct problem *problem)
{
    static const struct heading headings[] = {
        {"Time", .kind = HEADING_WORD},     {"Event", .kind = HEADING_WORD},
        {"Severity", .kind = HEADING_WORD}, {"Place", .kind = HEADING_TEXT},
        {"What", .kind = HEADING_TEXT},     {"By", .kind = HEADING_WORD},
        {"Note", .kind = HEADING_TEXT}};
    const struct feed *feed = dossier->feed;
    struct table table = DOSSIER_TABLE(dossier, TABLE_LIST, headings);
    struct journal_query query = {.limit = JOURNAL_PAGE_MAX};
    struct journal_page page = {0};
    struct event_run run = {0};
    size_t count = 0;
    bool is_read = true;
    /* To the very beginning: after a step of the clock, the period's events need not lie together.
     */
    while (count <= MOST_EVENTS &&
           (is_read = feed->journal(feed->context, &query, &page, problem)) && page.count > 0) {
        for (size_t i = 0; i < page.count; i++) {
            if (page.events[i].wall_ms < dossier->options->from_wall_ms || count++ >= MOST_EVENTS) {
                continue;
            }
            const struct event_run next = run_of(&page.events[i]);
            if (continues(&run, &next)) {
                run.first_cell = next.first_cell;
                continue;
            }
            if (count > 1) {
                add_run(&run, &table);
            }
            run = next;
        }
        query.from_id = page.events[page.count - 1].id;
    }
    if (count > 0) {
        add_run(&run, &table);
    }
    free(page.events);
    dossier_chapter(dossier, "Journal", "newest first");
    if (count > MOST_EVENTS) {
        dossier_note(dossier, TONE_WATCH,
                     "Only the newest %d events are listed. batterytop alarms --history has all.",
                     MOST_EVENTS);
    }
    dossier_table(dossier, &table, "Nothing was journalled in this period.");
    return is_read;
}
