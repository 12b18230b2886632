/* An INI file, however it was saved, as sections and settings that know their lines.
 *
 * Load it, fill structs from its sections with ini/bind.h, add your own findings with
 * ini/message.h, and end with ini_close, which reports every mistake at once. */
#ifndef INI_INI_H
#define INI_INI_H

#include <stdio.h>

#include "ini/message.h"

enum {
    INI_MAX_BYTES = 1024 * 1024,
    INI_MAX_SECTIONS = 2000,
    /* iniparser's time grows with the square of this. */
    INI_MAX_SETTINGS = 20000
};

struct ini_entry {
    /* In lower case. */
    char *key;
    /* UTF-8, without its quotes and comment. */
    char *value;
    uint32_t line;
    /* A table of keys has claimed it. */
    bool is_known;
    /* It is known, and its value was accepted. */
    bool is_valid;
};

/* "[Device Hall-A]" has the kind "device" and the id "Hall-A". */
struct ini_section {
    char *kind;
    /* May be empty. */
    char *id;
    uint32_t line;
    struct ini_entry *entries;
    size_t entry_count;
};

/* Sections and entries are in file order. A repeated one has been reported and left out. */
struct ini {
    struct ini_section *sections;
    size_t section_count;
    struct ini_messages messages;
};

/* Neither returns NULL: what cannot be read has an error and no sections. */
struct ini *ini_load(const char *path);
/* `name` stands for the file in messages. */
struct ini *ini_load_bytes(const char *name, const void *bytes, size_t size);
/* Writes the messages to `out` and frees `ini`. True if none of them is an error. */
bool ini_close(struct ini *ini, FILE *out);

/* NULL if the section does not state `key`. */
struct ini_entry *ini_find(const struct ini_section *section, const char *key);
/* The line of `key`, or else of the section's header. */
uint32_t ini_line(const struct ini_section *section, const char *key);

#endif
