#include "ini/value.h"

#include <inttypes.h>
#include <string.h>

#include "ini/word.h"
#include "util/clock.h"
#include "util/number.h"
#include "util/text.h"

enum {
    /* With these, a number of days in milliseconds still fits 64 bits. */
    MAX_WHOLE = INT32_MAX,
    MAX_DECIMALS = 9,
    BOUND_SIZE = 32
};

/* The first name of each is the one that is written. */
static const struct {
    int64_t length_ms;
    const char *names[5];
} time_units[] = {{DAY_MS, {"d", "day", "days"}},
                  {HOUR_MS, {"h", "hr", "hour", "hours"}},
                  {MINUTE_MS, {"min", "mins", "minute", "minutes"}},
                  {1000, {"s", "sec", "secs", "second", "seconds"}},
                  {1, {"ms", "msec", "millisecond", "milliseconds"}}};

/* A number as it was typed. */
struct numeral {
    int64_t sign;
    int64_t whole;
    int64_t fraction;
    uint8_t decimals;
};

/* A hyphen, or what a word processor makes of one. NULL if `text` starts with none. */
static const char *after_dash(const char *text)
{
    static const char *const dashes[] = {"-", "\u2010", "\u2011", "\u2013", "\u2014", "\u2212"};
    const char *rest = NULL;
    for (size_t i = 0; i < COUNT_OF(dashes) && rest == NULL; i++) {
        rest = word_after(text, dashes[i]);
    }
    return rest;
}

/* Returns how many digits there were. A huge number ends up just past MAX_WHOLE. */
static size_t take_digits(const char **text, int64_t *number)
{
    const size_t count = strspn(*text, WORD_DIGITS);
    *number = 0;
    for (size_t i = 0; i < count; i++) {
        *number = MIN(*number * 10 + ((*text)[i] - '0'), (int64_t)MAX_WHOLE + 1);
    }
    *text += count;
    return count;
}

static bool take_numeral(const char **text, struct numeral *numeral)
{
    const char *after_minus = after_dash(*text);
    *numeral = (struct numeral){.sign = after_minus != NULL ? -1 : 1};
    *text = after_minus != NULL ? after_minus : *text + (**text == '+');
    const size_t digits = take_digits(text, &numeral->whole);
    if (**text != '.' && **text != ',') {
        return digits > 0;
    }
    ++*text;
    const size_t decimals = take_digits(text, &numeral->fraction);
    numeral->decimals = (uint8_t)decimals;
    return decimals > 0 && decimals <= MAX_DECIMALS;
}

char *ini_format_duration(char *out, size_t size, int64_t duration_ms)
{
    size_t i = duration_ms == 0 ? COUNT_OF(time_units) - 1 : 0;
    while (duration_ms % time_units[i].length_ms != 0) {
        i++;
    }
    return text_format(out, size, "%" PRId64 "%s", duration_ms / time_units[i].length_ms,
                       time_units[i].names[0]);
}

static char *format_bound(char out[BOUND_SIZE], const struct key *key, int32_t bound)
{
    if (key->type == KEY_DURATION) {
        return ini_format_duration(out, BOUND_SIZE, bound);
    }
    const uint8_t scale = key->type == KEY_DECIMAL ? 3 : 0;
    return text_decimal(out, BOUND_SIZE, bound, scale, bound % 1000 == 0 ? 0 : scale);
}

static bool refuse(const struct key *key, const char *text, const char *fault,
                   struct problem *problem)
{
    char low[BOUND_SIZE];
    char high[BOUND_SIZE];
    char advice[sizeof problem->advice];
    text_format(advice, sizeof advice, "it takes %s to %s", format_bound(low, key, key->min),
                format_bound(high, key, key->max));
    if (key->unit != NULL) {
        text_append(advice, sizeof advice, " %s%s", key->unit, key->can_be_off ? ", or off" : "");
    }
    return problem_set(problem, advice, "\"%s\" %s", text, fault);
}

/* Stores `numeral` times `unit`. */
static bool store_number(const struct key *key, const char *text, const struct numeral *numeral,
                         int64_t unit, int32_t *target, struct problem *problem)
{
    /* 3,200 and 3.200 are each 3200 to half the world. Only the range can rule that out. */
    if (numeral->decimals == 3 && numeral->whole > 0 && numeral->whole < 1000) {
        const int64_t grouped = numeral->sign * (numeral->whole * 1000 + numeral->fraction) * unit;
        if (grouped >= key->min && grouped <= key->max) {
            return problem_set(problem,
                               "write thousands with no separator, and a fraction with fewer or "
                               "more than three decimals",
                               "\"%s\" is ambiguous", text);
        }
    }
    const int64_t one = number_power10(numeral->decimals);
    if (numeral->fraction * unit % one != 0) {
        return refuse(key, text,
                      key->type == KEY_INTEGER ? "is not a whole number" : "has too many decimals",
                      problem);
    }
    const int64_t value = numeral->sign * (numeral->whole * unit + numeral->fraction * unit / one);
    if (numeral->whole > MAX_WHOLE || value < key->min || value > key->max) {
        return refuse(key, text, "is out of range", problem);
    }
    *target = (int32_t)value;
    return true;
}

/* Nothing, or the key's unit. Not every keyboard has the degree sign. */
static bool is_unit_of(const struct key *key, const char *text)
{
    const char *plain = key->unit != NULL ? word_after(key->unit, "°") : NULL;
    text += strspn(text, " ");
    return *text == '\0' || (key->unit != NULL && word_equal(text, key->unit)) ||
           (plain != NULL && word_equal(text, plain));
}

static bool parse_number(const struct key *key, const char *text, int32_t *target,
                         struct problem *problem)
{
    if (key->can_be_off && word_equal(text, "off")) {
        *target = KEY_OFF;
        return true;
    }
    const char *rest = text;
    struct numeral numeral;
    if (!take_numeral(&rest, &numeral) || !is_unit_of(key, rest)) {
        return refuse(key, text, "is not a number", problem);
    }
    return store_number(key, text, &numeral, key->type == KEY_DECIMAL ? 1000 : 1, target, problem);
}

static int64_t find_unit_ms(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(time_units); i++) {
        for (size_t j = 0; j < COUNT_OF(time_units[i].names); j++) {
            if (time_units[i].names[j] != NULL && word_equal(name, time_units[i].names[j])) {
                return time_units[i].length_ms;
            }
        }
    }
    return 0;
}

static bool parse_duration(const struct key *key, const char *text, int32_t *target,
                           struct problem *problem)
{
    static const char advice[] = "write it like 250ms, 2s, 5min or 1h";
    const char *rest = text;
    struct numeral numeral;
    if (!take_numeral(&rest, &numeral)) {
        return problem_set(problem, advice, "\"%s\" is not a duration", text);
    }
    rest += strspn(rest, " ");
    /* Zero is the same in every unit. */
    const int64_t unit_ms = strcmp(text, "0") == 0 ? 1 : find_unit_ms(rest);
    if (unit_ms == 0) {
        return problem_set(problem, advice, "\"%s\" has no %sunit", text,
                           *rest == '\0' ? "" : "known ");
    }
    return store_number(key, text, &numeral, unit_ms, target, problem);
}

static bool parse_numbers(const struct key *key, const char *text, struct number_set *target,
                          struct problem *problem)
{
    struct number_set set = {0};
    const char *rest = text;
    do {
        int64_t first = 0;
        bool is_good = take_digits(&rest, &first) > 0;
        int64_t last = first;
        const char *range_end = after_dash(rest + strspn(rest, " "));
        if (range_end != NULL) {
            rest = range_end + strspn(range_end, " ");
            is_good = is_good && take_digits(&rest, &last) > 0 && first <= last;
        }
        if (!is_good) {
            return problem_set(problem, "write it like 1-4, 7", "\"%s\" is not a list of numbers",
                               text);
        }
        if (first < key->min || last > key->max) {
            return refuse(key, text, "is out of range", problem);
        }
        for (int64_t number = first; number <= last; number++) {
            number_set_add(&set, (uint32_t)number);
        }
        rest += strspn(rest, ",; ");
    } while (*rest != '\0');
    *target = set;
    return true;
}

static bool parse_switch(const char *text, bool *target, struct problem *problem)
{
    static const char *const words[] = {"no", "yes", "off", "on", "false", "true", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (word_equal(text, words[i])) {
            *target = i % 2 == 1;
            return true;
        }
    }
    return problem_set(problem, "", "\"%s\" is not yes or no", text);
}

static bool parse_choice(const struct key *key, const char *text, int32_t *target,
                         struct problem *problem)
{
    for (int32_t i = 0; key->choices[i] != NULL; i++) {
        if (word_equal(text, key->choices[i])) {
            *target = i;
            return true;
        }
    }
    char choices[sizeof problem->what];
    return problem_set(problem, "", "\"%s\" is not %s", text,
                       word_list(choices, sizeof choices, key->choices));
}

static bool parse_text(const struct key *key, const char *text, char *target,
                       struct problem *problem)
{
    if (strlen(text) >= (size_t)key->max) {
        return problem_set(problem, "", "the text is longer than %d bytes", key->max - 1);
    }
    text_copy(target, (size_t)key->max, text);
    return true;
}

bool ini_parse_value(const struct key *key, const char *text, void *target, struct problem *problem)
{
    if (!text_is_plain(text)) {
        return problem_set(problem, "retype it", "\"%s\" holds a control character", text);
    }
    switch (key->type) {
    case KEY_TEXT:
        return parse_text(key, text, target, problem);
    case KEY_INTEGER:
    case KEY_DECIMAL:
        return parse_number(key, text, target, problem);
    case KEY_DURATION:
        return parse_duration(key, text, target, problem);
    case KEY_SWITCH:
        return parse_switch(text, target, problem);
    case KEY_CHOICE:
        return parse_choice(key, text, target, problem);
    case KEY_NUMBERS:
        return parse_numbers(key, text, target, problem);
    case KEY_CUSTOM:
        break;
    }
    return key->parse(text, target, problem);
}
