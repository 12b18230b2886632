/* From the bytes that an editor saved to the text that its user saw. */
#ifndef INI_DECODE_H
#define INI_DECODE_H

#include "ini/message.h"

/* Reads UTF-8, UTF-16, UTF-32 or Windows-1252. Returns UTF-8, for the caller to free, in which
 * every line end is '\n', every blank is ' ' and invisible marks are gone; or NULL after an error.
 */
char *ini_decode(const uint8_t *bytes, size_t size, struct ini_messages *messages);

#endif
