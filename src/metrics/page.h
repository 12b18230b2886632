/* The text of one scrape, in Prometheus's exposition format. It is made as it is read, a string at
 * a time, so a large site's megabytes never lie in memory. */
#ifndef METRICS_PAGE_H
#define METRICS_PAGE_H

#include "live/snapshot.h"

struct page;

/* Takes over the snapshot's memory and leaves it empty. */
struct page *page_new(struct snapshot *snapshot, bool has_cells);
/* Returns how many bytes it gave; 0 at the end. */
size_t page_read(struct page *page, char *out, size_t size);
void page_free(struct page *page);

#endif
