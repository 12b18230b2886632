#include "store/saved_layout.h"

#include <string.h>

#include "util/mem.h"
#include "util/text.h"

static void add(struct saved_layout *layout, struct part part)
{
    layout->parts = mem_reserve(layout->parts, &layout->capacity, layout->count + 1, sizeof part);
    layout->parts[layout->count++] = part;
}

static void list_string(const struct string *string, struct saved_layout *layout)
{
    add(layout,
        (struct part){string->index, string->ups_index, 0, string->cell_count, string->sensor_count,
                      NO_MODULE, PRESENCE_PRESENT, string->discharge.since_wall_ms});
    for (uint16_t i = 0; i < string->cell_count; i++) {
        const struct cell *cell = &string->cells[i];
        if (i > 0 && cell[-1].module == cell->module && cell[-1].presence == cell->presence) {
            layout->parts[layout->count - 1].cells++;
        } else {
            add(layout, (struct part){string->index, string->ups_index, i + 1, 1, 0, cell->module,
                                      cell->presence, 0});
        }
    }
}

void saved_layout_list(const struct device *device, struct saved_layout *layout)
{
    text_copy(layout->device, sizeof layout->device, device->id);
    text_copy(layout->driver, sizeof layout->driver, device->driver);
    layout->count = 0;
    for (uint16_t i = 0; i < device->ups_count; i++) {
        if (device->ups[i].presence == PRESENCE_PRESENT) {
            add(layout,
                (struct part){.ups = i + 1, .module = NO_MODULE, .presence = PRESENCE_PRESENT});
        }
    }
    for (uint16_t i = 0; i < device->string_count; i++) {
        if (device->strings[i].presence == PRESENCE_PRESENT) {
            list_string(&device->strings[i], layout);
        }
    }
}

bool saved_layout_equals(const struct saved_layout *a, const struct saved_layout *b)
{
    return strcmp(a->device, b->device) == 0 && strcmp(a->driver, b->driver) == 0 &&
           a->count == b->count &&
           (a->count == 0 || memcmp(a->parts, b->parts, a->count * sizeof *a->parts) == 0);
}

void saved_layout_put(struct database *database, const struct saved_layout *layout)
{
    database_run(database, "DELETE FROM part WHERE device = ? AND driver = ?",
                 DATA(AS_TEXT(layout->device), AS_TEXT(layout->driver)));
    for (size_t i = 0; i < layout->count; i++) {
        const struct part *part = &layout->parts[i];
        database_run(database, "INSERT INTO part VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                     DATA(AS_TEXT(layout->device), AS_TEXT(layout->driver),
                          AS_INTEGER(part->string), AS_INTEGER(part->ups),
                          AS_INTEGER(part->first_cell), AS_INTEGER(part->cells),
                          AS_INTEGER(part->sensors), AS_INTEGER(part->module),
                          AS_INTEGER(part->presence), AS_INTEGER(part->discharge_since_ms)));
    }
}

static void apply_to_string(struct string *string, const struct part *part)
{
    if (part->first_cell == 0) {
        string->presence = PRESENCE_PRESENT;
        string->ups_index = (uint16_t)part->ups;
        string->discharge.since_wall_ms = part->discharge_since_ms;
        string_resize(string, (uint16_t)CLAMP(part->cells, 0, STRING_MAX_CELLS),
                      (uint16_t)CLAMP(part->sensors, 0, STRING_MAX_CELLS));
        return;
    }
    for (int64_t number = MAX(part->first_cell, 1);
         number - part->first_cell < part->cells && number <= string->cell_count; number++) {
        string->cells[number - 1].module = (int16_t)part->module;
        string->cells[number - 1].presence =
            part->presence == PRESENCE_PRESENT ? PRESENCE_PRESENT : PRESENCE_UNKNOWN;
    }
}

void saved_layout_load(struct database *database, struct device *device)
{
    sqlite3_stmt *row = database_query(
        database,
        "SELECT string, ups, first_cell, cells, sensors, module, presence, discharge_since_ms"
        " FROM part WHERE device = ? AND driver = ? AND string BETWEEN 0 AND ?"
        " AND ups BETWEEN 0 AND ? ORDER BY string, first_cell",
        DATA(AS_TEXT(device->id), AS_TEXT(device->driver), AS_INTEGER(device->string_count),
             AS_INTEGER(device->ups_count)));
    while (database_next(database, row)) {
        const struct part part = {
            sqlite3_column_int(row, 0), sqlite3_column_int(row, 1),   sqlite3_column_int(row, 2),
            sqlite3_column_int(row, 3), sqlite3_column_int(row, 4),   sqlite3_column_int(row, 5),
            sqlite3_column_int(row, 6), sqlite3_column_int64(row, 7),
        };
        if (part.string == 0 && part.ups > 0) {
            device->ups[part.ups - 1].presence = PRESENCE_PRESENT;
        } else if (part.string > 0 &&
                   device->strings[part.string - 1].presence != PRESENCE_ABSENT) {
            apply_to_string(&device->strings[part.string - 1], &part);
        }
    }
}
