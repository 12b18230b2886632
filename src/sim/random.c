#include "sim/random.h"

/* SplitMix64. The C library's generators need a state, and give like numbers for like seeds. */
int32_t sim_random(uint64_t key, int32_t low, int32_t high)
{
    uint64_t mixed = (key + 1) * UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return low + (int32_t)((mixed ^ mixed >> 31) % (uint64_t)(high - low + 1));
}
