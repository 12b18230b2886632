/* Loads sites.ini texts from a scratch folder, which is also the current one. */
#ifndef SUPPORT_SITES_INI_H
#define SUPPORT_SITES_INI_H

#include "config/config.h"

/* For cmocka_run_group_tests. */
int sites_ini_setup(void **state);
int sites_ini_teardown(void **state);

/* Saves the bytes as "f" and loads that. The result holds until the next load. */
const struct config *sites_ini_try(const void *bytes, size_t size);
/* What the last load wrote. */
const char *sites_ini_messages(void);

/* These fail the test if the text is refused, or accepted. */
const struct config *sites_ini_good(const char *text);
const char *sites_ini_bad(const char *text);

/* `name` in the scratch folder; holds until the next call. */
const char *sites_ini_path(const char *name);
/* A file of the project, for the caller to free. */
char *read_source_file(const char *name);

/* Three lines. */
#define DEVICE(id, driver, connect) "[device " id "]\ndriver = " driver "\nconnect = " connect "\n"

#endif
