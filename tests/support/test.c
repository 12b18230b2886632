#include "support/test.h"

#include <stdlib.h>

#include "sim/random.h"

void wait_or_fail(int64_t deadline_ms, const char *condition, const char *file, int line)
{
    if (clock_now_ms() > deadline_ms) {
        fail_msg("%s:%d: gave up waiting for: %s", file, line, condition);
    }
    clock_sleep_ms(5);
}

uint32_t draw_below(uint64_t *key, uint32_t limit)
{
    return (uint32_t)sim_random((*key)++, 0, (int32_t)limit - 1);
}

void make_scratch_folder(char out[PATH_MAX])
{
    char pattern[] = "/tmp/batterytop-test-XXXXXX";
    assert_non_null(mkdtemp(pattern));
    assert_non_null(realpath(pattern, out));
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (strstr(text, part) == NULL) {
        fail_msg("%s:%d: \"%s\" is not in \"%s\"", file, line, part, text);
    }
}
