/* The state of one config_load, and its stages. Private to this folder. */
#ifndef CONFIG_DRAFT_H
#define CONFIG_DRAFT_H

#include "config/config.h"
#include "config/keys.h"
#include "ini/ini.h"

/* A [device] section as it is written, before it is fitted in among the others. */
struct device_draft {
    const struct ini_section *section;
    struct device_config device;
    struct link_spec link;
    char site[ID_SIZE];
    char limits[ID_SIZE];
    /* 0 where not stated. */
    int32_t serve_ups;
    int32_t serve_string;
    /* A later stage passes over a device that lacks what it needs, so one slip is one message. */
    bool can_link;
    bool can_number;
};

struct limits_draft {
    const struct ini_section *section;
    struct limits limits;
    /* For every check that states none of its own. */
    int32_t delay_ms;
    bool is_used;
};

struct draft {
    /* Of the file; absolute. */
    const char *path;
    struct ini *ini;
    struct ini_messages *messages;
    struct config *config;
    /* One for each of the config's sites; NULL for a site that no section declares. */
    const struct ini_section *site_sections[CONFIG_MAX_SITES];
    struct device_draft *devices;
    uint16_t device_count;
    const struct check_keys *check_keys;
    struct limits_draft *limits;
    uint16_t limits_count;
};

/* `section` is NULL for the site that a file without any gets. */
void draft_add_site(struct draft *draft, const struct ini_section *section);
void draft_add_limits(struct draft *draft, const struct ini_section *section);
/* After every site and all limits. */
void draft_add_device(struct draft *draft, const struct ini_section *section);
void draft_choose_limits(struct draft *draft, struct device_draft *stated);
void draft_warn_of_unused_limits(struct draft *draft);
void draft_share_links(struct draft *draft);
void draft_assign_numbers(struct draft *draft);

/* Takes the id from a header, or `fallback` if it gives none. */
void draft_take_id(struct draft *draft, const struct ini_section *section, const char *fallback,
                   char id[ID_SIZE]);
/* Makes the path that `key` gave absolute. */
void draft_anchor_path(struct draft *draft, const struct ini_section *section, const char *key,
                       char *path, size_t size);
/* Warns, if the section states `key`, that it "has no effect: REASON". */
void draft_ignore(struct draft *draft, const struct ini_section *section, const char *key,
                  const char *reason);
/* As ini_refuse_unknown_keys, but a key of another kind of section is told where it belongs. */
void draft_refuse_unknown_keys(struct draft *draft, const struct ini_section *section,
                               const struct key *const *tables);

/* The section states `key`, with a good value. */
bool section_gives(const struct ini_section *section, const char *key);
/* The section states `key`, with a bad value. */
bool section_spoils(const struct ini_section *section, const char *key);

#endif
