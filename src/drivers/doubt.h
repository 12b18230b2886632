/* For our own checks on a device's figures, which are read moments apart and may disagree once. */
#ifndef DRIVERS_DOUBT_H
#define DRIVERS_DOUBT_H

#include <stdbool.h>
#include <stdint.h>

/* Zeroed is a check that has never run. */
struct doubt {
    /* How many more failures in a row are forgiven. */
    uint8_t credit;
};

/* Records a check. True if it has failed three times in a row, or has never passed. */
bool doubt_holds(struct doubt *doubt, bool has_failed);

#endif
