#include "attach/tables.h"

#include <stdlib.h>
#include <string.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    MAX_BITS = 64
};

/* All of a table's words, with no pointers. Zeroed first, so that two can be compared as bytes. */
struct spelling {
    char title[FLAG_TEXT_SIZE];
    char prefix[FLAG_CODE_SIZE];
    struct flag_name names[MAX_BITS];
    uint32_t count;
    uint32_t width;
    bool only_warns;
    bool is_native;
    uint8_t padding[2];
};

struct table_copy {
    struct spelling spelling;
    struct flag flags[MAX_BITS];
    struct flag_table table;
};

static void spell(const struct flag_table *table, struct spelling *spelling)
{
    text_copy(spelling->title, sizeof spelling->title, table->title);
    text_copy(spelling->prefix, sizeof spelling->prefix,
              table->prefix != NULL ? table->prefix : "");
    spelling->count = (uint32_t)table->count;
    spelling->width = table->width;
    spelling->only_warns = table->only_warns;
    spelling->is_native = table->is_native;
    for (size_t bit = 0; bit < table->count; bit++) {
        const struct flag *flag = &table->flags[bit];
        struct flag_name *name = &spelling->names[bit];
        if (flag->code != NULL) {
            *name = (struct flag_name){.severity = flag->severity, .kind = flag->kind};
            text_copy(name->code, sizeof name->code, flag->code);
            text_copy(name->text, sizeof name->text, flag->text);
        }
    }
}

void code_flag_name(struct codec *codec, struct flag_name *name)
{
    CODE_TEXT(codec, name->code);
    CODE_TEXT(codec, name->text);
    CODE_ENUM(codec, name->severity, SEVERITY_CRITICAL + 1);
    CODE_ENUM(codec, name->kind, ALARM_KINDS);
}

static void code_spelling(struct codec *codec, struct spelling *spelling)
{
    CODE_TEXT(codec, spelling->title);
    CODE_TEXT(codec, spelling->prefix);
    CODE_ENUM(codec, spelling->count, MAX_BITS + 1);
    CODE_ENUM(codec, spelling->width, MAX_BITS + 1);
    code_bool(codec, &spelling->only_warns);
    code_bool(codec, &spelling->is_native);
    for (size_t bit = 0; bit < spelling->count; bit++) {
        code_flag_name(codec, &spelling->names[bit]);
    }
}

static const struct flag_table *keep(struct codec *codec, struct tables *tables,
                                     const struct spelling *spelling)
{
    for (size_t i = 0; i < tables->copy_count; i++) {
        if (memcmp(&tables->copies[i]->spelling, spelling, sizeof *spelling) == 0) {
            return &tables->copies[i]->table;
        }
    }
    if (codec->has_failed || !codec_require(codec, tables->copy_count < TABLES_MAX)) {
        return NULL;
    }
    struct table_copy *copy = tables->copies[tables->copy_count++] = mem_new(1, sizeof *copy);
    const struct spelling *own = memcpy(&copy->spelling, spelling, sizeof *spelling);
    for (size_t bit = 0; bit < own->count; bit++) {
        const struct flag_name *name = &own->names[bit];
        copy->flags[bit] = (struct flag){name->code[0] != '\0' ? name->code : NULL, name->text,
                                         name->severity, .kind = name->kind};
    }
    copy->table = (struct flag_table){own->title,
                                      copy->flags,
                                      own->count,
                                      (uint8_t)own->width,
                                      own->prefix[0] != '\0' ? own->prefix : NULL,
                                      own->only_warns,
                                      own->is_native};
    return &copy->table;
}

void code_table(struct codec *codec, struct tables *tables, const struct flag_table **table)
{
    /* 0 is none, then those already mentioned, and the next number is a new one. */
    size_t number = 0;
    while (!codec->is_reading && *table != NULL && number++ < tables->mentioned_count &&
           tables->mentioned[number - 1] != *table) {
    }
    number = code_below(codec, number, MIN(tables->mentioned_count + 2, TABLES_MAX + 1));
    if (number > tables->mentioned_count) {
        struct spelling spelling = {0};
        if (!codec->is_reading && *table != NULL) {
            spell(*table, &spelling);
        }
        code_spelling(codec, &spelling);
        tables->mentioned[tables->mentioned_count++] =
            codec->is_reading ? keep(codec, tables, &spelling) : *table;
    }
    *table = number == 0 ? NULL : tables->mentioned[number - 1];
}

void tables_free(struct tables *tables)
{
    for (size_t i = 0; i < tables->copy_count; i++) {
        free(tables->copies[i]);
    }
    tables->copy_count = 0;
}
