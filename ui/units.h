/* Values as they are shown: rounded, or in °F. Everything before the screen stays in °C. */
#ifndef UI_UNITS_H
#define UI_UNITS_H

#include "model/detail.h"
#include "model/units.h"

/* These return `out`. As metric_text and detail_text. */
char *units_text(bool is_fahrenheit, const struct metric *metric, int32_t value,
                 char out[METRIC_TEXT_SIZE]);
char *units_detail(bool is_fahrenheit, const struct detail *detail, char out[DETAIL_TEXT_SIZE]);
/* Converts the temperatures in words that the engine wrote, such as an alarm's value. One with a
 * plus sign is a difference, and gets no offset. */
char *units_reword(bool is_fahrenheit, const char *text, char *out, size_t size);
/* To the usual decimals, for a mean, or a figure in a column. */
int32_t units_round(const struct metric *metric, int32_t value);

#endif
