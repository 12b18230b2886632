/* The engine's answers about the past, kept for a while. An inquiry blocks, and makes the engine
 * store what it holds, so drawing only says what it needs and the console asks afterwards. */
#ifndef UI_RECALL_H
#define UI_RECALL_H

#include "live/feed.h"

enum {
    /* Far more than one screen needs, so an answer holds for the whole of a drawing. */
    RECALL_ANSWERS = 24,
    /* Keys that come quicker than this are one that is held down. */
    RECALL_REST_MS = 150
};

struct answer {
    struct inquiry inquiry;
    struct rows rows;
    /* Why there are no rows, if it failed. */
    struct problem problem;
    /* NEVER until it has been answered. */
    int64_t asked_ms;
    /* The last drawing that needed it. */
    uint64_t drawing;
    bool can_wait;
};

/* Zeroed is empty. */
struct recall {
    struct answer answers[RECALL_ANSWERS];
    uint64_t drawing;
    /* Keys since the last snapshot, when the last came, and whether it followed hard on another. */
    int key_count;
    int64_t key_ms;
    bool is_key_held;
    /* Something that is on screen waits for the keys to rest. */
    bool is_waiting;
    /* When a string was last seen discharging. */
    int64_t discharging_ms;
    /* Of the devices' ids in their order, since rows name devices by position. */
    uint64_t devices_hash;
    bool was_lost;
};

/* After each new snapshot. */
void recall_refresh(struct recall *recall, const struct snapshot *snapshot);
/* Never asks. What `can_wait` is too small a part of its screen to delay even a single key. */
const struct answer *recall_get(struct recall *recall, const struct inquiry *inquiry,
                                bool can_wait);
/* Asks for what the last drawing lacked or has had for too long. False if it asked nothing. */
bool recall_ask(struct recall *recall, const struct feed *feed, const struct snapshot *snapshot);
/* Has the next recall_ask not wait for the keys to rest. */
void recall_hurry(struct recall *recall);
void recall_free(struct recall *recall);

/* NULL if its rows can be shown; otherwise why not, in `out`. */
const char *answer_excuse(const struct answer *answer, char out[PROBLEM_TEXT_SIZE]);

#endif
