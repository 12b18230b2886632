#include "drivers/session.h"

#include <modbus.h>
#include <stdlib.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    MAX_FORBIDDEN = 16,
    /* Even, so that a run of longs is cut between two of them. */
    SHORT_READ = 60
};

void session_init(struct session *session, const struct driver *driver,
                  const struct device_settings *settings, struct link *link,
                  struct publisher publisher)
{
    *session = (struct session){
        .driver = driver,
        .settings = settings,
        .link = link,
        .publisher = publisher,
        .device = publisher_device(&publisher),
        .state = mem_new(1, driver->state_size),
    };
    session_begin_step(session);
}

void session_free(struct session *session)
{
    details_free(&session->detected);
    details_free(&session->impossible);
    reading_free(&session->reading);
    free(session->state);
}

static uint16_t on_wire(const struct session *session, uint16_t address)
{
    return (uint16_t)MAX(address + session->settings->address_offset, 0);
}

void session_begin_step(struct session *session)
{
    session->target = (struct target){
        .unit = (uint8_t)session->settings->unit,
        .function = session->driver->function,
        .timeout_ms = session->settings->timeout_ms,
        .gap_ms = session->driver->gap_ms,
        .sync_function = session->driver->function,
        .sync_address = on_wire(session, session->driver->sync_address),
    };
    session->is_searching = false;
    session->log = (struct step_log){0};
}

static void remember(struct session *session, const struct problem *problem)
{
    session->last_problem = *problem;
    session->last_problem_ms = clock_now_ms();
}

void session_complain(struct session *session, const char *advice, const char *format, ...)
{
    struct problem *problem = &session->log.problem;
    va_list arguments;
    va_start(arguments, format);
    problem_vset(problem, advice, format, arguments);
    va_end(arguments);
    remember(session, problem);
}

bool session_finds_blank(struct session *session, const struct block *block, uint32_t address,
                         uint32_t count)
{
    if (!block_is_all(block, address, count, 0)) {
        return false;
    }
    session->log.answers = 0;
    session_complain(session, "check `driver` and `unit`, or let the device finish starting",
                     "unit %u reads as all zeros", session->target.unit);
    return true;
}

/* The device says that it has no such register or unit, as opposed to being busy or failing. */
static bool is_lasting_refusal(const struct reply *reply)
{
    return reply->result == RESULT_EXCEPTION &&
           (reply->exception <= MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE ||
            reply->exception == MODBUS_EXCEPTION_GATEWAY_PATH);
}

/* How a unit or page that is not there may show itself. */
static bool is_expected(const struct session *session, const struct reply *reply)
{
    const bool is_busy = reply->exception == MODBUS_EXCEPTION_ACKNOWLEDGE ||
                         reply->exception == MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY;
    return session->is_searching &&
           (reply->result == RESULT_TIMEOUT || (reply->result == RESULT_EXCEPTION && !is_busy));
}

/* The device is busy or has failed, which may pass. */
static bool is_passing_refusal(const struct reply *reply)
{
    return reply->result == RESULT_EXCEPTION && !is_lasting_refusal(reply) &&
           reply->exception != MODBUS_EXCEPTION_GATEWAY_TARGET;
}

static void count(struct session *session, const struct reply *reply)
{
    struct traffic *traffic = &session->traffic;
    session->log.requests++;
    if (reply->result == RESULT_DOWN) {
        return;
    }
    traffic->requests++;
    /* Looking for absent units would make a healthy device seem faulty. */
    if (!is_expected(session, reply) || traffic->results[RESULT_OK] == 0) {
        traffic->results[reply->result]++;
    }
    if (reply->result == RESULT_OK || reply->result == RESULT_EXCEPTION) {
        traffic->reply_us += (reply->took_us - traffic->reply_us) / (traffic->reply_us > 0 ? 8 : 1);
        traffic->slowest_reply_us = MAX(traffic->slowest_reply_us, reply->took_us);
    }
    session->log.answers += reply->result == RESULT_OK ? 1 : 0;
}

static enum outcome conclude(struct session *session, const struct reply *reply)
{
    if (reply->result == RESULT_OK) {
        return OUTCOME_OK;
    }
    enum outcome outcome = reply->result == RESULT_DOWN ? OUTCOME_NO_LINK : OUTCOME_SILENT;
    if (reply->result == RESULT_EXCEPTION) {
        outcome = OUTCOME_REFUSED;
        session->exception = reply->exception;
    }
    if (!is_expected(session, reply)) {
        session->log.outcome = MAX(session->log.outcome, outcome);
        session->log.problem = reply->problem;
        remember(session, &reply->problem);
    }
    return outcome;
}

/* One missed reply must cost nothing, so a failure that may pass is tried once more. */
static void read_run(struct session *session, struct run run, struct reply *reply)
{
    for (uint8_t tries = session->is_down ? 1 : 2; tries > 0; tries--) {
        link_read(session->link, &session->target, run.address, run.count, reply);
        count(session, reply);
        if (reply->result == RESULT_OK || reply->result == RESULT_DOWN ||
            is_lasting_refusal(reply) ||
            (is_expected(session, reply) && !is_passing_refusal(reply))) {
            return;
        }
        if (!is_expected(session, reply)) {
            remember(session, &reply->problem);
        }
    }
}

static size_t list_forbidden(const struct session *session, uint16_t addresses[MAX_FORBIDDEN])
{
    size_t count = 0;
    for (const struct driver *const *driver = drivers; *driver != NULL; driver++) {
        if (*driver != session->driver && !session->is_probing) {
            continue;
        }
        for (size_t i = 0; i < (*driver)->forbidden_count && count < MAX_FORBIDDEN; i++) {
            if ((*driver)->forbidden[i].function == session->target.function) {
                addresses[count++] = on_wire(session, (*driver)->forbidden[i].address);
            }
        }
    }
    return count;
}

/* Stops at the first read that fails and matters. Returns true if the device refused it, and more
 * caution might cure that. */
static bool read_plan(struct session *session, const struct run *runs, size_t run_count,
                      enum caution caution, struct block *block, struct reply *reply)
{
    const int32_t offset = session->settings->address_offset;
    struct run shifted[PLAN_MAX_READS];
    run_count = MIN(run_count, PLAN_MAX_READS);
    for (size_t i = 0; i < run_count; i++) {
        shifted[i] = runs[i];
        shifted[i].address = on_wire(session, runs[i].address);
    }
    uint16_t forbidden[MAX_FORBIDDEN];
    const struct plan_rules rules = {
        .max_read = caution == CAUTION_SHORT_READS ? SHORT_READ : session->driver->max_read,
        .may_merge = caution == CAUTION_NONE,
        .max_gap = link_request_cost_words(session->link, &session->target),
        .forbidden = forbidden,
        .forbidden_count = list_forbidden(session, forbidden),
    };
    struct planned_read reads[PLAN_MAX_READS];
    const size_t read_count = plan_reads(&rules, shifted, run_count, reads);

    block->count = 0;
    for (size_t i = 0; i < read_count; i++) {
        const struct run run = reads[i].run;
        read_run(session, run, reply);
        if (reply->result == RESULT_OK) {
            block_add(block, (uint16_t)(run.address - offset), reply->words, run.count);
            continue;
        }
        if (!is_lasting_refusal(reply)) {
            return false;
        }
        const bool is_too_long =
            run.count > SHORT_READ && reply->exception == MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE;
        if (reads[i].is_merged || is_too_long || !run.is_optional) {
            return reads[i].is_merged || is_too_long;
        }
    }
    reply->result = RESULT_OK;
    return false;
}

enum outcome session_read(struct session *session, const struct run *runs, size_t count,
                          struct block *block)
{
    struct reply reply = {0};
    enum caution caution = session->caution;
    while (read_plan(session, runs, count, caution, block, &reply)) {
        caution++;
    }
    /* If the device refuses all the same, the way of asking was not the trouble. */
    if (reply.result == RESULT_OK) {
        session->caution = caution;
    }
    return conclude(session, &reply);
}

enum outcome session_select_page(struct session *session, uint16_t address, uint16_t page)
{
    if (session->is_probing) {
        return OUTCOME_REFUSED;
    }
    struct reply reply = {0};
    uint8_t tries = 2;
    do {
        link_write(session->link, &session->target, on_wire(session, address), page, &reply);
        count(session, &reply);
    } while (--tries > 0 && is_passing_refusal(&reply));
    return conclude(session, &reply);
}

struct reading *session_new_reading(struct session *session)
{
    reading_reset(&session->reading);
    return &session->reading;
}

bool session_wants_string(const struct session *session, uint16_t index)
{
    const struct number_set *stated = &session->settings->strings;
    return number_set_is_empty(stated) || number_set_has(stated, index);
}
