#include "support/sites_ini.h"

#include "support/test.h"

#include <stdlib.h>
#include <unistd.h>

#include "support/messages.h"
#include "util/text.h"
#include "util/tree.h"

static char folder[PATH_MAX];
static struct config *loaded;
static struct messages messages;

int sites_ini_setup(void **state)
{
    (void)state;
    make_scratch_folder(folder);
    return chdir(folder) | setenv("HOME", folder, 1);
}

int sites_ini_teardown(void **state)
{
    (void)state;
    config_free(loaded);
    loaded = NULL;
    return tree_remove(folder) ? 0 : -1;
}

const struct config *sites_ini_try(const void *bytes, size_t size)
{
    /* Some file systems flush to disk when a file is truncated and written again. */
    unlink("f");
    FILE *file = fopen("f", "w");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    fclose(file);

    config_free(loaded);
    FILE *out = messages_open(&messages);
    loaded = config_load("f", out);
    fclose(out);
    return loaded;
}

const char *sites_ini_messages(void)
{
    return messages.text;
}

const struct config *sites_ini_good(const char *text)
{
    if (sites_ini_try(text, strlen(text)) == NULL) {
        fail_msg("refused: %s", messages.text);
    }
    return loaded;
}

const char *sites_ini_bad(const char *text)
{
    if (sites_ini_try(text, strlen(text)) != NULL) {
        fail_msg("accepted: %s", text);
    }
    return messages.text;
}

const char *sites_ini_path(const char *name)
{
    static char path[PATH_MAX];
    return text_format(path, sizeof path, "%s/%s", folder, name);
}

char *read_source_file(const char *name)
{
    char path[PATH_MAX];
    FILE *file = fopen(text_format(path, sizeof path, "%s/%s", SOURCE_DIR, name), "r");
    assert_non_null(file);
    char *text = NULL;
    size_t size = 0;
    assert_true(getdelim(&text, &size, '\0', file) > 0);
    fclose(file);
    return text;
}
