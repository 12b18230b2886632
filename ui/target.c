#include "ui/target.h"

#include "util/mem.h"

static void add(struct targets *targets, struct click_target target)
{
    targets->items =
        mem_reserve(targets->items, &targets->capacity, targets->count + 1, sizeof target);
    targets->items[targets->count++] = target;
}

void targets_add_item(struct targets *targets, struct rect area, int pane, int item)
{
    add(targets, (struct click_target){area, .pane = pane, .item = item});
}

void targets_add_key(struct targets *targets, struct rect area, int32_t key)
{
    add(targets, (struct click_target){area, key, .item = TARGET_NO_ITEM});
}

const struct click_target *targets_find(const struct targets *targets, int x, int y)
{
    for (size_t i = targets->count; i-- > 0;) {
        const struct rect area = targets->items[i].area;
        if (x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height) {
            return &targets->items[i];
        }
    }
    return NULL;
}
