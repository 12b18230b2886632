/* Registers that were read together, looked up by address. */
#ifndef DRIVERS_BLOCK_H
#define DRIVERS_BLOCK_H

#include "drivers/plan.h"
#include "link/request.h"

enum {
    /* What block_word gives for a register that was not read. */
    NO_WORD = -1
};

struct block {
    struct {
        uint16_t address;
        uint16_t count;
        uint16_t words[REQUEST_MAX_WORDS];
    } spans[PLAN_MAX_READS];
    size_t count;
};

void block_add(struct block *block, uint16_t address, const uint16_t *words, uint16_t count);
int32_t block_word(const struct block *block, uint32_t address);
/* True if every one of these registers that was read holds `word`. */
bool block_is_all(const struct block *block, uint32_t address, uint32_t count, uint16_t word);
bool block_is_within(const struct block *block, uint32_t address, int32_t low, int32_t high);

#endif
