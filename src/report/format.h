/* What the report is made of. Each format writes these in its own way, and escapes all text. */
#ifndef REPORT_FORMAT_H
#define REPORT_FORMAT_H

#include <stdio.h>

#include "report/chart.h"

enum rank {
    RANK_CHAPTER,
    /* Within a chapter. */
    RANK_STRING
};

struct format {
    void (*begin)(FILE *out, const char *title, const char *subject, bool is_simulated);
    /* `aside` may be empty. */
    void (*heading)(FILE *out, enum rank rank, const char *title, const char *aside);
    /* With a tone, it stands out. */
    void (*note)(FILE *out, enum tone tone, const char *text);
    void (*table)(FILE *out, const struct table *table);
    /* These two are NULL in a format that has no use for them. */
    void (*charts)(FILE *out, const struct chart *charts, size_t count);
    void (*end)(FILE *out);
};

extern const struct format format_html;
extern const struct format format_csv;

#endif
