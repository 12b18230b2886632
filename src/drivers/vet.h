/* The way from a driver to the model. A value that cannot be real goes in as missing, and the
 * device's diagnostics keep its figure. */
#ifndef DRIVERS_VET_H
#define DRIVERS_VET_H

#include "drivers/session.h"

/* The detail that names the latest. */
#define VET_LAST_KEY "last_impossible"
#define VET_ADVICE "check the sensor, and the device's settings in sites.ini"

/* Each is its namesake in live/publish.h. The first two take the session's scratch reading. */
void vet_ups(struct session *session, uint16_t index);
void vet_string(struct session *session, struct string_report report);
void vet_cells(struct session *session, uint16_t string_index, uint16_t first, struct cell *cells,
               size_t count);
void vet_sensors(struct session *session, uint16_t string_index, uint16_t first,
                 struct sensor *sensors, size_t count);

#endif
