#include "ini/bind.h"

#include <stdlib.h>
#include <string.h>

#include "ini/value.h"
#include "ini/word.h"
#include "util/text.h"

/* The N in `name`, if that is one of a key called "name.N"; else 0. Each N has one spelling, so
 * that a duplicate cannot hide. */
static unsigned long number_in(const struct key *key, const char *name)
{
    const char *placeholder = strstr(key->name, ".N");
    if (placeholder == NULL) {
        return 0;
    }
    const size_t stem = (size_t)(placeholder - key->name) + 1;
    if (strncmp(name, key->name, stem) != 0 || name[stem] == '0' ||
        !word_is_made_of(name + stem, WORD_DIGITS)) {
        return 0;
    }
    return strtoul(name + stem, NULL, 10);
}

const struct key *ini_find_key(const struct key *keys, const char *name)
{
    for (const struct key *key = keys; key != NULL && key->name != NULL; key++) {
        if (strcmp(key->name, name) == 0 || number_in(key, name) > 0) {
            return key;
        }
    }
    return NULL;
}

void ini_set_defaults(const struct key *keys, void *target)
{
    for (const struct key *key = keys; key != NULL && key->name != NULL; key++) {
        struct problem problem = {0};
        if (key->fallback != NULL &&
            !ini_parse_value(key, key->fallback, (char *)target + key->offset, &problem)) {
            fprintf(stderr, "batterytop: bad default for %s: %s\n", key->name, problem.what);
            abort();
        }
    }
}

static bool read_entry(struct ini *ini, struct ini_entry *entry, const struct key *key, void *place)
{
    struct problem problem = {0};
    entry->is_known = true;
    entry->is_valid =
        entry->value[0] != '\0'
            ? ini_parse_value(key, entry->value, place, &problem)
            : problem_set(&problem, "give one, or remove the line", "there is no value");
    if (entry->is_valid) {
        return true;
    }
    if (key->type != KEY_TEXT && strpbrk(entry->value, ";#") != NULL && entry->value[0] != '#') {
        text_copy(problem.advice, sizeof problem.advice,
                  "a comment after a value starts with \" ;\" or \" # \"");
    }
    if (key->help != NULL) {
        char *end = problem.advice[0] != '\0' ? problem.advice : problem.what;
        text_append(end, sizeof problem.advice, " (%s)", key->help);
    }
    ini_problem(&ini->messages, entry->line, entry->key, &problem);
    return false;
}

bool ini_read(struct ini *ini, const struct ini_section *section, const struct key *keys,
              void *target)
{
    bool is_good = true;
    for (const struct key *key = keys; key != NULL && key->name != NULL; key++) {
        struct ini_entry *entry = ini_find(section, key->name);
        if (entry != NULL && !read_entry(ini, entry, key, (char *)target + key->offset)) {
            is_good = false;
        }
    }
    return is_good;
}

void ini_read_numbered(struct ini *ini, const struct ini_section *section, const struct key *key,
                       void *texts, uint32_t count)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        struct ini_entry *entry = &section->entries[i];
        const unsigned long number = number_in(key, entry->key);
        if (number > count) {
            entry->is_known = true;
            ini_error(&ini->messages, entry->line, "%s: the highest number here is %u", entry->key,
                      count);
        } else if (number > 0) {
            read_entry(ini, entry, key, (char *)texts + (number - 1) * (size_t)key->max);
        }
    }
}

static void refuse_key(struct ini *ini, const struct ini_section *section,
                       const struct ini_entry *entry, const struct key *const *tables)
{
    struct nearest nearest = {.typed = entry->key};
    const char *help = NULL;
    for (; *tables != NULL; tables++) {
        for (const struct key *key = *tables; key->name != NULL; key++) {
            nearest_offer(&nearest, key->name);
            help = nearest.word == key->name ? key->help : help;
        }
    }
    char hint[512] = "";
    if (nearest.word != NULL) {
        text_format(hint, sizeof hint,
                    nearest_is_close(&nearest) ? "; did you mean \"%s\"?"
                                               : "; the nearest is \"%s\"",
                    nearest.word);
    }
    if (help != NULL) {
        text_append(hint, sizeof hint, " (%s)", help);
    }
    ini_error(&ini->messages, entry->line, "unknown key \"%s\" in [%s]%s", entry->key,
              section->kind, hint);
}

void ini_refuse_unknown_keys(struct ini *ini, const struct ini_section *section,
                             const struct key *const *tables)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        if (!section->entries[i].is_known) {
            refuse_key(ini, section, &section->entries[i], tables);
        }
    }
}

void ini_refuse_unknown_sections(struct ini *ini, const char *const *kinds)
{
    for (size_t i = 0; i < ini->section_count; i++) {
        const struct ini_section *section = &ini->sections[i];
        struct nearest nearest = {.typed = section->kind};
        for (const char *const *kind = kinds; *kind != NULL; kind++) {
            nearest_offer(&nearest, *kind);
        }
        char list[256];
        if (!nearest_is_close(&nearest)) {
            ini_error(&ini->messages, section->line,
                      "unknown section [%s]; a header starts with %s", section->kind,
                      word_list(list, sizeof list, kinds));
        } else if (nearest.distance > 0) {
            ini_error(&ini->messages, section->line, "unknown section [%s]; did you mean [%s]?",
                      section->kind, nearest.word);
        }
    }
}
