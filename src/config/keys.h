/* Every key of sites.ini but the drivers' own. docs/configuration.md is tested against these. */
#ifndef CONFIG_KEYS_H
#define CONFIG_KEYS_H

#include "ini/key.h"

/* Into struct config. */
extern const struct key program_keys[];
/* Into struct site_config. */
extern const struct key site_keys[];
/* Into struct device_draft. */
extern const struct key device_keys[];
/* `strings`, `ups_name.N` and `string_name.N`: the driver decides how high their numbers go. */
extern const struct key part_keys[];

#endif
