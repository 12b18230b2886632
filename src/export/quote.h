/* Text in a CSV file. */
#ifndef EXPORT_QUOTE_H
#define EXPORT_QUOTE_H

#include <stdio.h>

/* Writes one field, quoted as RFC 4180 asks. What a spreadsheet would run as a formula gets a
 * leading apostrophe, so this is not for numbers. */
void quote_csv(const char *text, FILE *out);

#endif
