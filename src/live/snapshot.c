#include "live/snapshot.h"

const struct health_topic health_topics[HEALTH_PROBLEMS] = {
    {"lost", "ENGINE LOST", offsetof(struct health, lost)},
    {"not_storing", "NOT STORING", offsetof(struct health, storing)},
    {"on_alarm", "ON_ALARM FAILED", offsetof(struct health, hook)},
    {"damage", "DATABASE DAMAGED", offsetof(struct health, damage)},
    {"history", "HISTORY FAULT", offsetof(struct health, history)},
    {"reload", "NOT RELOADED", offsetof(struct health, reload)},
    {"attach", "NO SOCKET", offsetof(struct health, attach)},
    {"metrics", "NO METRICS", offsetof(struct health, metrics)},
};

const struct problem *health_problem(const struct health *health, size_t topic)
{
    return (const struct problem *)((const char *)health + health_topics[topic].offset);
}

void snapshot_copy(struct snapshot *copy, const struct snapshot *source)
{
    model_copy(&copy->model, &source->model);
    alarms_copy(&copy->alarms, &source->alarms);
    copy->health = source->health;
    copy->now_ms = source->now_ms;
    copy->wall_ms = source->wall_ms;
}

void snapshot_free(struct snapshot *snapshot)
{
    model_free(&snapshot->model);
    alarms_free(&snapshot->alarms);
}
