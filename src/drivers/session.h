/* One driver's conversation with one device: the only way from a driver to the wire. */
#ifndef DRIVERS_SESSION_H
#define DRIVERS_SESSION_H

#include "drivers/block.h"
#include "drivers/driver.h"
#include "link/link.h"
#include "live/publish.h"

enum outcome {
    OUTCOME_OK,
    /* The device answered with an exception. */
    OUTCOME_REFUSED,
    /* No usable answer. */
    OUTCOME_SILENT,
    OUTCOME_NO_LINK
};

/* What a device's refusals have taught us. */
enum caution {
    CAUTION_NONE,
    /* Each documented run in a request of its own. */
    CAUTION_NO_MERGING,
    CAUTION_SHORT_READS
};

struct traffic {
    uint64_t requests;
    uint64_t results[RESULTS];
    /* Smoothed. */
    int64_t reply_us;
    int64_t slowest_reply_us;
};

/* What happened since session_begin_step. */
struct step_log {
    uint32_t requests;
    /* Replies with data that the driver believed. */
    uint32_t answers;
    /* The worst outcome that was not expected. */
    enum outcome outcome;
    struct problem problem;
    /* The driver's wish not to go on with this pass before then. */
    int64_t resume_ms;
};

struct session {
    const struct driver *driver;
    const struct device_settings *settings;
    struct link *link;
    struct publisher publisher;
    /* What has been published so far. */
    const struct device *device;
    void *state;

    /* A driver may change these two; each step starts from the settings again. */
    struct target target;
    /* Silence and refusal are expected: they are no problem, and silence is not retried. */
    bool is_searching;

    /* Set by the driver: what it detected, and the device's own limit on polling. */
    struct details detected;
    int64_t min_interval_ms;
    /* For diagnostics; see vet.h. */
    struct details impossible;
    /* Scratch space; see session_new_reading. */
    struct reading reading;

    struct step_log log;
    struct traffic traffic;
    struct problem last_problem;
    int64_t last_problem_ms;
    /* The exception in the last refusal. */
    uint8_t exception;

    /* Set by the poller for a device that is down: one try a request is enough. */
    bool is_down;
    /* Never writes, and avoids what is forbidden on any family. */
    bool is_probing;
    enum caution caution;
};

void session_init(struct session *session, const struct driver *driver,
                  const struct device_settings *settings, struct link *link,
                  struct publisher publisher);
void session_free(struct session *session);
void session_begin_step(struct session *session);

/* Reads runs, in rising order, in as few requests as the device allows. */
enum outcome session_read(struct session *session, const struct run *runs, size_t count,
                          struct block *block);
/* The program's only write. */
enum outcome session_select_page(struct session *session, uint16_t address, uint16_t page);

/* Reports something wrong that the link cannot see. */
void session_complain(struct session *session, const char *advice, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* True if these registers are all 0, as no live battery's are. The step then counts as unanswered.
 */
bool session_finds_blank(struct session *session, const struct block *block, uint32_t address,
                         uint32_t count);
/* The session's scratch reading, emptied. */
struct reading *session_new_reading(struct session *session);
/* Whether `strings` lists this one, or lists none. */
bool session_wants_string(const struct session *session, uint16_t index);

#endif
