/* The syntax and encodings of INI files. */
#include "support/test.h"

#include <stdlib.h>
#include <uchar.h>

#include "ini/bind.h"
#include "support/messages.h"
#include "util/mem.h"

/* Of a string literal of any width, without its terminator. */
#define BYTES(literal) literal, sizeof(literal) - sizeof((literal)[0])

/* One line for each section and setting, as "LINE [kind|id]" or "LINE key=value", then messages. */
static const char *describe(struct ini *ini)
{
    static struct messages result;
    FILE *out = messages_open(&result);
    for (size_t i = 0; i < ini->section_count; i++) {
        const struct ini_section *section = &ini->sections[i];
        fprintf(out, "%u [%s|%s]\n", section->line, section->kind, section->id);
        for (size_t j = 0; j < section->entry_count; j++) {
            const struct ini_entry *entry = &section->entries[j];
            fprintf(out, "%u %s=%s\n", entry->line, entry->key, entry->value);
        }
    }
    ini_close(ini, out);
    fclose(out);
    return result.text;
}

static const char *read_bytes(const void *bytes, size_t size)
{
    return describe(ini_load_bytes("f", bytes, size));
}

static const char *read_text(const char *text)
{
    return read_bytes(text, strlen(text));
}

static const char sample[] = "1 [device|Süd]\n3 name=Café € #2\n";

TEST(every_encoding_gives_the_same)
{
    assert_string_equal(read_text("[device Süd]\n\nname = Café € #2\n"), sample);
    assert_string_equal(read_text("\xEF\xBB\xBF[device Süd]\n\nname = Café € #2\n"), sample);
    assert_string_equal(read_text("[device S\374d]\n\nname\xA0= Caf\xE9 \x80 #2\n"), sample);
    assert_string_equal(read_bytes(BYTES(U"\uFEFF[device Süd]\n\nname = Café € #2")), sample);

    char16_t wide[] = u"\uFEFF[device Süd]\r\n\r\nname = Café € #2\r\n";
    for (int order = 0; order < 2; order++) {
        assert_string_equal(read_bytes(wide, sizeof wide - 2), sample);
        assert_string_equal(read_bytes(wide + 1, sizeof wide - 4), sample);
        for (size_t i = 0; i < COUNT_OF(wide); i++) {
            wide[i] = (char16_t)(wide[i] << 8 | wide[i] >> 8);
        }
    }
}

TEST(every_layout_gives_the_same)
{
    static const char *const layouts[] = {
        "[device Süd]\r\rname = Café € #2",
        "[device Süd]\r\n\r\nname = Café € #2\r\n\x1A",
        "  [ DEVICE \t Süd ]  \n\t\n\tNAME=Café € #2  \n",
        "[device Süd] ; a = b\n# path = C:\\\nname = Café € #2 ; note\n",
        "[device Süd]# note\n;\nname = Café € #2\t# note\n",
        "[device \"Süd\"]\n\nname = \"Café € #2\"; note\n",
        "[device Süd]\n\nname: 'Café € #2' # it's here\n",
        "[device Süd]\n\nname = „Café € #2“\n",
        "[device\u00A0Süd]\n\u00A0\n\u200Bname\u202F=\u00A0Café\u00A0€ #2\u00A0\n",
    };
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        assert_string_equal(read_text(layouts[i]), sample);
    }
}

TEST(values_stay_whole)
{
    assert_string_equal(read_text("[a]\nb = #ff0000\nc = x;y\nd = \"x ; y\"\ne = 19\" 50%41\n"
                                  "f = C:\\\ng = a=b\nh =\ni = ; none\nj = \"'s\"\nk = \"''\"\n"),
                        "1 [a|]\n2 b=#ff0000\n3 c=x;y\n4 d=x ; y\n5 e=19\" 50%41\n"
                        "6 f=C:\\\n7 g=a=b\n8 h=\n9 i=\n10 j='s\n11 k=''\n");
}

TEST(duplicates_name_the_earlier_line)
{
    assert_string_equal(read_text("[a Süd]\nb = 1\nB = 2\n[A SÜD]\nc = 3\n"),
                        "1 [a|Süd]\n2 b=1\n"
                        "f:3: duplicate key \"b\"; it is set on line 2\n"
                        "f:4: duplicate section [a SÜD]; the first is on line 1\n");
}

TEST(every_faulty_line_is_reported_in_one_run)
{
    const char *result = read_text("a = 1\n[b\nwords\nc = \"open\n[]\nd = 2\n[e] f = 3\n= 4\n");
    assert_contains(result, "2 [b|]\n7 [e|]\nf:1: \"a\" comes before any [section]\n");
    assert_contains(result, "f:2: this header has no closing ]");
    assert_contains(result, "f:3: expected \"key = value\"");
    assert_contains(result, "f:4: c: the opening quote does not close");
    assert_contains(result, "f:5: this header has no name");
    assert_contains(result, "f:7: only a comment may follow a header");
    assert_contains(result, "f:8: expected");
}

TEST(doubtful_bytes_are_reported_with_their_line)
{
    assert_contains(read_text("[a]\nb = é\nc = \xE9\n"), "f:3: this line is not UTF-8");
    assert_contains(read_text("[a]\nb = é \xE9\n"), "f:2: this line is not UTF-8");
    assert_contains(read_text("[a]\nb = \xB5\xE7\xB3\xD8\n"), "f:2: warning: this was read as");
    assert_string_equal(read_text("; \x97\x97\x97\x97\x97\n[a S\xC3O]"), "2 [a|SÃO]\n");
    assert_contains(read_text("[a]\rb = \x81\r"), "f:2: this line is not Windows-1252");
    assert_contains(read_bytes(BYTES("[a]\nb = 1\nc = some text\0more\n")),
                    "f:3: this line is not");
    assert_contains(read_bytes(BYTES("\xFF\xFE[\0a\0]\0\n\0b")), "f:2: this line is not UTF-16LE");
    assert_contains(read_text("[a]\nb = \xD6\xE5\xED\xF2\xF0\n"), "f:2: warning: this was read as");
}

TEST(control_characters_are_escaped_in_messages)
{
    const char *result = describe(ini_load_bytes("\a", BYTES("\x1B[2J\xC2\x9B\x7F\n")));
    assert_contains(result, "\\x07:1: ");
    assert_contains(result, "\"\\x1B[2J\\xC2\\x9B\\x7F\"");
}

static const char *read_repeated(const char *head, const char *piece, size_t count)
{
    char *text = mem_new(strlen(head) + count * strlen(piece) + 1, 1);
    char *end = stpcpy(text, head);
    for (size_t i = 0; i < count; i++) {
        end = stpcpy(end, piece);
    }
    const char *result = read_text(text);
    free(text);
    return result;
}

TEST(what_is_no_file_says_why)
{
    assert_string_equal(describe(ini_load("/")), "/: cannot read it: Is a directory\n");
    assert_contains(describe(ini_load(SOURCE_DIR "/none.ini")), "No such file");
    assert_string_equal(read_text(""), "");
}

TEST(limits_are_refused_and_long_comments_are_not)
{
    assert_string_equal(read_repeated("[a]\n; ", "x", 5000), "1 [a|]\n");
    assert_int_equal(strlen(read_repeated("[a]\nb = ", "x", 999)), strlen("1 [a|]\n2 b=\n") + 999);
    assert_contains(read_repeated("[a]\nb = ", "x", 1000), "f:2: this setting is too long");
    assert_contains(read_repeated("[", "X", 400), "f:1: this header is too long");
    assert_contains(read_repeated("", "[a]\n", 2001), "f:2001: a file holds at most 2000 sections");
    assert_contains(read_repeated("[a]\n", "b=1\n", 20001), "f:20002: a file holds at most");
    assert_contains(read_repeated(";", "x", 1048576), "f: the file is larger than the limit");
    assert_contains(read_repeated("", "x\n", 60), "f: and 10 more\n");
}

struct paint {
    int32_t coats;
    char names[3][8];
};

TEST(tables_fill_structs_and_explain_mistakes)
{
    static const struct key keys[] = {
        {.name = "coats", .type = KEY_INTEGER, .max = 9, .fallback = "2", .help = "layers"},
        {.name = "name.N", .type = KEY_TEXT, .max = 8},
        {0}};
    struct ini *ini = ini_load_bytes("f", BYTES("[paint]\ncaots = 1\nName.2 = Red\nname.4 = x\n"
                                                "name.02 = y\ncoats = 12\n[piant]\n[zebra]\n"));
    struct paint paint = {0};
    ini_set_defaults(keys, &paint);
    assert_false(ini_read(ini, &ini->sections[0], keys, &paint));
    ini_read_numbered(ini, &ini->sections[0], &keys[1], paint.names, 3);
    ini_refuse_unknown_keys(ini, &ini->sections[0], (const struct key *const[]){keys, NULL});
    ini_refuse_unknown_sections(ini, (const char *const[]){"paint", "brush", NULL});

    assert_int_equal(paint.coats, 2);
    assert_string_equal(paint.names[1], "Red");
    assert_contains(describe(ini),
                    "f:2: unknown key \"caots\" in [paint]; did you mean \"coats\"? (layers)\n"
                    "f:4: name.4: the highest number here is 3\n"
                    "f:5: unknown key \"name.02\" in [paint]; did you mean \"name.N\"?\n"
                    "f:6: coats: \"12\" is out of range; it takes 0 to 9 (layers)\n"
                    "f:7: unknown section [piant]; did you mean [paint]?\n"
                    "f:8: unknown section [zebra]; a header starts with paint or brush\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same),
        cmocka_unit_test(every_layout_gives_the_same),
        cmocka_unit_test(values_stay_whole),
        cmocka_unit_test(duplicates_name_the_earlier_line),
        cmocka_unit_test(every_faulty_line_is_reported_in_one_run),
        cmocka_unit_test(doubtful_bytes_are_reported_with_their_line),
        cmocka_unit_test(control_characters_are_escaped_in_messages),
        cmocka_unit_test(what_is_no_file_says_why),
        cmocka_unit_test(limits_are_refused_and_long_comments_are_not),
        cmocka_unit_test(tables_fill_structs_and_explain_mistakes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
