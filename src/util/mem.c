#include "util/mem.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/clock.h"
#include "util/macros.h"

enum {
    GIVE_BACK_MS = 5000,
    LARGE_BYTES = 128 << 10
};

static void *checked(void *memory)
{
    if (memory == NULL) {
        fputs("batterytop: out of memory\n", stderr);
        abort();
    }
    return memory;
}

static void *reallocate(void *items, size_t count, size_t item_size)
{
    return checked(reallocarray(items, MAX(count, 1), MAX(item_size, 1)));
}

void *mem_new(size_t count, size_t item_size)
{
    return checked(calloc(MAX(count, 1), MAX(item_size, 1)));
}

void *mem_resize(void *items, size_t old_count, size_t new_count, size_t item_size)
{
    char *resized = reallocate(items, new_count, item_size);
    if (new_count > old_count) {
        memset(resized + old_count * item_size, 0, (new_count - old_count) * item_size);
    }
    return resized;
}

void *mem_reserve(void *items, size_t *capacity, size_t count, size_t item_size)
{
    if (items != NULL && count <= *capacity) {
        return items;
    }
    const size_t old_capacity = *capacity;
    *capacity = MAX(count, 2 * old_capacity);
    return mem_resize(items, old_capacity, *capacity, item_size);
}

void *mem_assign(void *items, const void *source, size_t count, size_t item_size)
{
    void *copy = reallocate(items, count, item_size);
    if (count > 0) {
        memcpy(copy, source, count * item_size);
    }
    return copy;
}

char *mem_strdup(const char *text)
{
    return checked(strdup(text));
}

void mem_tune(void)
{
#ifdef __GLIBC__
    /* Each attached client and each reload brings new threads. With heaps of their own, what they
     * free would stay resident many times over. */
    mallopt(M_ARENA_MAX, 1);
    /* Large buffers stay out of the heap, where small blocks would settle in the holes they leave.
     */
    mallopt(M_MMAP_THRESHOLD, LARGE_BYTES);
    /* Left to mem_give_back, or each refresh would shrink the heap and grow it again. */
    mallopt(M_TRIM_THRESHOLD, -1);
#endif
}

void mem_give_back(int64_t *due_ms)
{
    const int64_t now_ms = clock_now_ms();
    if (now_ms >= *due_ms) {
        *due_ms = now_ms + GIVE_BACK_MS;
#ifdef __GLIBC__
        malloc_trim(0);
#endif
    }
}
