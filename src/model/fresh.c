#include "model/fresh.h"

static bool is_within(int64_t then_ms, int64_t now_ms, int64_t limit_ms)
{
    return then_ms != NEVER && now_ms - then_ms <= limit_ms;
}

bool device_is_online(const struct device *device, int64_t now_ms)
{
    return is_within(device->contact.answered_ms, now_ms, device->stale_after_ms);
}

bool reading_is_fresh(const struct device *device, const struct reading *reading, int64_t now_ms)
{
    return is_within(reading->read_ms, now_ms, device->stale_after_ms);
}

int64_t cell_stale_after_ms(const struct device *device)
{
    /* A cell waits for the rest of one sweep and part of the next, which may be slower. */
    return device->stale_after_ms + 2 * device->contact.sweep_ms;
}

bool cell_is_fresh(const struct device *device, const struct string *string, int64_t read_ms,
                   int64_t now_ms)
{
    return reading_is_fresh(device, &string->reading, now_ms) &&
           is_within(read_ms, now_ms, cell_stale_after_ms(device));
}
