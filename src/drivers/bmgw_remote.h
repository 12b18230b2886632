/* What the BM-GW driver does differently where the gateway is another batterytop's slave. */
#ifndef DRIVERS_BMGW_REMOTE_H
#define DRIVERS_BMGW_REMOTE_H

#include "drivers/session.h"

enum {
    /* A cell's registers, with its voltage once more as a long. */
    REMOTE_CELL_SIZE = 12
};

/* What is remembered of one unit. Zeroed is nothing. */
struct remote_unit {
    int64_t taken_ms;
    int32_t active;
    int32_t unacked;
    enum severity severity;
    /* The remote site has never read it, and alarms about that. */
    bool is_dark;
};

enum remote_news {
    REMOTE_ABSENT,
    /* It is there, but its values must not be published. */
    REMOTE_STALE,
    REMOTE_SEEN_BEFORE,
    REMOTE_NEW
};

bool remote_is_known(const struct session *session);
/* Looks at a cell's registers for the long that only a batterytop has, and for its word order.
 * True if what that shows outdates earlier readings. */
bool remote_study_cell(struct session *session, const struct block *block, uint16_t address);

/* These two read the unit that the session aims at. */
enum outcome remote_read_unit(struct session *session, struct block *block, enum remote_news *news);
bool remote_is_fresh(struct session *session);

/* Adds what a BM-GW does not have to a reading that was decoded as one's. */
void remote_complete_string(struct session *session, const struct block *block,
                            struct reading *reading);
void remote_complete_ups(struct session *session, const struct block *block,
                         struct reading *reading);
/* False for a cell that the remote site has no fresh reading of. */
bool remote_complete_cell(const struct session *session, const struct block *block,
                          uint16_t address, struct cell *cell);

#endif
