/* Alarms and the journal as `alarms` prints them for a person. */
#include <stdlib.h>

#include "export/export.h"
#include "export/grid.h"
#include "export/survey.h"
#include "util/text.h"

void export_alarms_table(const struct snapshot *snapshot, FILE *out)
{
    struct grid grid = {.align = "lllrl"};
    struct alarm *alarms = survey_alarms(snapshot);
    if (snapshot->alarms.count == 0) {
        grid_finish(&grid, "No alarms.");
    } else {
        grid_add(&grid, "SEVERITY");
        grid_add(&grid, "STATE");
        grid_add(&grid, "SINCE");
        grid_add(&grid, "VALUE");
        grid_finish(&grid, "ID");
    }
    for (size_t i = 0; i < snapshot->alarms.count; i++) {
        const struct alarm *alarm = &alarms[i];
        char time[CLOCK_ISO_SIZE];
        char id[ALARM_ID_SIZE];
        grid_add(&grid, "%s", severity_name(alarm->condition.name.severity));
        grid_add(&grid, "%s", survey_alarm_state(alarm));
        grid_add(&grid, "%s", clock_iso(alarm->since_wall_ms, time));
        grid_add(&grid, "%s", alarm->condition.value);
        grid_finish(&grid, "%s", alarm_id(&snapshot->model, alarm, id));
    }
    grid_flush(&grid, out);
    free(alarms);
}

void export_event_line(const struct event *event, size_t position, FILE *out)
{
    if (event == NULL) {
        fputs(position == 0 ? "The journal is empty.\n" : "", out);
        return;
    }
    char time[CLOCK_ISO_SIZE];
    char text[EVENT_TEXT_SIZE];
    event_describe(event, text);
    if (event->alarm_id[0] != '\0') {
        text_append(text, sizeof text, " [%s]", event->alarm_id);
    }
    fprintf(out, "%s  %-15s  ", clock_iso(event->wall_ms, time), event_name(event->type));
    grid_put_line(text, out);
}
