/* What a configuration lays out, for the program and for people. */
#ifndef CONFIG_LAYOUT_H
#define CONFIG_LAYOUT_H

#include "config/config.h"

/* Adds every site and device to an empty model, named, numbered and never read. */
void config_make_model(const struct config *config, struct model *model);
/* A table for each site: where it listens, and the numbers and units of each device. */
void config_print_numbering(const struct config *config, FILE *out);

#endif
