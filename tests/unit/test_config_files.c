/* The shipped sites.ini, damaged copies of it, and the manual. */
#include "support/test.h"

#include <stdlib.h>

#include "config/keys.h"
#include "config/layout.h"
#include "support/messages.h"
#include "support/sites_ini.h"
#include "util/mem.h"
#include "util/text.h"

enum {
    MUTANTS = 2000,
    MAX_EDITS = 4,
    MAX_SPLICE = 40
};

TEST(the_example_loads_in_silence_and_stays_on_loopback)
{
    char *text = read_source_file("sites.ini");
    const struct config *config = sites_ini_good(text);
    assert_string_equal(sites_ini_messages(), "");
    assert_string_equal(config->sites[0].listen.text, "127.0.0.1:1502");
    for (uint16_t i = 0; i < config->link_count; i++) {
        assert_string_equal(config->links[i].target, "127.0.0.1");
    }
    free(text);
}

static size_t mutate(char *text, size_t size, unsigned *seed)
{
    static const char hazards[] = "\0\n\r\t\x1B\x9B\xC2\xC3\xFF\"'[]=:;#%\\,.-/ 0129";
    const size_t at = (size_t)rand_r(seed) % (size - MAX_SPLICE);
    const size_t from = (size_t)rand_r(seed) % (size - MAX_SPLICE);
    const size_t length = (size_t)rand_r(seed) % MAX_SPLICE;
    switch (rand_r(seed) % 4) {
    case 0:
        memmove(text + at, text + at + length, size - at - length);
        return size - length;
    case 1:
        memmove(text + at, text + from, length);
        return size;
    default:
        text[at] = hazards[from % (sizeof hazards - 1)];
        return size;
    }
}

static void use(const struct config *config)
{
    static struct messages table;
    FILE *out = messages_open(&table);
    config_print_numbering(config, out);
    fclose(out);
    assert_null(strpbrk(table.text, "\x1B\r\t"));
    struct model model = {0};
    config_make_model(config, &model);
    model_free(&model);
}

TEST(damaged_files_are_loaded_or_explained)
{
    char *original = read_source_file("sites.ini");
    unsigned seed = 1;
    int refused = 0;
    for (int i = 0; i < MUTANTS; i++) {
        char *text = mem_strdup(original);
        size_t size = strlen(text);
        for (int edit = 0; edit <= i % MAX_EDITS; edit++) {
            size = mutate(text, size, &seed);
        }
        const struct config *config = sites_ini_try(text, size);
        const char *messages = sites_ini_messages();
        assert_null(strpbrk(messages, "\x1B\r\t"));
        assert_null(strstr(messages, "\xC2\x9B"));
        assert_null(strstr(messages, "working copy"));
        if (config != NULL) {
            use(config);
        } else {
            assert_memory_equal(messages, "f:", 2);
            refused++;
        }
        free(text);
    }
    assert_in_range(refused, MUTANTS / 10, MUTANTS * 9 / 10);
    free(original);
}

static void check_row(const char *part, const struct key *key)
{
    char start[256];
    text_format(start, sizeof start, "\n| `%s` | ", key->name);
    if (key->fallback != NULL) {
        text_append(start, sizeof start, "`%s`", key->fallback);
    }
    assert_contains(part, start);
    const char *found = strstr(part, start) + 1;
    char row[1024];
    text_format(row, sizeof row, "%.*s", (int)strcspn(found, "\n"), found);
    for (size_t i = 0; key->choices != NULL && key->choices[i] != NULL; i++) {
        char choice[ID_SIZE];
        assert_contains(row, text_format(choice, sizeof choice, "`%s`", key->choices[i]));
    }
    assert_non_null(key->help);
}

/* Under `heading`, each key of the tables has the row "| `KEY` | DEFAULT | ...", and no other has.
 */
static void check_manual(const char *manual, const char *heading, const struct key *const *tables)
{
    assert_contains(manual, heading);
    char *part = mem_strdup(strstr(manual, heading) + strlen(heading));
    char *end = strstr(part, "\n##");
    if (end != NULL) {
        *end = '\0';
    }
    int rows = 0;
    for (const char *at = strstr(part, "\n| `"); at != NULL; at = strstr(at + 1, "\n| `")) {
        rows++;
    }
    for (; *tables != NULL; tables++) {
        for (const struct key *key = *tables; key->name != NULL; key++, rows--) {
            check_row(part, key);
        }
    }
    assert_int_equal(rows, 0);
    free(part);
}

TEST(the_manual_has_every_key_with_its_default)
{
    char *manual = read_source_file("docs/configuration.md");
    check_manual(manual, "## [batterytop]\n", (const struct key *const[]){program_keys, NULL});
    check_manual(manual, "## [site ID]\n", (const struct key *const[]){site_keys, NULL});
    check_manual(manual, "## [device ID]\n",
                 (const struct key *const[]){device_keys, part_keys, NULL});
    check_manual(manual, "## [limits NAME]\n", (const struct key *const[]){limits_keys, NULL});
    for (size_t i = 0; drivers[i] != NULL; i++) {
        char heading[ID_SIZE];
        check_manual(manual, text_format(heading, sizeof heading, "### %s\n", drivers[i]->name),
                     (const struct key *const[]){drivers[i]->keys, NULL});
    }
    free(manual);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_example_loads_in_silence_and_stays_on_loopback),
        cmocka_unit_test(damaged_files_are_loaded_or_explained),
        cmocka_unit_test(the_manual_has_every_key_with_its_default),
    };
    return cmocka_run_group_tests(tests, sites_ini_setup, sites_ini_teardown);
}
