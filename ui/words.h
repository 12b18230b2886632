/* Phrases that several screens use. Each function returns `out`. */
#ifndef UI_WORDS_H
#define UI_WORDS_H

#include "live/snapshot.h"
#include "model/ups.h"

enum {
    WORDS_SIZE = 48,
    /* Enough for a problem with its advice, or for three names. */
    SENTENCE_SIZE = 768
};

/* "1 alarm", "2 alarms". */
char *words_count(int count, const char *noun, char out[WORDS_SIZE]);
/* "04:12", or "1:04:12" from an hour on. */
char *words_elapsed(int64_t duration_ms, char out[WORDS_SIZE]);
/* "3 min", how long ago `then_ms` was. */
char *words_age(int64_t then_ms, int64_t now_ms, char out[WORDS_SIZE]);
/* For what is not fresh: "STALE 3 min", or "NO DATA" if it was never read. */
char *words_staleness(int64_t read_ms, int64_t now_ms, char out[WORDS_SIZE]);
/* The local time of day; the date instead once it is a day before `now_wall_ms`. */
char *words_time(int64_t wall_ms, int64_t now_wall_ms, char out[WORDS_SIZE]);
/* Local: "2026-03-02", or "2026-03-02 03:14:07". */
char *words_date(int64_t wall_ms, bool with_time, char out[WORDS_SIZE]);
/* The time until then, rounded up: "5 min", "7 h 59", "6 d 23 h". */
char *words_left(int64_t until_ms, int64_t now_ms, char out[WORDS_SIZE]);
/* "Hall A / S2"; one name where the two are the same. */
char *words_string_path(const struct ups_view *row, const struct string *string,
                        char out[SENTENCE_SIZE]);
/* Why a device's data is not fresh. */
const struct problem *words_reason(const struct snapshot *snapshot, const struct device *device,
                                   int64_t read_ms);

#endif
