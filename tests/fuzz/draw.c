#include "fuzz/draw.h"

#include "support/screen.h"

void draw(const struct snapshot *snapshot, const char *presses)
{
    void *state = NULL;
    desk_setup(&state);
    struct test_desk *desk = state;
    snapshot_copy(desk->plant, snapshot);
    desk_press(desk, presses);
    desk_teardown(&state);
}
