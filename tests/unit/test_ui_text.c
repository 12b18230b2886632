#include "support/test.h"

#include "support/screen.h"
#include "util/glyph.h"

/* What one of the pen's functions leaves on a row of `width` columns. */
static void check_row(void (*put)(struct pen *, enum role, const char *), bool is_ascii, int width,
                      const char *text, const char *expected)
{
    struct canvas canvas = {.is_ascii = is_ascii};
    canvas_reset(&canvas, width, 1);
    struct pen pen = pen_at(&canvas, (struct rect){0, 0, width, 1}, 0);
    put(&pen, ROLE_TEXT, text);
    char shown[SCREEN_TEXT_SIZE];
    assert_string_equal(screen_text(&canvas, shown), expected);
    canvas_free(&canvas);
}

TEST(control_characters_and_broken_bytes_become_question_marks)
{
    check_row(pen_put, false, 10, "a\033[2J\t\177", "a?[2J??\n");
    check_row(pen_put, false, 10, "\xC2\x9B!\xFF!\xE2\x82!", "?!?!?!\n");
    check_row(pen_put, false, 10, "\xC0\x9B\xED\xA0\x80", "??\n");
    check_row(pen_put, true, 10, "a\033\xC2\x9B", "a??\n");
}

TEST(marks_that_reorder_text_are_dropped)
{
    check_row(pen_put, false, 10, "a\u200Fb\uFEFFc", "abc\n");
}

TEST(ascii_keeps_the_meaning)
{
    check_row(pen_put, true, 40, "31.5 °C 9.810 mΩ 5 µΩ", "31.5 C 9.810 mOhm 5 uOhm\n");
    check_row(pen_put, true, 40, "Télécom Łódź Straße Žilina e\u0301",
              "Telecom Lodz Strasse Zilina e\n");
    check_row(pen_put, true, 40, "▲△↓↑", "!*v^\n");
}

TEST(names_in_other_scripts_stay_apart_in_ascii)
{
    /* A single character's tag is its code point. */
    check_row(pen_put, true, 40, "東 2, 西°", "?6771 2, ?897f\n");
    static const char *const names[] = {"電池室一", "電池室二", "電室池一", "Зал А", "Зал Б"};
    char spelled[COUNT_OF(names)][32];
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        glyph_spell(names[i], true, spelled[i], sizeof spelled[i]);
        for (size_t j = 0; j < i; j++) {
            assert_string_not_equal(spelled[i], spelled[j]);
        }
    }
    assert_int_equal(glyph_text_width(names[0], true), 5);
}

TEST(widths_are_in_columns)
{
    assert_int_equal(glyph_text_width("電池", false), 4);
    assert_int_equal(glyph_text_width("e\u0301", false), 1);
    assert_int_equal(glyph_text_width("mΩ", false), 2);
    assert_int_equal(glyph_text_width("mΩ", true), 4);
}

TEST(cut_text_says_so)
{
    check_row(pen_put, false, 5, "12345", "12345\n");
    check_row(pen_put, false, 4, "12345", "123…\n");
    check_row(pen_put, true, 4, "12345", "123~\n");
    check_row(pen_put, false, 4, "電池室", "電…\n");
    check_row(pen_put_tail, false, 8, "Hall / cell 17", "…cell 17\n");
    check_row(pen_put_last, false, 6, "電池", "  電池\n");
}

TEST(half_a_wide_character_is_blanked)
{
    struct canvas canvas = {0};
    canvas_reset(&canvas, 6, 1);
    struct pen pen = pen_at(&canvas, (struct rect){0, 0, 6, 1}, 0);
    pen_put(&pen, ROLE_TEXT, "電池室");
    pen.x = 1;
    pen_put(&pen, ROLE_TEXT, "ab");
    char shown[SCREEN_TEXT_SIZE];
    assert_string_equal(screen_text(&canvas, shown), " ab 室\n");
    canvas_free(&canvas);
}

TEST(wrapping_prefers_gaps_and_always_moves_on)
{
    assert_int_equal(glyph_wrap("check the cable", false, 9), 9);
    assert_int_equal(glyph_wrap("check the cable", false, 8), 5);
    assert_int_equal(glyph_wrap("/dev/ttyUSB0", false, 4), 4);
    assert_int_equal(glyph_wrap("電池", false, 1), 3);
}

TEST(matching_ignores_case_accents_and_slashes)
{
    assert_true(glyph_text_matches("Télécom / S2", "TELECOM s2"));
    assert_true(glyph_text_matches("Telecom", " téléc "));
    assert_false(glyph_text_matches("Hall B", "hall a"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(control_characters_and_broken_bytes_become_question_marks),
        cmocka_unit_test(marks_that_reorder_text_are_dropped),
        cmocka_unit_test(ascii_keeps_the_meaning),
        cmocka_unit_test(names_in_other_scripts_stay_apart_in_ascii),
        cmocka_unit_test(widths_are_in_columns),
        cmocka_unit_test(cut_text_says_so),
        cmocka_unit_test(half_a_wide_character_is_blanked),
        cmocka_unit_test(wrapping_prefers_gaps_and_always_moves_on),
        cmocka_unit_test(matching_ignores_case_accents_and_slashes),
    };
    return cmocka_run_group_tests(tests, screen_use_utf8, NULL);
}
