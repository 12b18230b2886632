#include "drivers/driver.h"
#include "ini/word.h"

/* Probing tries them in this order, so a family that is hard to tell from others comes last. */
#define FAMILIES(X) X(libat) X(sbau) X(factstar) X(bmgw) X(bmss)

#define DECLARE(family) extern const struct driver family##_driver;
#define LIST(family) &family##_driver,

FAMILIES(DECLARE)

const struct driver *const drivers[] = {FAMILIES(LIST) NULL};

const struct driver *driver_find(const char *name)
{
    const struct driver *const *driver = drivers;
    while (*driver != NULL && !word_equal((*driver)->name, name)) {
        driver++;
    }
    return *driver;
}

struct extent driver_extent(const struct driver *driver, const struct device_settings *settings)
{
    struct extent extent = {driver->max_strings, driver->max_ups, driver->max_cells};
    if (driver->extend != NULL) {
        driver->extend(settings, &extent);
    }
    return extent;
}
