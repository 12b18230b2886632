#include "ui/recall.h"

#include <stdlib.h>
#include <string.h>

#include "util/text.h"

enum {
    RUNNING_KEEP_MS = 3000,
    /* An engine that was only busy may answer the next time. */
    FAILURE_KEEP_MS = 3000,
    /* The end of a discharge takes a moment to reach the store. */
    AFTERMATH_MS = 15000,
    SHORT_KEEP_MS = 30000,
    LONG_KEEP_MS = 300000
};

static bool is_same(const struct inquiry *a, const struct inquiry *b)
{
    return a->kind == b->kind && strcmp(a->device, b->device) == 0 && a->ups == b->ups &&
           a->string == b->string && a->cell == b->cell && a->channel == b->channel &&
           a->from_ms == b->from_ms && a->to_ms == b->to_ms && a->count == b->count &&
           a->discharge == b->discharge;
}

static void forget(struct answer *answer)
{
    free(answer->rows.items);
    *answer = (struct answer){0};
}

void recall_free(struct recall *recall)
{
    for (size_t i = 0; i < RECALL_ANSWERS; i++) {
        forget(&recall->answers[i]);
    }
}

void recall_refresh(struct recall *recall, const struct snapshot *snapshot)
{
    const struct model *model = &snapshot->model;
    if (recall->key_count > 0) {
        recall->is_key_held =
            recall->key_count > 1 || llabs(snapshot->now_ms - recall->key_ms) < RECALL_REST_MS;
        recall->key_ms = snapshot->now_ms;
        recall->key_count = 0;
    }
    uint64_t hash = 0;
    for (const struct device *device = model->devices;
         device != NULL && device < model->devices + model->device_count; device++) {
        for (size_t i = 0; i <= strlen(device->id); i++) {
            hash = hash * 131 + (uint8_t)device->id[i];
        }
        for (uint16_t i = 0; i < device->string_count; i++) {
            if (device->strings[i].discharge.since_wall_ms != 0) {
                recall->discharging_ms = snapshot->now_ms;
            }
        }
    }
    const bool is_lost = problem_is_set(&snapshot->health.lost);
    /* The next engine may have another history. */
    if (hash != recall->devices_hash || (recall->was_lost && !is_lost)) {
        recall_free(recall);
    }
    recall->devices_hash = hash;
    recall->was_lost = is_lost;
}

const struct answer *recall_get(struct recall *recall, const struct inquiry *inquiry, bool can_wait)
{
    struct answer *answer = recall->answers;
    bool is_found = false;
    for (size_t i = 0; i < RECALL_ANSWERS && !is_found; i++) {
        struct answer *other = &recall->answers[i];
        is_found = other->drawing != 0 && is_same(&other->inquiry, inquiry);
        answer = is_found || other->drawing < answer->drawing ? other : answer;
    }
    if (!is_found) {
        forget(answer);
        answer->inquiry = *inquiry;
    }
    answer->drawing = recall->drawing;
    answer->can_wait = can_wait;
    return answer;
}

static bool has_readings(const struct rows *rows)
{
    const struct trend_point *points = rows->items;
    for (size_t i = 0; i < rows->count; i++) {
        if (points[i].range.mean != VALUE_MISSING) {
            return true;
        }
    }
    return false;
}

static int64_t keep_ms(const struct recall *recall, const struct answer *answer)
{
    const struct inquiry *inquiry = &answer->inquiry;
    const bool is_eventful =
        recall->discharging_ms != NEVER && answer->asked_ms < recall->discharging_ms + AFTERMATH_MS;
    if (problem_is_set(&answer->problem)) {
        return FAILURE_KEEP_MS;
    }
    if (inquiry->kind == INQUIRY_DISCHARGES && is_eventful) {
        return RUNNING_KEEP_MS;
    }
    return is_eventful || (inquiry->kind == INQUIRY_TREND && !has_readings(&answer->rows))
               ? SHORT_KEEP_MS
               : LONG_KEEP_MS;
}

bool recall_ask(struct recall *recall, const struct feed *feed, const struct snapshot *snapshot)
{
    const int64_t now_ms = snapshot->now_ms;
    /* Either way round, since an engine on a restarted machine has another clock. */
    const bool is_resting = llabs(now_ms - recall->key_ms) >= RECALL_REST_MS;
    bool has_asked = false;
    recall->is_waiting = false;
    for (size_t i = 0; i < RECALL_ANSWERS; i++) {
        struct answer *answer = &recall->answers[i];
        const bool is_new = answer->asked_ms == NEVER;
        if (answer->drawing != recall->drawing ||
            (!is_new && llabs(now_ms - answer->asked_ms) < keep_ms(recall, answer))) {
            continue;
        }
        if (recall->was_lost) {
            /* What it has stays on screen. */
            has_asked |= is_new && !problem_is_set(&answer->problem);
            answer->problem = is_new ? snapshot->health.lost : answer->problem;
        } else if (!is_resting && (recall->is_key_held || answer->can_wait || !is_new)) {
            recall->is_waiting = true;
        } else {
            struct problem problem = {0};
            const bool is_read =
                feed->inquire(feed->context, &answer->inquiry, &answer->rows, &problem);
            answer->problem = is_read ? (struct problem){0} : problem;
            answer->rows.count = is_read ? answer->rows.count : 0;
            answer->asked_ms = now_ms;
            has_asked = true;
        }
    }
    return has_asked;
}

void recall_hurry(struct recall *recall)
{
    recall->key_ms = NEVER;
}

const char *answer_excuse(const struct answer *answer, char out[PROBLEM_TEXT_SIZE])
{
    char reason[PROBLEM_TEXT_SIZE];
    if (problem_is_set(&answer->problem)) {
        return text_format(out, PROBLEM_TEXT_SIZE, "History cannot be read: %s",
                           problem_text(&answer->problem, reason));
    }
    return answer->asked_ms == NEVER ? text_copy(out, PROBLEM_TEXT_SIZE, "Reading…") : NULL;
}
