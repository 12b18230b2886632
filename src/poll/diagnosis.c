#include "poll/diagnosis.h"

void diagnose(const struct session *session, int64_t sweep_ms, struct contact *contact)
{
    static const char *const cautions[] = {"merged", "documented runs", "short runs"};
    const struct traffic *traffic = &session->traffic;
    const uint64_t *results = traffic->results;
    struct details *details = &contact->details;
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
    contact->last_problem = session->last_problem;
    contact->last_problem_ms = session->last_problem_ms;
}
