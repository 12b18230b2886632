#include "soak/growth.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "soak/process.h"
#include "util/mem.h"
#include "util/number.h"
#include "util/text.h"

enum {
    MOST_RESIDENT_KIB = 12000000 / 1024
};

static const struct {
    const char *unit;
    /* The scenes differ in their alarms, and a faulty line is closed part of the time. */
    int32_t slack;
} holdings[HOLDINGS] = {
    [HOLDING_RESIDENT_KIB] = {"KiB resident", 256},
    [HOLDING_OWN_KIB] = {"KiB its own", 128},
    [HOLDING_DESCRIPTORS] = {"descriptors", 1},
    [HOLDING_THREADS] = {"threads", 0},
};

static int32_t count_entries(pid_t pid, const char *folder)
{
    char path[64];
    DIR *entries = opendir(text_format(path, sizeof path, "/proc/%d/%s", pid, folder));
    if (entries == NULL) {
        soak_fail("cannot read %s", path);
    }
    int32_t count = 0;
    for (const struct dirent *entry; (entry = readdir(entries)) != NULL;) {
        count += entry->d_name[0] != '.';
    }
    closedir(entries);
    return count;
}

/* Counted page by page: the figures in /proc/PID/status are approximate. */
static int32_t memory_kib(pid_t pid, const char *label)
{
    char line[200];
    FILE *file = fopen(text_format(line, sizeof line, "/proc/%d/smaps_rollup", pid), "re");
    while (file != NULL && fgets(line, sizeof line, file) != NULL) {
        if (strncmp(line, label, strlen(label)) == 0) {
            fclose(file);
            return (int32_t)strtol(line + strlen(label), NULL, 10);
        }
    }
    soak_fail("cannot read the memory use of process %d", pid);
}

void growth_look(struct growth *growth)
{
    const pid_t pid = growth->pid;
    const int32_t held[HOLDINGS] = {memory_kib(pid, "Rss:"), memory_kib(pid, "Anonymous:"),
                                    count_entries(pid, "fd"), count_entries(pid, "task")};
    for (size_t i = 0; i < HOLDINGS; i++) {
        growth->least[i] = growth->looks == 0 ? held[i] : MIN(growth->least[i], held[i]);
    }
    growth->looks++;
}

void growth_end_rest(struct growth *growth, enum third third)
{
    const size_t rest = growth->rests[third]++;
    printf("  %s", growth->name);
    for (size_t i = 0; i < HOLDINGS; i++) {
        int32_t **figures = &growth->figures[third][i];
        *figures = mem_resize(*figures, rest, rest + 1, sizeof **figures);
        (*figures)[rest] = growth->least[i];
        printf("%s %d %s", i == 0 ? ":" : ",", growth->least[i], holdings[i].unit);
    }
    growth->looks = 0;
    if (growth->least[HOLDING_RESIDENT_KIB] > MOST_RESIDENT_KIB) {
        soak_fail("%s takes over 12 MB", growth->name);
    }
}

void growth_judge(struct growth *growth)
{
    for (size_t i = 0; i < HOLDINGS; i++) {
        int32_t medians[THIRDS];
        for (enum third third = 0; third < THIRDS; third++) {
            if (growth->rests[third] == 0) {
                soak_fail("the run is too short to judge growth");
            }
            medians[third] = number_median(growth->figures[third][i], growth->rests[third]);
            free(growth->figures[third][i]);
        }
        printf("%s, by thirds: %d, %d and %d %s\n", growth->name, medians[THIRD_FIRST],
               medians[THIRD_MIDDLE], medians[THIRD_LAST], holdings[i].unit);
        if (medians[THIRD_LAST] > medians[THIRD_MIDDLE] + holdings[i].slack) {
            soak_fail("%s has grown", growth->name);
        }
    }
}
