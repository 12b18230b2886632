/* The chapters of the report. They say what it holds, and know no format. */
#ifndef REPORT_CHAPTER_H
#define REPORT_CHAPTER_H

#include "alarm/query.h"
#include "report/format.h"
#include "report/report.h"
#include "weak/weak.h"

struct dossier {
    const struct feed *feed;
    const struct snapshot *snapshot;
    const struct report_options *options;
    const struct format *format;
    FILE *out;
    /* Of each string's last discharge. */
    struct rows sags;
    struct weak_list weak;
    /* Of the period: struct discharge_row, newest first. */
    struct rows discharges;
};

void chapter_summary(const struct dossier *dossier);
void chapter_weakest(const struct dossier *dossier);
void chapter_strings(const struct dossier *dossier);
bool chapter_discharges(const struct dossier *dossier, struct problem *problem);
void chapter_alarms(const struct dossier *dossier);
bool chapter_journal(const struct dossier *dossier, struct problem *problem);
void chapter_method(const struct dossier *dossier);

/* An empty table with the headings in that array. */
#define DOSSIER_TABLE(dossier, table_kind, array)    \
    ((struct table){.kind = (table_kind),            \
                    .headings = (array),             \
                    .column_count = COUNT_OF(array), \
                    .is_fahrenheit = (dossier)->options->is_fahrenheit})

void dossier_chapter(const struct dossier *dossier, const char *title, const char *aside);
void dossier_note(const struct dossier *dossier, enum tone tone, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Writes it, or without rows `otherwise` if that is not NULL, and frees it. */
void dossier_table(const struct dossier *dossier, struct table *table, const char *otherwise);

enum {
    DOSSIER_WHERE_SIZE = NAME_SIZE + ALARM_WHERE_SIZE + 4
};

/* "Hall A / S2 / cell 17", after its site where there are several. Returns `out`. */
char *dossier_where(const struct dossier *dossier, struct place place,
                    char out[DOSSIER_WHERE_SIZE]);
struct place dossier_place(const struct dossier *dossier, struct ups_member member);
/* Adds a string's state, or that it is stale. Returns the tone for its values. */
enum tone dossier_add_state(const struct dossier *dossier, struct ups_member member,
                            struct table *table);

enum tone tone_of_level(enum weak_level level);
enum tone tone_of_severity(enum severity severity);

#endif
