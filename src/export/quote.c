#include "export/quote.h"

#include <stdbool.h>
#include <string.h>

void quote_csv(const char *text, FILE *out)
{
    const bool is_formula = strspn(text + strspn(text, " "), "=+-@\t\r\n") > 0;
    /* Spreadsheets in many countries split at a semicolon, and a formula could follow it. */
    const bool is_quoted = strpbrk(text, ",;\"\t\r\n") != NULL;
    fputs(is_quoted ? "\"" : "", out);
    fputs(is_formula ? "'" : "", out);
    for (const char *at = text; *at != '\0'; at++) {
        if (*at == '"') {
            fputc('"', out);
        }
        fputc(*at, out);
    }
    fputs(is_quoted ? "\"" : "", out);
}

void quote_next_number(uint16_t number, FILE *out)
{
    fprintf(out, ",%.0u", number);
}
