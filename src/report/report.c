#include "report/report.h"

#include <stdlib.h>

#include "report/chapter.h"
#include "util/text.h"

static bool gather(struct dossier *dossier, struct problem *problem)
{
    const struct feed *feed = dossier->feed;
    const struct inquiry discharges = {INQUIRY_DISCHARGES,
                                       .from_ms = dossier->options->from_wall_ms,
                                       .to_ms = INT64_MAX, .count = INQUIRY_MAX_COUNT};
    const bool is_read = feed->inquire(feed->context, &(struct inquiry){.kind = INQUIRY_SAGS},
                                       &dossier->sags, problem) &&
                         feed->inquire(feed->context, &discharges, &dossier->discharges, problem);
    if (is_read) {
        weak_rank(dossier->snapshot, &dossier->sags, &dossier->weak);
    }
    return is_read;
}

static void put_head(const struct dossier *dossier)
{
    static const struct heading headings[] = {
        {"Readings taken", .kind = HEADING_WORD},
        {"Discharges and journal since", .kind = HEADING_WORD},
        {"Times", .kind = HEADING_WORD},
        {"Made with", .kind = HEADING_WORD}};
    const struct snapshot *snapshot = dossier->snapshot;
    char sites[4 * NAME_SIZE] = "";
    for (uint16_t i = 0; i < snapshot->model.site_count; i++) {
        text_append(sites, sizeof sites, "%s%s", i > 0 ? ", " : "", snapshot->model.sites[i].name);
    }
    dossier->format->begin(dossier->out, "Battery inspection report", sites,
                           snapshot->health.is_demo);
    struct table table = DOSSIER_TABLE(dossier, TABLE_FACTS, headings);
    table_add_time(&table, snapshot->wall_ms);
    table_add_time(&table, dossier->options->from_wall_ms);
    table_add_text(&table, TONE_PLAIN, "UTC");
    table_add_text(&table, TONE_PLAIN, "%s", dossier->options->maker);
    dossier_table(dossier, &table, NULL);
}

static void put_signatures(const struct dossier *dossier)
{
    static const struct heading headings[] = {{"Remarks and work done", .kind = HEADING_TEXT},
                                              {"Inspector", .kind = HEADING_TEXT},
                                              {"Company", .kind = HEADING_TEXT},
                                              {"Date", .kind = HEADING_TEXT},
                                              {"Signature", .kind = HEADING_TEXT}};
    struct table table = DOSSIER_TABLE(dossier, TABLE_FORM, headings);
    for (size_t i = 0; i < COUNT_OF(headings); i++) {
        table_add_text(&table, TONE_PLAIN, "%s", "");
    }
    dossier_chapter(dossier, "Sign-off", "");
    dossier_table(dossier, &table, NULL);
}

static bool put_chapters(const struct dossier *dossier, struct problem *problem)
{
    put_head(dossier);
    chapter_summary(dossier);
    chapter_weakest(dossier);
    chapter_alarms(dossier);
    chapter_strings(dossier);
    if (!chapter_discharges(dossier, problem) || !chapter_journal(dossier, problem)) {
        return false;
    }
    chapter_method(dossier);
    put_signatures(dossier);
    if (dossier->format->end != NULL) {
        dossier->format->end(dossier->out);
    }
    return true;
}

bool report_write(const struct feed *feed, const struct snapshot *snapshot,
                  const struct report_options *options, FILE *out, struct problem *problem)
{
    struct dossier dossier = {feed, snapshot, options, options->is_csv ? &format_csv : &format_html,
                              .out = out};
    const bool is_written = gather(&dossier, problem) && put_chapters(&dossier, problem);
    free(dossier.sags.items);
    free(dossier.weak.cells);
    free(dossier.discharges.items);
    return is_written;
}
