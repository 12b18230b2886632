#include "store/saved_baselines.h"

#include "model/fresh.h"

static void pick_in_string(const struct snapshot *state, uint16_t position,
                           const struct string *string, uint16_t only_cell, struct rows *rows)
{
    for (uint16_t number = 1; number <= string->cell_count; number++) {
        const struct cell *cell = &string->cells[number - 1];
        const int32_t resistance_uohm = cell->values[CELL_RESISTANCE_UOHM];
        if ((only_cell == 0 || only_cell == number) && resistance_uohm > 0 &&
            cell_is_fresh(&state->model.devices[position], string, cell->read_ms, state->now_ms)) {
            *(struct baseline_row *)rows_add(rows, INQUIRY_BASELINES) = (struct baseline_row){
                state->wall_ms, position, string->index, number, resistance_uohm};
        }
    }
}

void baselines_pick(const struct snapshot *state, const struct order *order, struct rows *rows)
{
    const struct device *only = model_find_device(&state->model, order->device);
    for (uint16_t position = 0; position < state->model.device_count; position++) {
        const struct device *device = &state->model.devices[position];
        for (uint16_t i = 0;
             (order->device[0] == '\0' || device == only) && i < device->string_count; i++) {
            if (order->string == 0 || order->string == i + 1) {
                pick_in_string(state, position, &device->strings[i], order->cell, rows);
            }
        }
    }
}

void baselines_apply(struct model *model, const struct rows *rows)
{
    for (size_t i = 0; i < rows->count; i++) {
        const struct baseline_row *row = (const struct baseline_row *)rows->items + i;
        string_set_baseline(&model->devices[row->device].strings[row->string - 1],
                            (uint16_t)row->cell,
                            (struct baseline){row->wall_ms, row->resistance_uohm});
    }
}

void saved_baselines_put(struct database *database, const char *device,
                         const struct baseline_row *row)
{
    database_run(database, "INSERT INTO baseline VALUES (NULL, ?, ?, ?, ?, ?)",
                 DATA(AS_TEXT(device), AS_INTEGER(row->string), AS_INTEGER(row->cell),
                      AS_INTEGER(row->wall_ms), AS_INTEGER(row->resistance_uohm)));
}

void saved_baselines_load(struct database *database, struct device *device)
{
    sqlite3_stmt *row = database_query(
        database,
        "SELECT string, cell, time_ms, resistance_uohm FROM baseline WHERE device = ?"
        " AND string BETWEEN 1 AND ? AND cell BETWEEN 1 AND ? ORDER BY id",
        DATA(AS_TEXT(device->id), AS_INTEGER(device->string_count), AS_INTEGER(STRING_MAX_CELLS)));
    while (database_next(database, row)) {
        string_set_baseline(
            &device->strings[sqlite3_column_int(row, 0) - 1], (uint16_t)sqlite3_column_int(row, 1),
            (struct baseline){sqlite3_column_int64(row, 2), sqlite3_column_int(row, 3)});
    }
}
