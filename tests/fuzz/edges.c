#include "fuzz/edges.h"

#include <stdint.h>
#include <string.h>

#include "util/mem.h"

/* The linker names the two ends of the compiler's section. */
extern uint8_t counters[] __asm__("__start___sancov_cntrs");
extern uint8_t counters_end[] __asm__("__stop___sancov_cntrs");

static uint8_t *seen;
static uint8_t *saved;

static size_t count(void)
{
    return (uintptr_t)counters_end - (uintptr_t)counters;
}

/* Without checks on each byte, the compiler makes this a few vector instructions a line. */
__attribute__((no_sanitize("address", "undefined"))) bool edges_are_new(void)
{
    const size_t size = count();
    seen = seen != NULL ? seen : mem_new(size, 1);
    uint8_t *restrict known = seen;
    uint8_t news = 0;
    for (size_t i = 0; i < size; i++) {
        const uint8_t is_taken = counters[i] != 0;
        news |= is_taken & (uint8_t)~known[i];
        known[i] |= is_taken;
    }
    return news != 0;
}

void edges_save(void)
{
    saved = mem_assign(saved, counters, count(), 1);
}

void edges_restore(void)
{
    memcpy(counters, saved, count());
}
