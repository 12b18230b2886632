/* Resistance baselines. A new one takes over from a cell's last, which is kept. */
#ifndef STORE_SAVED_BASELINES_H
#define STORE_SAVED_BASELINES_H

#include "live/past.h"
#include "live/snapshot.h"
#include "store/database.h"

/* Lists, as struct baseline_row, the fresh resistances that an order asks to keep. */
void baselines_pick(const struct snapshot *state, const struct order *order, struct rows *rows);
void baselines_apply(struct model *model, const struct rows *rows);

void saved_baselines_put(struct database *database, const char *device,
                         const struct baseline_row *row);
void saved_baselines_load(struct database *database, struct device *device);

#endif
