/* What an order is about to do, found by carrying it out on a copy. That can then be stored first.
 */
#ifndef STORE_REHEARSAL_H
#define STORE_REHEARSAL_H

#include "live/inbox.h"
#include "live/past.h"
#include "store/saved_layout.h"

/* Zeroed is empty. */
struct rehearsal {
    struct batch news;
    /* Of struct baseline_row. */
    struct rows baselines;
};

/* `layouts` has one for each device, and is changed as the order would change it. */
void rehearse(const struct snapshot *state, const struct order *order, struct saved_layout *layouts,
              struct rehearsal *rehearsal);
void rehearsal_free(struct rehearsal *rehearsal);

#endif
