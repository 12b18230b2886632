/* What `history` and `baseline --list` print. The caller checks the stream for write errors. */
#ifndef EXPORT_PAST_H
#define EXPORT_PAST_H

#include <stdio.h>

#include "live/feed.h"

/* Streams the samples of `scope` as CSV, and counts the rows. There, an empty device or a string
 * and UPS of 0 stand for all. */
bool export_history(const struct feed *feed, const struct model *model, const struct inquiry *scope,
                    FILE *out, size_t *count, struct problem *problem);
/* The answer to INQUIRY_BASELINES, for a person. */
void export_baselines(const struct model *model, const struct rows *rows, FILE *out);

#endif
