#include "support/test.h"

#include "util/moment.h"

/* 2026-12-20T03:14:07Z. The other figures are from `date -u -d TEXT +%s`. */
#define NOW_S INT64_C(1797736447)

TEST(dates_times_and_ages_are_read)
{
    static const struct {
        const char *text;
        int64_t seconds;
    } cases[] = {
        {"2026-03-02", 1772409600},
        {"2026-03-02T14:30", 1772461800},
        {"2026-03-02 14:30:05", 1772461805},
        {"2026-03-02T14:30:05Z", 1772461805},
        {"2026-03-02T14:30:05.250Z", 1772461805},
        {"2026-03-02T14:30+01:00", 1772458200},
        {"2026-03-02T14:30+01", 1772458200},
        {"2026-03-02T14:30:00-0330", 1772474400},
        {"2024-02-29", 1709164800},
        {"2040-01-01", 2208988800},
        {"1960-01-01", 0},
        {"now", NOW_S},
        {"45s", NOW_S - 45},
        {"90min", NOW_S - 5400},
        {"12h", NOW_S - 43200},
        {"7d", NOW_S - 604800},
        {"2w", NOW_S - 1209600},
        {"1y", NOW_S - 31536000},
        {"99999999999999999999999d", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct problem problem;
        int64_t wall_ms = -1;
        assert_true(moment_parse(cases[i].text, 1000 * NOW_S, &wall_ms, &problem));
        assert_int_equal(wall_ms, 1000 * cases[i].seconds);
    }
}

static void check_refused(const char *const *texts, const char *cause)
{
    for (; *texts != NULL; texts++) {
        struct problem problem;
        int64_t wall_ms = 0;
        assert_false(moment_parse(*texts, 1000 * NOW_S, &wall_ms, &problem));
        assert_contains(problem.what, cause);
        assert_contains(problem.what, *texts);
    }
}

TEST(what_is_ambiguous_is_refused)
{
    check_refused((const char *[]){"", "7", "d", "3m", "-7d", "1.5d", "7dx", "yesterday",
                                   "02/03/2026", "2026-3-2", "2026-03", "2026-03-021",
                                   "2026-03-02T", "2026-03-02T14", "2026-03-02T14:30 CET",
                                   "2026-03-02T14:30+",
                                   "2026-03-02T14:30+01:", "2026-03-02T14:30+25:00", NULL},
                  "is not a date");
}

TEST(what_the_calendar_lacks_is_refused)
{
    check_refused((const char *[]){"2026-02-29", "2026-04-31", "2026-13-01", "2026-00-10",
                                   "2026-03-00", "2026-03-02T24:00", "2026-03-02T12:60",
                                   "2026-03-02T12:00:61", NULL},
                  "no such day or time");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dates_times_and_ages_are_read),
        cmocka_unit_test(what_is_ambiguous_is_refused),
        cmocka_unit_test(what_the_calendar_lacks_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
