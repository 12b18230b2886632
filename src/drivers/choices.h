/* Settings that more than one family has. */
#ifndef DRIVERS_CHOICES_H
#define DRIVERS_CHOICES_H

#include <stdint.h>

/* The two values of enum word_order, then detection. */
enum {
    WORD_ORDER_AUTO = 2
};

enum current_sign {
    SIGN_CHARGE_POSITIVE,
    SIGN_DISCHARGE_POSITIVE
};

#define WORD_ORDER_HELP "which half of a 32-bit value the device sends first"
#define CURRENT_SIGN_HELP "which direction of current the device counts as positive"

extern const char *const word_order_choices[];
extern const char *const word_order_or_auto_choices[];
extern const char *const current_sign_choices[];

/* The device's current in our convention, where charging is positive. */
int32_t current_with_sign(int32_t current_ma, int32_t sign);

#endif
