/* The polling of one device: passes that come round again, each made of small steps. */
#ifndef POLL_JOB_H
#define POLL_JOB_H

#include "drivers/session.h"
#include "poll/stopwatch.h"

enum lane_kind {
    /* String values and alarm words. */
    LANE_SUMMARY,
    /* The cells of the string on screen. */
    LANE_FOCUS,
    /* All cells. */
    LANE_SWEEP,
    LANE_DISCOVERY,
    LANES
};

struct lane {
    bool is_running;
    uint32_t cursor;
    /* In the lanes that read cells. */
    uint16_t string;
    /* Steps in a row that failed. */
    uint32_t strikes;
    /* When the first of them ended. */
    int64_t struck_ms;
    /* Waits until a summary shows that the device still answers. */
    bool is_held;
    int64_t due_ms;
    int64_t started_ms;
    uint32_t passes;

    /* In this pass. */
    struct number_set strings_read;
    bool has_asked;
    bool has_problem;
    uint64_t answers_at_start;
    /* From this pass, or else from the last. */
    struct problem problem;
    bool is_problem_on_link;
};

struct job {
    struct session session;
    struct lane lanes[LANES];
    /* For a single whole reading: nothing is read more often than staying fresh requires. */
    bool is_once;
    /* Whole readings so far, of the two that it may take to confirm a limit alarm. */
    int32_t conclusions;
    /* The strings that are on some screen. */
    struct number_set focus;
    bool is_discovered;
    /* The driver knows nothing of a string that was last read before this. */
    int64_t started_ms;
    uint64_t answers;
    /* Passes in a row that got no answer at all. */
    uint32_t failed_passes;
    /* First searches in a row that came to nothing, although the device answered. */
    uint32_t failed_searches;

    struct stopwatch summary_time;
    struct stopwatch sweep_time;
    /* For diagnostics: the last pass of any lane that read all cells; -1 before the first. */
    int64_t whole_pass_ms;
    struct contact contact;
};

void job_init(struct job *job, const struct driver *driver, const struct device_settings *settings,
              struct link *link, struct publisher publisher, bool is_once);
void job_free(struct job *job);

/* Does the next step of a lane that is open; see agenda.h. */
void job_step(struct job *job, enum lane_kind kind);

#endif
