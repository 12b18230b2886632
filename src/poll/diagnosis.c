#include "poll/diagnosis.h"

/* In the words of the diagnostics screen and the JSON. */
static void describe(const struct session *session, int64_t sweep_ms, struct details *details)
{
    static const char *const cautions[] = {"merged", "documented runs", "short runs"};
    const struct traffic *traffic = &session->traffic;
    const uint64_t *results = traffic->results;
    details_set_number(details, "requests", (int64_t)traffic->requests, 0);
    details_set_number(details, "timeouts", (int64_t)results[RESULT_TIMEOUT], 0);
    details_set_number(details, "crc_errors", (int64_t)results[RESULT_BAD_CRC], 0);
    details_set_number(details, "bad_frames",
                       (int64_t)(results[RESULT_BAD_FRAME] + results[RESULT_ECHO]), 0);
    details_set_number(details, "exceptions", (int64_t)results[RESULT_EXCEPTION], 0);
    details_set_number(details, "disconnects", (int64_t)results[RESULT_DROPPED], 0);
    if (traffic->reply_us > 0) {
        details_set_number(details, "reply_time_ms", number_divide(traffic->reply_us, 100), 1);
    } else {
        details_set_missing(details, "reply_time_ms");
    }
    if (sweep_ms >= 0) {
        details_set_number(details, "sweep_time_s", sweep_ms, 3);
    } else {
        details_set_missing(details, "sweep_time_s");
    }
    if (results[RESULT_OK] > 0) {
        details_set_text(details, "reads", "%s", cautions[session->caution]);
    }
    details_merge(details, &session->detected);
}

static struct problem first_problem(const struct job *job)
{
    /* The sweep meets whatever the focus does. */
    static const enum lane_kind kinds[] = {LANE_SUMMARY, LANE_SWEEP, LANE_DISCOVERY};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (problem_is_set(&job->lanes[kinds[i]].problem)) {
            return job->lanes[kinds[i]].problem;
        }
    }
    return (struct problem){0};
}

/* A device that can only be polled slowly is not stale between two polls. */
static int64_t stale_after_ms(const struct job *job)
{
    const int64_t needed_ms =
        MAX(3 * job->session.min_interval_ms, 2 * stopwatch_pass_ms(&job->summary_time));
    return MAX(job->session.settings->stale_after_ms, needed_ms);
}

void diagnosis_publish(struct job *job)
{
    const struct session *session = &job->session;
    const int64_t limit_ms = stale_after_ms(job);
    if (limit_ms != session->device->stale_after_ms) {
        publish_stale_after(&session->publisher, limit_ms);
    }
    struct contact *contact = &job->contact;
    contact->sweep_ms = stopwatch_pass_ms(&job->sweep_time);
    contact->problem = first_problem(job);
    contact->last_problem = session->last_problem;
    contact->last_problem_ms = session->last_problem_ms;
    describe(session, job->whole_pass_ms, &contact->details);
    details_set_number(&contact->details, "stale_after_s", limit_ms, 3);
    details_merge(&contact->details, &session->impossible);
    publish_contact(&session->publisher, contact, session->log.answers > 0);
}
