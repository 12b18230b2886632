/* The alarm list as it is stored. A device is known there by its id and driver. */
#ifndef STORE_SAVED_ALARMS_H
#define STORE_SAVED_ALARMS_H

#include "alarm/alarm.h"
#include "store/database.h"

/* Stores its state, or removes it if it is finished. */
void saved_alarms_put(struct database *database, const char *device, const char *driver,
                      const struct alarm *alarm);
void saved_alarms_remove_all(struct database *database, const char *device, const char *driver);
/* Of all devices, also those that sites.ini has left out for now. */
uint64_t saved_alarms_last_serial(struct database *database);
/* Adds that device's alarms to `alarms`, at the device's `position`; or to `strays`, those whose
 * place it no longer has. */
void saved_alarms_load(struct database *database, const struct device *device, uint16_t position,
                       struct alarms *alarms, struct alarms *strays);

#endif
