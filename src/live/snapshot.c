#include "live/snapshot.h"

void snapshot_copy(struct snapshot *copy, const struct snapshot *source)
{
    model_copy(&copy->model, &source->model);
    alarms_copy(&copy->alarms, &source->alarms);
    copy->now_ms = source->now_ms;
    copy->wall_ms = source->wall_ms;
}

void snapshot_free(struct snapshot *snapshot)
{
    model_free(&snapshot->model);
    alarms_free(&snapshot->alarms);
}
