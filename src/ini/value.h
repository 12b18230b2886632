/* Strict reading of one value, the same in every locale. */
#ifndef INI_VALUE_H
#define INI_VALUE_H

#include "ini/key.h"

/* `target` is the value's own place: the key's offset is not added. */
bool ini_parse_value(const struct key *key, const char *text, void *target,
                     struct problem *problem);
/* Writes a duration as a file would give it, "1500ms" or "2min", and returns `out`. */
char *ini_format_duration(char *out, size_t size, int64_t duration_ms);

#endif
