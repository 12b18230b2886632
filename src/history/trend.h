/* The inquiries that read samples or frames. `database` is NULL where there is no history yet. */
#ifndef HISTORY_TREND_H
#define HISTORY_TREND_H

#include "history/archive.h"

void trend_of_series(struct database *database, const struct inquiry *inquiry, struct rows *rows);
void trend_of_discharge(struct database *database, const struct inquiry *inquiry,
                        struct rows *rows);
void trend_samples(struct database *database, const struct inquiry *inquiry, struct rows *rows);

#endif
