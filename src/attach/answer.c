#include "attach/answer.h"

#include <stdlib.h>

#include "attach/code_snapshot.h"

/* Replies that can fail begin with a problem, which is empty after a success. */
static void begin_outcome(struct codec *reply, enum message_type type, bool is_done,
                          struct problem *problem)
{
    message_begin(reply, type);
    code_problem(reply, is_done ? &(struct problem){0} : problem);
}

static void answer_snapshot(const struct feed *feed, struct snapshot *scratch, struct codec *reply)
{
    struct tables tables = {0};
    feed->refresh(feed->context, scratch);
    message_begin(reply, MESSAGE_SNAPSHOT);
    code_snapshot(reply, &tables, scratch);
}

static void answer_order(const struct feed *feed, struct codec *request, struct codec *reply)
{
    struct order order = {0};
    uint64_t *serials = NULL;
    code_order(request, &order, &serials);
    if (codec_is_whole(request)) {
        struct problem problem;
        size_t changed = 0;
        begin_outcome(reply, MESSAGE_ORDER, feed->order(feed->context, &order, &changed, &problem),
                      &problem);
        code_below(reply, changed, UINT32_MAX);
    }
    free(serials);
}

static void answer_focus(const struct feed *feed, struct codec *request)
{
    uint16_t focus[2] = {0};
    CODE(request, focus);
    if (codec_is_whole(request)) {
        feed->focus(feed->context, focus[0], focus[1]);
    }
}

static void answer_journal(const struct feed *feed, struct codec *request, struct codec *reply)
{
    struct journal_query query = {0};
    code_journal_query(request, &query);
    if (codec_is_whole(request)) {
        struct journal_page page = {0};
        struct problem problem;
        begin_outcome(reply, MESSAGE_JOURNAL, feed->journal(feed->context, &query, &page, &problem),
                      &problem);
        code_journal_page(reply, &page);
        free(page.events);
    }
}

static void answer_inquiry(const struct feed *feed, struct codec *request, struct codec *reply)
{
    struct inquiry inquiry = {0};
    code_inquiry(request, &inquiry);
    if (codec_is_whole(request)) {
        struct rows rows = {0};
        struct problem problem;
        begin_outcome(reply, MESSAGE_INQUIRY,
                      feed->inquire(feed->context, &inquiry, &rows, &problem), &problem);
        code_rows(reply, inquiry.kind, &rows);
        free(rows.items);
    }
}

bool answer(const struct feed *feed, uint16_t type, struct codec *request, struct snapshot *scratch,
            struct codec *reply)
{
    codec_start_writing(reply);
    switch (type) {
    case MESSAGE_SNAPSHOT:
        answer_snapshot(feed, scratch, reply);
        break;
    case MESSAGE_ORDER:
        answer_order(feed, request, reply);
        break;
    case MESSAGE_FOCUS:
        answer_focus(feed, request);
        break;
    case MESSAGE_JOURNAL:
        answer_journal(feed, request, reply);
        break;
    case MESSAGE_INQUIRY:
        answer_inquiry(feed, request, reply);
        break;
    default:
        return false;
    }
    return codec_is_whole(request);
}
