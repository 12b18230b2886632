/* How far each cell lies from its string's median, in fixed steps that noise does not reach. */
#ifndef UI_HEAT_H
#define UI_HEAT_H

#include "model/model.h"
#include "ui/role.h"

enum {
    /* Levels run from minus this to plus this. */
    HEAT_LEVELS = 3,
    /* From this level on, a cell gets a mark as well as a colour. */
    HEAT_MARKED = 2,
    HEAT_NUMBER_WIDTH = 5
};

struct heat_scale {
    enum cell_metric metric;
    /* Of the fresh cells, or with none of those, of the last values. VALUE_MISSING if none. */
    int32_t median;
    /* The median; or 0 for a rise, since cells that have all aged alike are no healthier for it. */
    int32_t centre;
    /* Levels 1, 2 and 3 begin at one, two and four of these from the centre. */
    int64_t step;
    /* Cell numbers; 0 if there is no median. */
    uint16_t lowest;
    uint16_t highest;
    bool is_fresh;
};

struct heat_scale heat_scale_make(const struct device *device, const struct string *string,
                                  enum cell_metric metric, int64_t now_ms);
int heat_level(const struct heat_scale *scale, int32_t value);
enum role heat_role(int level);
/* Empty under HEAT_MARKED. */
const char *heat_mark(int level);
/* The value at which `level` begins. */
int32_t heat_threshold(const struct heat_scale *scale, int level);

/* Whether the metric is one for the heatmap, and some cell of the string has it. */
bool heat_has_metric(const struct string *string, enum cell_metric metric);
/* `metric` if the string has it, or else the first that it has; voltage if it has none. */
enum cell_metric heat_metric_shown(const struct string *string, enum cell_metric metric);
enum cell_metric heat_metric_after(const struct string *string, enum cell_metric metric);
/* The value rounded to fit in `width` columns, at least HEAT_NUMBER_WIDTH. Returns `out`. */
char *heat_number(const struct metric *metric, int32_t value, int width,
                  char out[METRIC_TEXT_SIZE]);

#endif
