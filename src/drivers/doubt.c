#include "drivers/doubt.h"

enum {
    FORGIVEN = 2
};

bool doubt_holds(struct doubt *doubt, bool has_failed)
{
    if (!has_failed) {
        doubt->credit = FORGIVEN;
        return false;
    }
    if (doubt->credit == 0) {
        return true;
    }
    doubt->credit--;
    return false;
}
