/* The alarm list as a person reads it: the most urgent first, and a flood on one row. */
#ifndef ALARM_FOLD_H
#define ALARM_FOLD_H

#include "alarm/query.h"

enum {
    /* Fewer cells than this are each worth a row of their own. */
    FOLD_FROM_CELLS = 5,
    FOLD_TEXT_SIZE = 160
};

/* One alarm, or those of one string's cells that have the same code and state. */
struct fold {
    /* By cell number. */
    const struct alarm *const *members;
    size_t count;
    /* The most urgent of them. */
    const struct alarm *lead;
};

/* Zeroed is empty. It points into the alarms that it was last made from. */
struct folds {
    struct fold *items;
    size_t count;
    const struct alarm **members;
};

void folds_make(struct folds *folds, const struct alarms *alarms);
void folds_free(struct folds *folds);

/* The position of the member with that serial, or -1. */
int32_t fold_position(const struct fold *fold, uint64_t serial);
/* One alarm that stands for all the members: of several, it is on their string and has no value,
 * the most raises and the first shelf to end. */
struct alarm fold_summary(const struct fold *fold);

/* These return `out`. "Hall A / S2 / 120 cells", or the place of a lone alarm. */
char *fold_where(const struct model *model, const struct fold *fold, char out[ALARM_WHERE_SIZE]);
/* What is wrong: "voltage low, 11.020 V", or "voltage low, cells 1-16, 18". */
char *fold_what(const struct fold *fold, char out[FOLD_TEXT_SIZE]);

#endif
