#include "drivers/block.h"

#include <string.h>

void block_add(struct block *block, uint16_t address, const uint16_t *words, uint16_t count)
{
    block->spans[block->count].address = address;
    block->spans[block->count].count = count;
    memcpy(block->spans[block->count].words, words, count * sizeof *words);
    block->count++;
}

int32_t block_word(const struct block *block, uint32_t address)
{
    for (size_t i = 0; i < block->count; i++) {
        const uint32_t first = block->spans[i].address;
        if (address >= first && address - first < block->spans[i].count) {
            return block->spans[i].words[address - first];
        }
    }
    return NO_WORD;
}

bool block_is_all(const struct block *block, uint32_t address, uint32_t count, uint16_t word)
{
    for (uint32_t i = 0; i < count; i++) {
        const int32_t found = block_word(block, address + i);
        if (found != NO_WORD && found != word) {
            return false;
        }
    }
    return true;
}

bool block_is_within(const struct block *block, uint32_t address, int32_t low, int32_t high)
{
    const int32_t word = block_word(block, address);
    return word >= low && word <= high;
}
