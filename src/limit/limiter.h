/* Applies one device's limits as its readings land. What it remembers lies outside the model, and
 * belongs to the device's poller. A device without limits has a NULL limiter, which all of these
 * functions accept. */
#ifndef LIMIT_LIMITER_H
#define LIMIT_LIMITER_H

#include "alarm/watch.h"
#include "limit/limits.h"

struct limiter;

/* NULL if `limits` is, which must otherwise outlast it. With `skips_delays`, for a single whole
 * reading, a breach counts as soon as it is read again. */
struct limiter *limiter_new(const struct limits *limits, bool skips_delays);
void limiter_free(struct limiter *limiter);

/* Each takes what has just been stored in the model. */
void limiter_take_string(struct limiter *limiter, const struct watch *watch,
                         const struct string *string);
void limiter_take_cell(struct limiter *limiter, const struct watch *watch,
                       const struct string *string, uint16_t number);
void limiter_take_sensors(struct limiter *limiter, const struct watch *watch,
                          const struct string *string, uint16_t first, size_t count);

/* Clears the alarms of limits that are no longer set. */
void limiter_retire(const struct limiter *limiter, const struct watch *watch);
/* Ends a single whole reading: judges what would wait for each string's next one. True if some
 * alarm has had to wait for a second reading. */
bool limiter_conclude(struct limiter *limiter, const struct watch *watch);

#endif
