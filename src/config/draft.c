#include "config/draft.h"

#include <string.h>

#include "config/keys.h"
#include "config/paths.h"
#include "ini/bind.h"
#include "ini/word.h"
#include "util/text.h"

void draft_take_id(struct draft *draft, const struct ini_section *section, const char *fallback,
                   char id[ID_SIZE])
{
    text_copy(id, ID_SIZE, section->id[0] != '\0' ? section->id : fallback);
    if (strlen(section->id) >= ID_SIZE) {
        ini_error(draft->messages, section->line, "the id is longer than %d bytes", ID_SIZE - 1);
    } else if (!text_is_plain(id)) {
        ini_error(draft->messages, section->line, "the id \"%s\" holds a control character", id);
    } else if (strchr(id, '/') != NULL) {
        ini_error(draft->messages, section->line,
                  "the id \"%s\" holds a /, which separates the parts of an alarm's id; `name` "
                  "takes any text",
                  id);
    }
    /* The reader has caught every other repeat. */
    for (size_t i = 0; i < draft->ini->section_count && section->id[0] == '\0'; i++) {
        const struct ini_section *other = &draft->ini->sections[i];
        if (strcmp(other->kind, section->kind) == 0 && word_equal(other->id, id)) {
            ini_error(draft->messages, section->line,
                      "this section needs an id, since line %u has taken \"%s\"", other->line, id);
        }
    }
}

void draft_anchor_path(struct draft *draft, const struct ini_section *section, const char *key,
                       char *path, size_t size)
{
    struct problem problem = {0};
    if (section_gives(section, key) && !path_anchor(path, size, draft->path, &problem)) {
        ini_problem(draft->messages, ini_line(section, key), key, &problem);
    }
}

void draft_ignore(struct draft *draft, const struct ini_section *section, const char *key,
                  const char *reason)
{
    struct ini_entry *entry = ini_find(section, key);
    if (entry != NULL && !section_spoils(section, key)) {
        entry->is_known = true;
        entry->is_valid = true;
        ini_warning(draft->messages, entry->line, "%s has no effect: %s", key, reason);
    }
}

void draft_refuse_unknown_keys(struct draft *draft, const struct ini_section *section,
                               const struct key *const *tables)
{
    const struct {
        const char *kind;
        const struct key *keys;
    } homes[] = {{"batterytop", program_keys}, {"site", site_keys},
                 {"device", device_keys},      {"device", part_keys},
                 {"limits", limits_keys},      {"limits", draft->check_keys->keys}};

    for (size_t i = 0; i < section->entry_count; i++) {
        struct ini_entry *entry = &section->entries[i];
        for (size_t j = 0; j < COUNT_OF(homes) && !entry->is_known; j++) {
            if (ini_find_key(homes[j].keys, entry->key) != NULL) {
                entry->is_known = true;
                ini_error(draft->messages, entry->line,
                          "\"%s\" belongs in a [%s] section, not in [%s]", entry->key,
                          homes[j].kind, section->kind);
            }
        }
    }
    ini_refuse_unknown_keys(draft->ini, section, tables);
}

bool section_gives(const struct ini_section *section, const char *key)
{
    const struct ini_entry *entry = ini_find(section, key);
    return entry != NULL && entry->is_valid;
}

bool section_spoils(const struct ini_section *section, const char *key)
{
    const struct ini_entry *entry = ini_find(section, key);
    return entry != NULL && entry->is_known && !entry->is_valid;
}
