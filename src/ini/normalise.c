#include "ini/normalise.h"

#include <stdlib.h>
#include <string.h>

#include "ini/ini.h"
#include "ini/word.h"
#include "util/mem.h"

enum {
    /* Escaped and with their line number, these stay within iniparser's 1,022 bytes a line. */
    MAX_NAME_BYTES = 100,
    MAX_SETTING_BYTES = 1000
};

#define PLAIN_IN_NAME "abcdefghijklmnopqrstuvwxyz_.-" WORD_DIGITS
#define SPECIAL_IN_VALUE "\"\\%"

struct pass {
    FILE *out;
    struct ini_messages *messages;
    uint32_t line;
    size_t section_count;
    size_t setting_count;
};

static bool needs_escape(char c, bool is_name)
{
    return is_name ? strchr(PLAIN_IN_NAME, c) == NULL : strchr(SPECIAL_IN_VALUE, c) != NULL;
}

static size_t escaped_length(const char *text, bool is_name)
{
    size_t length = 0;
    for (; *text != '\0'; text++) {
        length += needs_escape(*text, is_name) ? 3 : 1;
    }
    return length;
}

static void write_escaped(FILE *out, const char *text, bool is_name)
{
    for (; *text != '\0'; text++) {
        fprintf(out, needs_escape(*text, is_name) ? "%%%02x" : "%c", (uint8_t)*text);
    }
}

char *ini_unescape(const char *text)
{
    char *plain = mem_strdup(text);
    char *next = plain;
    for (; *text != '\0'; text++) {
        if (*text == '%') {
            const char digits[] = {text[1], text[2], '\0'};
            *next++ = (char)strtol(digits, NULL, 16);
            text += 2;
        } else {
            *next++ = *text;
        }
    }
    *next = '\0';
    return plain;
}

static bool is_empty_or_comment(const char *text)
{
    text += strspn(text, " ");
    return *text == '\0' || *text == ';' || *text == '#';
}

/* The length of the quotation mark that `text` starts with, if it is one of `marks`. */
static size_t mark_length(const char *text, const char *const *marks)
{
    for (; *marks != NULL; marks++) {
        if (strncmp(text, *marks, strlen(*marks)) == 0) {
            return strlen(*marks);
        }
    }
    return 0;
}

/* Returns the text within its quotes, or else up to its comment; NULL if its quotes do not pair. */
static char *bare_value(char *text, bool may_have_comment)
{
    /* Word processors curl quotes, each language in its own way. */
    static const char *const families[][5] = {
        {"\""}, {"'"}, {"“", "”", "„", "\""}, {"‘", "’", "‚", "'"}, {"«", "»"}};

    char *value = text + strspn(text, " ");
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        const size_t opening = mark_length(value, families[i]);
        if (opening == 0) {
            continue;
        }
        char *end = value + opening;
        while (*end != '\0' && mark_length(end, families[i]) == 0) {
            end++;
        }
        if (*end == '\0' || !is_empty_or_comment(end + mark_length(end, families[i]))) {
            return NULL;
        }
        *end = '\0';
        return word_trim(value + opening);
    }
    for (char *at = strchr(text, ' '); may_have_comment && at != NULL; at = strchr(at + 1, ' ')) {
        if (at[1] == ';' || (at[1] == '#' && (at[2] == ' ' || at[2] == '\0'))) {
            *at = '\0';
            break;
        }
    }
    return word_trim(text);
}

/* Even a faulty header starts a section, or its settings would land in the one above. */
static void normalise_header(struct pass *pass, char *text)
{
    char *end = strchr(text, ']');
    if (end == NULL) {
        ini_error(pass->messages, pass->line, "this header has no closing ]");
    } else {
        *end = '\0';
        if (!is_empty_or_comment(end + 1)) {
            ini_error(pass->messages, pass->line,
                      "only a comment may follow a header; put \"%s\" on a line of its own",
                      word_trim(end + 1));
        }
    }
    char *id = word_trim(text);
    const char *kind = strsep(&id, " ");
    const char *bare_id = id == NULL ? "" : bare_value(id, false);

    fprintf(pass->out, "[%u ", pass->line);
    if (*kind == '\0') {
        ini_error(pass->messages, pass->line, "this header has no name");
    } else if (bare_id == NULL) {
        ini_error(pass->messages, pass->line, "the quotes in this header do not pair");
    } else if (strlen(kind) + strlen(bare_id) > MAX_NAME_BYTES) {
        ini_error(pass->messages, pass->line, "this header is too long");
    } else {
        write_escaped(pass->out, kind, true);
        fputc(' ', pass->out);
        write_escaped(pass->out, bare_id, true);
    }
    fputc(']', pass->out);
    pass->section_count++;
}

static void normalise_setting(struct pass *pass, char *text)
{
    char *separator = strpbrk(text, "=:");
    if (separator == NULL || separator == text) {
        ini_error(pass->messages, pass->line,
                  "expected \"key = value\", a [section] or a comment after ; but found \"%s\"",
                  text);
        return;
    }
    *separator = '\0';
    char *key = word_trim(text);
    word_lower(key);
    const char *value = bare_value(separator + 1, true);
    if (pass->section_count == 0) {
        ini_error(pass->messages, pass->line, "\"%s\" comes before any [section]", key);
    } else if (value == NULL) {
        ini_error(pass->messages, pass->line,
                  "%s: the opening quote does not close at the end of the value; to keep a "
                  "quote, put the whole value in quotes of the other kind",
                  key);
    } else if (strlen(key) > MAX_NAME_BYTES ||
               escaped_length(key, true) + escaped_length(value, false) > MAX_SETTING_BYTES) {
        ini_error(pass->messages, pass->line, "this setting is too long; the limit is %d bytes",
                  MAX_SETTING_BYTES);
    } else {
        fprintf(pass->out, "%u ", pass->line);
        write_escaped(pass->out, key, true);
        fputs(" = \"", pass->out);
        write_escaped(pass->out, value, false);
        fputc('"', pass->out);
        pass->setting_count++;
    }
}

bool ini_normalise(char *text, FILE *out, struct ini_messages *messages)
{
    struct pass pass = {.out = out, .messages = messages};
    while (text != NULL) {
        char *line = word_trim(strsep(&text, "\n"));
        pass.line++;
        if (*line == '[') {
            normalise_header(&pass, line + 1);
        } else if (!is_empty_or_comment(line)) {
            normalise_setting(&pass, line);
        }
        fputc('\n', out);
        if (pass.section_count > INI_MAX_SECTIONS || pass.setting_count > INI_MAX_SETTINGS) {
            ini_error(messages, pass.line, "a file holds at most %d sections and %d settings",
                      INI_MAX_SECTIONS, INI_MAX_SETTINGS);
            return false;
        }
    }
    return true;
}
