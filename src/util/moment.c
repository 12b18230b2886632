#include "util/moment.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define DIGITS "0123456789"

static const char advice[] = "write it like 2026-03-02, 2026-03-02T14:30+01:00, 90min, 12h or 7d";

/* Exactly that many digits, which strptime does not insist on. */
static bool take_number(const char **at, size_t digits, int *number)
{
    if (strspn(*at, DIGITS) < digits) {
        return false;
    }
    for (*number = 0; digits > 0; digits--) {
        *number = 10 * *number + *(*at)++ - '0';
    }
    return true;
}

static bool take_one_of(const char **at, const char *characters)
{
    const bool is_there = **at != '\0' && strchr(characters, **at) != NULL;
    *at += is_there ? 1 : 0;
    return is_there;
}

static bool take_offset(const char **at, int64_t *offset_s)
{
    const int64_t sign = **at == '-' ? -1 : 1;
    int hours = 0;
    int minutes = 0;
    if (!take_one_of(at, "+-")) {
        take_one_of(at, "Zz");
        return true;
    }
    const bool is_read = take_number(at, 2, &hours) &&
                         ((!take_one_of(at, ":") && **at == '\0') || take_number(at, 2, &minutes));
    *offset_s = sign * (hours * 3600 + minutes * 60);
    return is_read && hours < 24 && minutes < 60;
}

static bool take_time(const char **at, struct tm *time, int64_t *offset_s)
{
    if (!take_number(at, 2, &time->tm_hour) || !take_one_of(at, ":") ||
        !take_number(at, 2, &time->tm_min)) {
        return false;
    }
    if (take_one_of(at, ":")) {
        if (!take_number(at, 2, &time->tm_sec)) {
            return false;
        }
        /* Nothing is kept finer than a second. */
        *at += take_one_of(at, ".,") ? strspn(*at, DIGITS) : 0;
    }
    return take_offset(at, offset_s);
}

static bool parse_date(const char *text, int64_t *wall_ms, struct problem *problem)
{
    const char *at = text;
    struct tm given = {0};
    int64_t offset_s = 0;
    if (!take_number(&at, 4, &given.tm_year) || !take_one_of(&at, "-") ||
        !take_number(&at, 2, &given.tm_mon) || !take_one_of(&at, "-") ||
        !take_number(&at, 2, &given.tm_mday) ||
        (take_one_of(&at, "Tt ") && !take_time(&at, &given, &offset_s)) || *at != '\0') {
        return problem_set(problem, advice, "\"%s\" is not a date, a time or an age", text);
    }
    given.tm_year -= 1900;
    given.tm_mon -= 1;
    /* timegm would take 30 February for a day in March. */
    struct tm meant = given;
    const int64_t seconds = timegm(&meant);
    if (meant.tm_mon != given.tm_mon || meant.tm_mday != given.tm_mday ||
        meant.tm_min != given.tm_min) {
        return problem_set(problem, "", "there is no such day or time as \"%s\"", text);
    }
    *wall_ms = MAX(seconds - offset_s, 0) * 1000;
    return true;
}

bool moment_parse(const char *text, int64_t now_wall_ms, int64_t *wall_ms, struct problem *problem)
{
    /* No "m": it could be minutes or months. */
    static const struct {
        const char *name;
        int64_t length_s;
    } units[] = {{"s", 1}, {"min", 60}, {"h", 3600}, {"d", 86400}, {"w", 604800}, {"y", 31536000}};
    if (strcmp(text, "now") == 0) {
        *wall_ms = now_wall_ms;
        return true;
    }
    const size_t digits = strspn(text, DIGITS);
    for (size_t i = 0; digits > 0 && i < COUNT_OF(units); i++) {
        if (strcmp(text + digits, units[i].name) == 0) {
            const int64_t count = strtoll(text, NULL, 10);
            const int64_t unit_ms = 1000 * units[i].length_s;
            *wall_ms = count > now_wall_ms / unit_ms ? 0 : now_wall_ms - count * unit_ms;
            return true;
        }
    }
    return parse_date(text, wall_ms, problem);
}
