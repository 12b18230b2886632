#include "ui/words.h"

#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "util/clock.h"
#include "util/text.h"

char *words_count(int count, const char *noun, char out[WORDS_SIZE])
{
    return text_format(out, WORDS_SIZE, "%d %s%s", count, noun, text_plural((size_t)count));
}

char *words_elapsed(int64_t duration_ms, char out[WORDS_SIZE])
{
    const int64_t seconds = MAX(duration_ms, 0) / 1000;
    out[0] = '\0';
    if (seconds >= 3600) {
        text_format(out, WORDS_SIZE, "%" PRId64 ":", seconds / 3600);
    }
    return text_append(out, WORDS_SIZE, "%02d:%02d", (int)(seconds / 60 % 60), (int)(seconds % 60));
}

char *words_age(int64_t then_ms, int64_t now_ms, char out[WORDS_SIZE])
{
    return text_duration(out, WORDS_SIZE, now_ms - then_ms);
}

char *words_staleness(int64_t read_ms, int64_t now_ms, char out[WORDS_SIZE])
{
    char age[WORDS_SIZE];
    return read_ms == NEVER
               ? text_copy(out, WORDS_SIZE, "NO DATA")
               : text_format(out, WORDS_SIZE, "STALE %s", words_age(read_ms, now_ms, age));
}

static struct tm local_time(int64_t wall_ms)
{
    const time_t seconds = (time_t)(wall_ms / 1000);
    struct tm local = {0};
    localtime_r(&seconds, &local);
    return local;
}

char *words_time(int64_t wall_ms, int64_t now_wall_ms, char out[WORDS_SIZE])
{
    const struct tm local = local_time(wall_ms);
    if (now_wall_ms - wall_ms < DAY_MS) {
        strftime(out, WORDS_SIZE, "%H:%M:%S", &local);
    } else {
        strftime(out, WORDS_SIZE, "%d %b", &local);
    }
    return out;
}

char *words_date(int64_t wall_ms, bool with_time, char out[WORDS_SIZE])
{
    const struct tm local = local_time(wall_ms);
    if (with_time) {
        strftime(out, WORDS_SIZE, "%Y-%m-%d %H:%M:%S", &local);
    } else {
        strftime(out, WORDS_SIZE, "%Y-%m-%d", &local);
    }
    return out;
}

char *words_left(int64_t until_ms, int64_t now_ms, char out[WORDS_SIZE])
{
    const int minutes = (int)((MAX(until_ms - now_ms, 0) + MINUTE_MS - 1) / MINUTE_MS);
    const int hours = minutes / 60;
    if (hours >= 48) {
        return text_format(out, WORDS_SIZE, "%d d %d h", hours / 24, hours % 24);
    }
    if (hours > 0) {
        return text_format(out, WORDS_SIZE, "%d h %02d", hours, minutes % 60);
    }
    return text_format(out, WORDS_SIZE, "%d min", minutes);
}

char *words_string_path(const struct ups_view *row, const struct string *string,
                        char out[SENTENCE_SIZE])
{
    return strcmp(row->name, string->name) == 0
               ? text_copy(out, SENTENCE_SIZE, row->name)
               : text_format(out, SENTENCE_SIZE, "%s / %s", row->name, string->name);
}

static bool is_looking(const struct device *device)
{
    for (uint16_t i = 0; i < device->string_count; i++) {
        if (device->strings[i].presence == PRESENCE_PRESENT) {
            return false;
        }
    }
    return device->is_gateway;
}

const struct problem *words_reason(const struct snapshot *snapshot, const struct device *device,
                                   int64_t read_ms)
{
    static const struct problem looking = {"looking for strings", ""};
    static const struct problem waiting = {"waiting for the first reading", ""};
    static const struct problem silent = {"the device no longer reports it",
                                          "if it was removed on purpose, press F"};
    static const struct problem late = {"no new reading has come", "press d for diagnostics"};
    static const struct problem lost = {"the engine is lost", ""};

    if (problem_is_set(&snapshot->health.lost)) {
        return &lost;
    }
    if (problem_is_set(&device->contact.problem)) {
        return &device->contact.problem;
    }
    if (read_ms == NEVER) {
        return is_looking(device) ? &looking : &waiting;
    }
    return device->contact.answered_ms - read_ms > device->stale_after_ms ? &silent : &late;
}
