/* Turns findings into alarms. The alarm list alone knows which are active, so one that was
 * restored or carried over a reload goes on as if nothing had happened. */
#ifndef LIMIT_REPORT_H
#define LIMIT_REPORT_H

#include "alarm/watch.h"
#include "limit/gauge.h"

void report_findings(const struct watch *watch, struct place place,
                     const struct finding findings[CHECKS]);
bool report_has_alarms(const struct watch *watch, struct place place);
/* Clears the device's limit alarms that `limits`, which may be NULL, has no level for. */
void report_retired(const struct watch *watch, const struct limits *limits);

#endif
