/* Tables of flags on the wire. They travel with each snapshot, so that a console can name the bits
 * of a family that its own version has never heard of. */
#ifndef ATTACH_TABLES_H
#define ATTACH_TABLES_H

#include "attach/codec.h"
#include "model/flag.h"

enum {
    TABLES_MAX = 250
};

/* Zeroed is empty. */
struct tables {
    /* Those in this message so far. */
    const struct flag_table *mentioned[TABLES_MAX];
    size_t mentioned_count;
    /* A reader's copies, which last as long as this does. */
    struct table_copy *copies[TABLES_MAX];
    size_t copy_count;
};

/* `*table` may be NULL. Only its first mention in a message spells it out. */
void code_table(struct codec *codec, struct tables *tables, const struct flag_table **table);
void code_flag_name(struct codec *codec, struct flag_name *name);
void tables_free(struct tables *tables);

#endif
