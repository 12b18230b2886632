#include "drivers/plan.h"

#include "util/macros.h"

/* The first forbidden address from `from` on, or `end` if there is none before that. */
static uint32_t next_forbidden(const struct plan_rules *rules, uint32_t from, uint32_t end)
{
    for (size_t i = 0; i < rules->forbidden_count; i++) {
        if (rules->forbidden[i] >= from) {
            end = MIN(end, rules->forbidden[i]);
        }
    }
    return end;
}

static bool merge(const struct plan_rules *rules, struct planned_read *last, struct run piece)
{
    const uint32_t gap_start = (uint32_t)last->run.address + last->run.count;
    const uint32_t count = (uint32_t)piece.address + piece.count - last->run.address;
    if (!rules->may_merge || piece.address - gap_start > rules->max_gap ||
        count > rules->max_read ||
        next_forbidden(rules, gap_start, piece.address) < piece.address) {
        return false;
    }
    last->run.count = (uint16_t)count;
    last->run.is_optional &= piece.is_optional;
    last->is_merged = true;
    return true;
}

size_t plan_reads(const struct plan_rules *rules, const struct run *runs, size_t run_count,
                  struct planned_read reads[PLAN_MAX_READS])
{
    size_t count = 0;
    for (size_t i = 0; i < run_count; i++) {
        const uint32_t end = (uint32_t)runs[i].address + runs[i].count;
        for (uint32_t at = runs[i].address; at < end;) {
            const uint32_t stop = next_forbidden(rules, at, MIN(end, at + rules->max_read));
            if (stop == at) {
                at++;
                continue;
            }
            const struct run piece = {(uint16_t)at, (uint16_t)(stop - at), runs[i].is_optional};
            if (count == 0 || !merge(rules, &reads[count - 1], piece)) {
                if (count == PLAN_MAX_READS) {
                    return count;
                }
                reads[count++] = (struct planned_read){.run = piece};
            }
            at = stop;
        }
    }
    return count;
}
