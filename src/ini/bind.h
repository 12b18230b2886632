/* Fills structs from sections, by tables of keys. Mistakes go to the file's messages. */
#ifndef INI_BIND_H
#define INI_BIND_H

#include "ini/ini.h"
#include "ini/key.h"

/* Gives every key of the table its default. */
void ini_set_defaults(const struct key *keys, void *target);
/* Sets the keys that the section states, and leaves the rest alone. False after a mistake. */
bool ini_read(struct ini *ini, const struct ini_section *section, const struct key *keys,
              void *target);
/* For a text key called "name.N", which ini_read passes over: sets `name.1` to `name.COUNT` in an
 * array of texts. */
void ini_read_numbered(struct ini *ini, const struct ini_section *section, const struct key *key,
                       void *texts, uint32_t count);

/* The key that a name such as "unit" or "ups_name.3" stands for, or NULL. */
const struct key *ini_find_key(const struct key *keys, const char *name);
/* Reports each setting that nothing has read, with the nearest key of `tables`, a list that ends
 * with NULL. */
void ini_refuse_unknown_keys(struct ini *ini, const struct ini_section *section,
                             const struct key *const *tables);
/* Reports each section that is of none of `kinds`, a list that ends with NULL. */
void ini_refuse_unknown_sections(struct ini *ini, const char *const *kinds);

#endif
