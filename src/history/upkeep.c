#include "history/upkeep.h"

#include "history/discharges.h"

enum {
    MINUTE_DAYS = 3,
    HOUR_DAYS = 400,
    /* The write-ahead log counts against the cap. */
    LOG_BYTES = 5000000,
    /* At the cap, the frames of discharges may hold one part in this many. */
    FRAME_SHARE = 3
};

bool upkeep_roll_up(struct database *database, int64_t wall_ms)
{
    return archive_roll_up(database, TIER_HOUR, wall_ms) ||
           archive_roll_up(database, TIER_DAY, wall_ms);
}

bool upkeep_age(struct database *database, int64_t wall_ms)
{
    const int64_t day_ms = tier_step_ms[TIER_DAY];
    uint32_t hours = 0;
    while (hours < 24 &&
           archive_drop_oldest(database, TIER_MINUTE, wall_ms - MINUTE_DAYS * day_ms)) {
        hours++;
    }
    return archive_drop_oldest(database, TIER_HOUR, wall_ms - HOUR_DAYS * day_ms) || hours > 0;
}

bool upkeep_fit(struct database *database, int64_t cap_bytes, int64_t wall_ms)
{
    const int64_t page_bytes = database_number(database, "PRAGMA page_size", NULL, 0);
    const int64_t file_bytes = page_bytes * database_number(database, "PRAGMA page_count", NULL, 0);
    const int64_t room_bytes = cap_bytes - cap_bytes / 50 - LOG_BYTES;
    if (file_bytes <= room_bytes) {
        return false;
    }
    if (database_number(database, "PRAGMA freelist_count", NULL, 0) > 0) {
        database_run(database, "PRAGMA incremental_vacuum(256)", NULL);
        return page_bytes * database_number(database, "PRAGMA page_count", NULL, 0) < file_bytes;
    }
    /* What says least for its size goes first, and what is recent last. */
    const int64_t day_ms = tier_step_ms[TIER_DAY];
    return (discharges_frame_bytes(database) > room_bytes / FRAME_SHARE &&
            discharges_drop_frames(database)) ||
           archive_drop_oldest(database, TIER_MINUTE, wall_ms - day_ms) ||
           archive_drop_oldest(database, TIER_HOUR, wall_ms - 7 * day_ms) ||
           archive_drop_oldest(database, TIER_MINUTE, wall_ms) ||
           archive_drop_oldest(database, TIER_HOUR, wall_ms) ||
           archive_drop_oldest(database, TIER_DAY, wall_ms) || discharges_drop_frames(database);
}
