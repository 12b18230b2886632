/* Every key of sites.ini but the drivers' own. docs/configuration.md is tested against these. */
#ifndef CONFIG_KEYS_H
#define CONFIG_KEYS_H

#include "ini/key.h"
#include "limit/limits.h"

/* Into struct config. */
extern const struct key program_keys[];
/* Into struct site_config. */
extern const struct key site_keys[];
/* Into struct device_draft. */
extern const struct key device_keys[];
/* `strings`, `ups_name.N` and `string_name.N`: the driver decides how high their numbers go. */
extern const struct key part_keys[];
/* Into struct limits_draft. */
extern const struct key limits_keys[];

/* The keys that each check has. The levels come in their own order. */
enum check_key {
    CHECK_KEY_WARNING = LEVEL_WARNING,
    CHECK_KEY_CRITICAL = LEVEL_CRITICAL,
    CHECK_KEY_DEADBAND,
    CHECK_KEY_DELAY,
    CHECK_KEYS
};

/* Into struct limits. The keys point to the names, so it must not be copied. */
struct check_keys {
    char names[CHECKS][CHECK_KEYS][ID_SIZE];
    struct key keys[CHECKS * CHECK_KEYS + 1];
};

void check_keys_make(struct check_keys *table);

#endif
