/* Rewrites a file, line for line, in the part of the syntax that iniparser reads faithfully.
 *
 * iniparser keeps no line numbers, merges duplicates, folds case and ends a value at any # or ;.
 * So each name gets its line number in front, and what iniparser would change is written as %XX:
 *
 *     [Device A]  ; north          [7 %44evice %41]
 *     name = 19" rack #2           8 name = "19%22 rack #2"
 */
#ifndef INI_NORMALISE_H
#define INI_NORMALISE_H

#include "ini/message.h"

/* Uses up `text`, which is from ini_decode. A line with a mistake is reported and left empty.
 * False if the file is past a limit and should not be loaded. */
bool ini_normalise(char *text, FILE *out, struct ini_messages *messages);
/* Undoes the %XX, in a copy for the caller to free. */
char *ini_unescape(const char *text);

#endif
