#include "ui/screens/pager.h"

#include <stdlib.h>
#include <string.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    PAGE_EVENTS = 200,
    /* More is read once the selection is this near an end: the height of a tall terminal. */
    NEAR_EVENTS = 100,
    MOST_EVENTS = 3 * PAGE_EVENTS,
    FOLLOW_MS = 1000
};

static bool ask(struct pager *pager, const struct feed *feed, const struct journal_query *query,
                struct journal_page *page)
{
    struct problem problem = {0};
    const bool is_read = feed->journal(feed->context, query, page, &problem);
    pager->problem = is_read ? (struct problem){0} : problem;
    return is_read;
}

static void add_newer(struct pager *pager, const struct journal_page *page)
{
    const int added = (int)page->count;
    const bool follows = pager->at == 0 && !pager->has_newer;
    memmove(&pager->events[added], pager->events, (size_t)pager->count * sizeof *pager->events);
    for (int i = 0; i < added; i++) {
        pager->events[added - 1 - i] = page->events[i];
    }
    pager->has_newer = added == PAGE_EVENTS;
    /* Reading on from here would lag behind a storm. */
    pager->is_loaded = !follows || !pager->has_newer;
    pager->has_older |= pager->count + added > MOST_EVENTS;
    pager->count = MIN(pager->count + added, MOST_EVENTS);
    pager->at += follows ? 0 : added;
}

static void add_older(struct pager *pager, const struct journal_page *page)
{
    for (size_t i = 0; i < page->count; i++) {
        pager->events[pager->count++] = page->events[i];
    }
    pager->has_older = page->count == PAGE_EVENTS;
    const int dropped = pager->count - MOST_EVENTS;
    if (dropped > 0) {
        memmove(pager->events, &pager->events[dropped], MOST_EVENTS * sizeof *pager->events);
        pager->count = MOST_EVENTS;
        pager->at -= dropped;
        pager->has_newer = true;
        pager->searched_id = 0;
    }
}

static bool extend(struct pager *pager, const struct feed *feed, bool is_forward)
{
    struct journal_query query = {.is_forward = is_forward, .limit = PAGE_EVENTS};
    struct journal_page page = {0};
    text_copy(query.filter, sizeof query.filter, pager->filter);
    if (pager->count > 0) {
        query.from_id = pager->events[is_forward ? 0 : pager->count - 1].id;
    }
    query.from_id = is_forward ? MAX(query.from_id, pager->searched_id) : query.from_id;
    const bool is_read = ask(pager, feed, &query, &page);
    if (is_read) {
        pager->events = mem_reserve(pager->events, &pager->capacity,
                                    (size_t)pager->count + page.count, sizeof *pager->events);
        (is_forward ? add_newer : add_older)(pager, &page);
    }
    free(page.events);
    return is_read;
}

/* With a filter that little passes, following would search the whole journal again and again. */
static int64_t newest_id(struct pager *pager, const struct feed *feed)
{
    struct journal_page page = {0};
    const bool has_any =
        ask(pager, feed, &(struct journal_query){.limit = 1}, &page) && page.count > 0;
    const int64_t id = has_any ? page.events[0].id : 0;
    free(page.events);
    return id;
}

void pager_jump(struct pager *pager, const struct feed *feed, bool to_oldest, int64_t now_ms)
{
    pager->count = pager->at = 0;
    pager->has_newer = pager->has_older = false;
    pager->asked_ms = now_ms;
    pager->searched_id = to_oldest || pager->filter[0] == '\0' ? 0 : newest_id(pager, feed);
    pager->is_loaded = extend(pager, feed, to_oldest);
    pager->at = to_oldest ? MAX(pager->count - 1, 0) : 0;
}

void pager_update(struct pager *pager, const struct feed *feed, const char *filter, int64_t now_ms)
{
    /* Either way round, since an engine on a restarted machine has another clock. */
    const bool is_due = pager->asked_ms == NEVER || llabs(now_ms - pager->asked_ms) >= FOLLOW_MS;
    const bool may_page = pager->is_loaded && (is_due || !problem_is_set(&pager->problem));
    if (strcmp(filter, pager->filter) != 0 || (!pager->is_loaded && is_due)) {
        text_copy(pager->filter, sizeof pager->filter, filter);
        pager_jump(pager, feed, false, now_ms);
    } else if (may_page && pager->has_older && pager->at >= pager->count - NEAR_EVENTS) {
        pager->asked_ms = now_ms;
        extend(pager, feed, false);
    } else if (may_page && pager->at < NEAR_EVENTS && (is_due || pager->has_newer)) {
        pager->asked_ms = now_ms;
        extend(pager, feed, true);
    }
}

void pager_free(struct pager *pager)
{
    free(pager->events);
    *pager = (struct pager){0};
}
