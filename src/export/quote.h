/* Fields of a CSV file. */
#ifndef EXPORT_QUOTE_H
#define EXPORT_QUOTE_H

#include <stdint.h>
#include <stdio.h>

/* Writes one field, quoted as RFC 4180 asks. What a spreadsheet would run as a formula gets a
 * leading apostrophe, so this is not for numbers. */
void quote_csv(const char *text, FILE *out);
/* Writes a comma and the number of a UPS, string or cell. For 0 the field stays empty. */
void quote_next_number(uint16_t number, FILE *out);

#endif
