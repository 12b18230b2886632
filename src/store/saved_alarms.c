#include "store/saved_alarms.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

/* Monotonic times can be compared only within one boot. Empty where the kernel does not say. */
static char boot_id[40];

static void read_boot_id(void)
{
    FILE *file = fopen("/proc/sys/kernel/random/boot_id", "re");
    if (file != NULL) {
        boot_id[fread(boot_id, 1, 36, file)] = '\0';
        fclose(file);
    }
}

static const char *this_boot(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_boot_id);
    return boot_id;
}

#define KEY_OF(device, driver, alarm)                                         \
    AS_TEXT(device), AS_TEXT(driver), AS_INTEGER((alarm)->place.ups),         \
        AS_INTEGER((alarm)->place.string), AS_INTEGER((alarm)->place.module), \
        AS_INTEGER((alarm)->place.cell), AS_TEXT((alarm)->condition.name.code)

void saved_alarms_put(struct database *database, const char *device, const char *driver,
                      const struct alarm *alarm)
{
    if (alarm_is_finished(alarm)) {
        database_run(database,
                     "DELETE FROM alarm WHERE (device, driver, ups, string, module, cell, code)"
                     " = (?, ?, ?, ?, ?, ?, ?)",
                     DATA(KEY_OF(device, driver, alarm)));
        return;
    }
    const struct flag_name *name = &alarm->condition.name;
    const int64_t now_ms = clock_now_ms();
    const int64_t left_ms = alarm_is_shelved(alarm) ? MAX(alarm->shelf.until_ms - now_ms, 1) : 0;
    database_run(
        database,
        "REPLACE INTO alarm VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?,"
        " ?, ?, ?)",
        DATA(KEY_OF(device, driver, alarm), AS_TEXT(name->text), AS_INTEGER(name->severity),
             AS_INTEGER(name->kind), AS_INTEGER(alarm->source), AS_TEXT(alarm->condition.value),
             AS_INTEGER(alarm->serial), AS_INTEGER(alarm->is_active), AS_INTEGER(alarm->is_acked),
             AS_TEXT(alarm->acked_by), AS_INTEGER(alarm->raises), AS_INTEGER(alarm->since_wall_ms),
             AS_TEXT(alarm->shelf.user), AS_TEXT(alarm->shelf.reason), AS_INTEGER(left_ms),
             AS_INTEGER(clock_wall_ms()), AS_INTEGER(now_ms), AS_TEXT(this_boot())));
}

void saved_alarms_remove_all(struct database *database, const char *device, const char *driver)
{
    database_run(database, "DELETE FROM alarm WHERE device = ? AND driver = ?",
                 DATA(AS_TEXT(device), AS_TEXT(driver)));
}

uint64_t saved_alarms_last_serial(struct database *database)
{
    return (uint64_t)database_number(database, "SELECT max(serial) FROM alarm", NULL, 0);
}

/* After a reboot only the wall clock can tell what is left, and it can never add to that. */
static int64_t shelf_end_ms(sqlite3_stmt *row)
{
    const int64_t left_ms = CLAMP(sqlite3_column_int64(row, 20), 0, MAX_SHELF_MS);
    char boot[sizeof boot_id];
    column_text(row, 23, boot, sizeof boot);
    const bool is_same_boot = boot[0] != '\0' && strcmp(boot, this_boot()) == 0;
    const int64_t passed_ms = is_same_boot ? clock_now_ms() - sqlite3_column_int64(row, 22)
                                           : clock_wall_ms() - sqlite3_column_int64(row, 21);
    return left_ms == 0 ? NEVER : clock_now_ms() + left_ms - CLAMP(passed_ms, 0, left_ms);
}

static uint16_t column_u16(sqlite3_stmt *row, int column)
{
    return (uint16_t)sqlite3_column_int(row, column);
}

void saved_alarms_load(struct database *database, const struct device *device, uint16_t position,
                       struct alarms *alarms, struct alarms *strays)
{
    sqlite3_stmt *row = database_query(
        database, "SELECT * FROM alarm WHERE device = ? AND driver = ? ORDER BY string, ups, cell",
        DATA(AS_TEXT(device->id), AS_TEXT(device->driver)));
    while (database_next(database, row)) {
        struct alarm alarm = {
            .place = {position, column_u16(row, 2), column_u16(row, 3), column_u16(row, 4),
                      column_u16(row, 5)},
            .source = (uint8_t)column_u16(row, 10),
            .serial = (uint64_t)sqlite3_column_int64(row, 12),
            .is_active = column_u16(row, 13) != 0,
            .is_acked = column_u16(row, 14) != 0,
            .raises = (uint32_t)sqlite3_column_int64(row, 16),
            .since_wall_ms = sqlite3_column_int64(row, 17),
            .shelf.until_ms = shelf_end_ms(row),
        };
        struct flag_name *name = &alarm.condition.name;
        column_text(row, 6, name->code, sizeof name->code);
        column_text(row, 7, name->text, sizeof name->text);
        name->severity =
            column_u16(row, 8) == SEVERITY_WARNING ? SEVERITY_WARNING : SEVERITY_CRITICAL;
        name->kind = column_u16(row, 9) < ALARM_KINDS ? column_u16(row, 9) : KIND_OTHER;
        column_text(row, 11, alarm.condition.value, sizeof alarm.condition.value);
        column_text(row, 15, alarm.acked_by, sizeof alarm.acked_by);
        column_text(row, 18, alarm.shelf.user, sizeof alarm.shelf.user);
        column_text(row, 19, alarm.shelf.reason, sizeof alarm.shelf.reason);
        if (!alarm_is_finished(&alarm)) {
            alarms_restore(device_has_place(device, alarm.place) ? alarms : strays, &alarm);
        }
    }
}
