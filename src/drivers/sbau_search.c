/* Finds an SBAU's clusters. Every page is tried, since the stack's count drops when one trips. */
#include "drivers/sbau.h"

enum {
    /* After this many in a row, silence is how the unit says that it has no such pages. */
    MAX_SILENT_PAGES = 3
};

uint16_t sbau_stand_in_index(const struct session *session)
{
    uint16_t index = 1;
    while (!session_wants_string(session, index)) {
        index++;
    }
    return index;
}

bool sbau_has_cluster(const struct session *session, uint32_t index)
{
    const struct sbau *self = session->state;
    return !self->is_stack_alone &&
           session->device->strings[index - 1].presence == PRESENCE_PRESENT;
}

static int32_t count_found(const struct device *device)
{
    int32_t found = 0;
    for (uint16_t i = 0; i < device->string_count; i++) {
        const struct string *string = &device->strings[i];
        /* One that is only remembered has cells, and no details yet. A stand-in has neither. */
        found += string->cell_count > 0 ||
                 details_find(&string->reading.details, "cluster_number") != NULL;
    }
    return found;
}

/* Whether a string must be there, by sites.ini or the stack's count, even if it was not found. */
static bool is_expected(const struct session *session, uint16_t index, int32_t found)
{
    const struct sbau *self = session->state;
    const int32_t counted = block_word(&self->stack, SBAU_CLUSTER_COUNT);
    if (self->is_stack_alone) {
        return index == sbau_stand_in_index(session);
    }
    if (session->device->strings[index - 1].presence != PRESENCE_UNKNOWN) {
        return false;
    }
    return number_set_is_empty(&session->settings->strings) ? index <= counted && found < counted
                                                            : session_wants_string(session, index);
}

static enum step conclude(struct session *session)
{
    struct sbau *self = session->state;
    const int32_t found = count_found(session->device);
    const bool needs_stand_in = !self->is_searched && found == 0;
    self->is_stack_alone = found == 0;
    self->is_searched = true;
    for (uint16_t index = 1; index <= session->device->string_count; index++) {
        publish_string_presence(&session->publisher, index,
                                is_expected(session, index, found) ? PRESENCE_PRESENT
                                                                   : PRESENCE_ABSENT);
    }
    details_set_text(&session->detected, "pages", found > 0 ? "stack and clusters" : "stack alone");
    return needs_stand_in ? STEP_REREAD : STEP_DONE;
}

/* False unless the unit says, one way or the other, whether it has that cluster. */
static bool ask_for(struct session *session, uint16_t index)
{
    struct sbau *self = session->state;
    bool is_there = false;
    session->is_searching = true;
    const enum outcome outcome = sbau_read_cluster(session, index, &is_there);
    session->is_searching = false;
    self->is_stack_alone &= !is_there;
    /* The only refusal that a search does not expect is "busy". */
    return outcome == OUTCOME_OK ||
           (outcome == OUTCOME_REFUSED && session->log.outcome == OUTCOME_OK);
}

static enum step look(struct session *session, uint16_t index, uint32_t *cursor)
{
    struct sbau *self = session->state;
    bool has_answered = ask_for(session, index);
    if (!has_answered && !self->is_searched) {
        /* Silence means something only from a unit that answers in between. */
        if (!sbau_read_stack(session)) {
            return STEP_FAILED;
        }
        has_answered = ask_for(session, index);
    }
    if (has_answered) {
        self->silent_pages = 0;
    } else if (session->log.outcome != OUTCOME_NO_LINK &&
               (++self->silent_pages == MAX_SILENT_PAGES ||
                index > block_word(&self->stack, SBAU_CLUSTER_COUNT))) {
        *cursor = SBAU_MAX_CLUSTERS;
    }
    return STEP_MORE;
}

enum step sbau_search(struct session *session, uint32_t *cursor)
{
    struct sbau *self = session->state;
    if (*cursor == 0) {
        self->silent_pages = 0;
    }
    if (!self->has_stack && !sbau_read_stack(session)) {
        return STEP_FAILED;
    }
    while (*cursor < session->device->string_count) {
        const uint16_t index = (uint16_t)++(*cursor);
        const bool is_known = self->is_searched && sbau_has_cluster(session, index);
        if (session_wants_string(session, index) && !is_known) {
            return look(session, index, cursor);
        }
    }
    return conclude(session);
}
