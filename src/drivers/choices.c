#include "drivers/choices.h"

#include "model/metric.h"

const char *const word_order_choices[] = {"high_first", "low_first", NULL};
const char *const word_order_or_auto_choices[] = {"high_first", "low_first", "auto", NULL};
const char *const current_sign_choices[] = {"charge_positive", "discharge_positive", NULL};

int32_t current_with_sign(int32_t current_ma, int32_t sign)
{
    return sign == SIGN_DISCHARGE_POSITIVE && current_ma != VALUE_MISSING ? -current_ma
                                                                          : current_ma;
}
