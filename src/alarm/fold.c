#include "alarm/fold.h"

#include <stdlib.h>
#include <string.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    /* One more run of cells, and the dots that may follow it. */
    RUN_ROOM = sizeof ", 499-500, ..."
};

/* 0 for two alarms that may share a row, if they are on cells. */
static int compare_kinds(const struct alarm *a, const struct alarm *b)
{
    const int differences[] = {
        a->place.device - b->place.device,
        a->place.string - b->place.string,
        (a->place.cell != 0) - (b->place.cell != 0),
        a->is_active - b->is_active,
        a->is_acked - b->is_acked,
        alarm_is_shelved(a) - alarm_is_shelved(b),
        (int)a->condition.name.severity - (int)b->condition.name.severity,
    };
    for (size_t i = 0; i < COUNT_OF(differences); i++) {
        if (differences[i] != 0) {
            return differences[i];
        }
    }
    int order = strcmp(a->condition.name.code, b->condition.name.code);
    order = order != 0 ? order : strcmp(a->shelf.user, b->shelf.user);
    return order != 0 ? order : strcmp(a->shelf.reason, b->shelf.reason);
}

static int compare_members(const void *a, const void *b)
{
    const struct alarm *left = *(const struct alarm *const *)a;
    const struct alarm *right = *(const struct alarm *const *)b;
    const int order = compare_kinds(left, right);
    return order != 0 ? order : place_compare(left->place, right->place);
}

static int compare_folds(const void *a, const void *b)
{
    return alarm_compare_urgency(((const struct fold *)a)->lead, ((const struct fold *)b)->lead);
}

/* The fold that begins with the first of `count` sorted alarms. */
static struct fold gather(const struct alarm *const *members, size_t count)
{
    struct fold fold = {members, 1, members[0]};
    while (members[0]->place.cell != 0 && fold.count < count &&
           compare_kinds(members[0], members[fold.count]) == 0) {
        const struct alarm *next = members[fold.count++];
        fold.lead = alarm_compare_urgency(next, fold.lead) < 0 ? next : fold.lead;
    }
    return fold.count >= FOLD_FROM_CELLS ? fold : (struct fold){members, 1, members[0]};
}

void folds_make(struct folds *folds, const struct alarms *alarms)
{
    const size_t member_size = sizeof(const struct alarm *);
    folds->members = mem_resize(folds->members, 0, alarms->count, member_size);
    folds->items = mem_resize(folds->items, 0, alarms->count, sizeof *folds->items);
    for (size_t at = 0; at < alarms->count; at++) {
        folds->members[at] = &alarms->items[at];
    }
    qsort(folds->members, alarms->count, member_size, compare_members);
    folds->count = 0;
    for (size_t at = 0; at < alarms->count; at += folds->items[folds->count++].count) {
        folds->items[folds->count] = gather(&folds->members[at], alarms->count - at);
    }
    qsort(folds->items, folds->count, sizeof *folds->items, compare_folds);
}

void folds_free(struct folds *folds)
{
    free(folds->items);
    free(folds->members);
    *folds = (struct folds){0};
}

int32_t fold_position(const struct fold *fold, uint64_t serial)
{
    for (size_t at = 0; at < fold->count; at++) {
        if (fold->members[at]->serial == serial) {
            return (int32_t)at;
        }
    }
    return -1;
}

struct alarm fold_summary(const struct fold *fold)
{
    struct alarm summary = *fold->lead;
    for (size_t at = 0; fold->count > 1 && at < fold->count; at++) {
        const struct alarm *member = fold->members[at];
        summary.place = (struct place){member->place.device, .string = member->place.string};
        summary.condition.value[0] = '\0';
        summary.since_wall_ms = MIN(summary.since_wall_ms, member->since_wall_ms);
        summary.raises = MAX(summary.raises, member->raises);
        summary.is_chattering |= member->is_chattering;
        summary.shelf.until_ms = MIN(summary.shelf.until_ms, member->shelf.until_ms);
        if (strcmp(summary.acked_by, member->acked_by) != 0) {
            summary.acked_by[0] = '\0';
        }
    }
    return summary;
}

char *fold_where(const struct model *model, const struct fold *fold, char out[ALARM_WHERE_SIZE])
{
    const struct alarm summary = fold_summary(fold);
    alarm_where(model, &summary, out);
    return fold->count > 1 ? text_append(out, ALARM_WHERE_SIZE, " / %zu cells", fold->count) : out;
}

char *fold_what(const struct fold *fold, char out[FOLD_TEXT_SIZE])
{
    const struct condition *condition = &fold->lead->condition;
    if (fold->count == 1) {
        return text_format(out, FOLD_TEXT_SIZE, "%s%s%s", condition->name.text,
                           condition->value[0] != '\0' ? ", " : "", condition->value);
    }
    text_format(out, FOLD_TEXT_SIZE, "%s, cells", condition->name.text);
    for (size_t at = 0; at < fold->count; at++) {
        if (strlen(out) + RUN_ROOM > FOLD_TEXT_SIZE) {
            return text_append(out, FOLD_TEXT_SIZE, ", ...");
        }
        const uint16_t first = fold->members[at]->place.cell;
        uint16_t last = first;
        text_append(out, FOLD_TEXT_SIZE, "%s %u", at > 0 ? "," : "", first);
        for (; at + 1 < fold->count && fold->members[at + 1]->place.cell == last + 1; at++) {
            last++;
        }
        if (last != first) {
            text_append(out, FOLD_TEXT_SIZE, "-%u", last);
        }
    }
    return out;
}
