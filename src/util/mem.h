/* Allocation that ends the process on failure: a monitor that limps on would show old data. */
#ifndef UTIL_MEM_H
#define UTIL_MEM_H

#include <stddef.h>
#include <stdint.h>

/* Zeroed; never NULL, even for no items. */
void *mem_new(size_t count, size_t item_size) __attribute__((returns_nonnull));
/* Changes an array's length; added items are zeroed. */
void *mem_resize(void *items, size_t old_count, size_t new_count, size_t item_size)
    __attribute__((returns_nonnull));
/* Makes room for `count` items, growing `*capacity` in large steps. */
void *mem_reserve(void *items, size_t *capacity, size_t count, size_t item_size)
    __attribute__((returns_nonnull));
/* Reuses `items` for a copy of `source`, which may be NULL when `count` is 0. */
void *mem_assign(void *items, const void *source, size_t count, size_t item_size)
    __attribute__((returns_nonnull));
char *mem_strdup(const char *text) __attribute__((returns_nonnull));

/* Sets the allocator up for a process that stays small for months. Before any thread starts. */
void mem_tune(void);
/* The C library keeps what is freed, so resident memory would only ever rise, with each new peak.
 * For the loops that run for months: hands free pages back every few seconds. `*due_ms` starts at
 * 0. */
void mem_give_back(int64_t *due_ms);

#endif
