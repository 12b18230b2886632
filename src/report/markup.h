/* The parts of the HTML page. */
#ifndef REPORT_MARKUP_H
#define REPORT_MARKUP_H

#include <stdio.h>

#include "report/table.h"

/* For an element or a quoted attribute. */
void markup_text(FILE *out, const char *text);
/* The style sheet's class for it; empty for TONE_PLAIN. */
const char *markup_tone(enum tone tone);
void markup_style(FILE *out);
void markup_table(FILE *out, const struct table *table);

#endif
