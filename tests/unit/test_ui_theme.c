#include "support/test.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/messages.h"
#include "ui/builtin.h"
#include "ui/theme.h"
#include "util/text.h"

static int hide_user_themes(void **state)
{
    (void)state;
    return setenv("XDG_CONFIG_HOME", "/nonexistent", 1);
}

static bool load_text(const char *text, struct theme *theme, struct messages *messages)
{
    const int file = memfd_create("theme", 0);
    assert_int_equal(write(file, text, strlen(text)), strlen(text));
    char path[PATH_MAX];
    FILE *out = messages_open(messages);
    const bool is_loaded = theme_load(theme, text_format(path, PATH_MAX, "/dev/fd/%d", file), out);
    fclose(out);
    close(file);
    return is_loaded;
}

static struct ink ink_of(const char *text, int colors)
{
    struct style style;
    struct problem problem;
    assert_true(style_parse(text, &style, &problem));
    return style_ink(style, (struct style){0}, colors);
}

/* The numbers are xterm's. */
TEST(colours_step_down)
{
    assert_int_equal(ink_of("#ff0000", 256).foreground, 196);
    assert_int_equal(ink_of("#5F87AF", 256).foreground, 67);
    assert_int_equal(ink_of("on #303030", 256).background, 236);
    assert_int_equal(ink_of("Blue", 256).foreground, 4);
    assert_int_equal(ink_of("#ff5f5f", 8).foreground, 1);
    assert_int_equal(ink_of("#5faf5f", 8).foreground, 2);
    assert_int_equal(ink_of("#444444", 8).foreground, INK_DEFAULT);
    assert_int_equal(ink_of("underline red bold", 8).attributes, STYLE_BOLD | STYLE_UNDERLINE);
}

TEST(built_in_themes_set_every_role_and_stay_readable)
{
    size_t count = 0;
    for (; builtin_themes[count].name != NULL; count++) {
        struct theme theme;
        assert_true(theme_load(&theme, builtin_themes[count].name, stderr));
        for (int role = 0; role < ROLES; role++) {
            const struct style style = theme.styles[role];
            assert_true(style.foreground.kind != COLOR_UNSET || style.attributes != 0);
            for (int colors = 8; colors <= 256; colors *= 32) {
                const struct ink ink = style_ink(style, theme.styles[ROLE_TEXT], colors);
                assert_true(ink.background == INK_DEFAULT || ink.foreground != ink.background);
            }
        }
    }
    assert_int_equal(count, 4);
}

TEST(a_file_changes_only_what_it_names)
{
    struct theme theme;
    struct messages messages;
    assert_true(
        load_text("\xEF\xBB\xBF[Theme]\r\nGOOD = #0000ff ON white ; calm", &theme, &messages));
    assert_int_equal(theme.styles[ROLE_GOOD].foreground.value, 0x0000FF);
    assert_int_equal(theme.styles[ROLE_GOOD].background.value, 7);
    assert_int_equal(theme.styles[ROLE_CRITICAL].foreground.value, 0xFF5F5F);
}

TEST(mistakes_name_their_line)
{
    static const char *const cases[][2] = {
        {"[theme]\n\nwarnign = red\n", ":3: "},
        {"[theme]\nwarnign = red\n", "warning"},
        {"[theme]\ngood = #12345\n", ":2: good: `#12345` is not a colour"},
        {"[theme]\ngood = red on\n", "no colour follows"},
        {"[theme]\ngood = red blue\n", "`blue` is one colour too many"},
        {"[colors]\ngood = red\n", ":1: "},
        {"", "no [theme] section"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct theme theme;
        struct messages messages;
        assert_false(load_text(cases[i][0], &theme, &messages));
        assert_contains(messages.text, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(colours_step_down),
        cmocka_unit_test(built_in_themes_set_every_role_and_stay_readable),
        cmocka_unit_test(a_file_changes_only_what_it_names),
        cmocka_unit_test(mistakes_name_their_line),
    };
    return cmocka_run_group_tests(tests, hide_user_themes, NULL);
}
