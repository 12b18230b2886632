#include "export/past.h"

#include "export/grid.h"

static bool is_same_cell(const struct baseline_row *a, const struct baseline_row *b)
{
    return a->device == b->device && a->string == b->string && a->cell == b->cell;
}

void export_baselines(const struct model *model, const struct rows *rows, FILE *out)
{
    const struct baseline_row *items = rows->items;
    struct grid grid = {.align = "llrl"};
    if (rows->count == 0) {
        grid_finish(&grid, "No baselines.");
    } else {
        grid_add(&grid, "CELL");
        grid_add(&grid, "TAKEN");
        grid_add(&grid, "RESISTANCE");
        grid_finish(&grid, "STATE");
    }
    for (size_t i = 0; i < rows->count; i++) {
        const struct baseline_row *row = &items[i];
        char time[CLOCK_ISO_SIZE];
        char value[METRIC_TEXT_SIZE];
        if (past_string(model, row->device, row->string) != NULL) {
            grid_add(&grid, "%s/s%d/c%d", model->devices[row->device].id, row->string, row->cell);
            grid_add(&grid, "%s", clock_iso(row->wall_ms, time));
            grid_add(&grid, "%s",
                     metric_text(&cell_metrics[CELL_RESISTANCE_UOHM], row->resistance_uohm, value));
            grid_finish(&grid, "%s",
                        i + 1 < rows->count && is_same_cell(row, row + 1) ? "old" : "current");
        }
    }
    grid_flush(&grid, out);
}
