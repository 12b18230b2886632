/* The ranking in words and figures. */
#include "weak/weak.h"

#include "model/units.h"
#include "util/number.h"
#include "util/text.h"

enum {
    DATE_LENGTH = 10
};

const char *weak_level_name(enum weak_level level)
{
    return level == WEAK_BAD ? "bad" : level == WEAK_WATCH ? "watch" : "";
}

static void name_alarms(const struct alarms *alarms, struct place place, char out[WEAK_TEXT_SIZE])
{
    const char *lead = "alarm: ";
    for (size_t at = alarms_seek(alarms, place);
         at < alarms->count && place_compare(alarms->items[at].place, place) == 0; at++) {
        if (weak_counts_alarm(&alarms->items[at])) {
            text_append(out, WEAK_TEXT_SIZE, "%s%s", lead, alarms->items[at].condition.name.text);
            lead = ", ";
        }
    }
}

static char *warmth_text(int32_t over_dc, bool is_fahrenheit, char out[METRIC_TEXT_SIZE])
{
    text_decimal(out, METRIC_TEXT_SIZE,
                 is_fahrenheit ? units_to_fahrenheit(over_dc, 1, true) : over_dc, 1, 1);
    return text_append(out, METRIC_TEXT_SIZE, " %s", is_fahrenheit ? FAHRENHEIT : CELSIUS);
}

char *weak_threshold_text(enum weak_sign sign, enum weak_level level, bool is_fahrenheit,
                          char out[METRIC_TEXT_SIZE])
{
    const int32_t figure = level == WEAK_BAD ? weak_rules[sign].bad : weak_rules[sign].watch;
    if (sign == SIGN_ALARM) {
        return text_copy(out, METRIC_TEXT_SIZE, severity_name((enum severity)figure));
    }
    return weak_rules[sign].metric == CELL_TEMPERATURE_DC
               ? warmth_text(figure, is_fahrenheit, out)
               : text_format(out, METRIC_TEXT_SIZE, "%d %%", figure / 10);
}

static void add_figures(const struct weak_reason *reason, bool is_fahrenheit,
                        char out[WEAK_TEXT_SIZE])
{
    const enum weak_sign sign = reason->sign;
    const int32_t percent = (int32_t)number_divide(reason->figure, 10);
    char value[METRIC_TEXT_SIZE];
    char figure[METRIC_TEXT_SIZE];
    char date[CLOCK_ISO_SIZE];
    clock_iso(reason->wall_ms, date);
    text_decimal(figure, sizeof figure, reason->figure, 1, 1);
    metric_text(&cell_metrics[sign == SIGN_RESISTANCE ? CELL_RESISTANCE_UOHM
                              : sign == SIGN_SOH      ? CELL_SOH_PERMILLE
                                                      : CELL_VOLTAGE_MV],
                reason->value, value);
    switch (sign) {
    case SIGN_NO_VOLTAGE:
        text_append(out, WEAK_TEXT_SIZE, "no voltage (%s)", value);
        break;
    case SIGN_VOLTAGE_UNDER:
    case SIGN_VOLTAGE_OVER:
        text_append(out, WEAK_TEXT_SIZE, "voltage %s, %s %% %s median", value, figure,
                    sign == SIGN_VOLTAGE_UNDER ? "under" : "over");
        break;
    case SIGN_RISE:
        text_append(out, WEAK_TEXT_SIZE, "resistance +%d %% since %.*s", percent, DATE_LENGTH,
                    date);
        break;
    case SIGN_RESISTANCE:
        text_append(out, WEAK_TEXT_SIZE, "resistance %s, %d %% over median", value, percent);
        break;
    case SIGN_SOH:
        text_append(out, WEAK_TEXT_SIZE, "SOH %s", value);
        break;
    case SIGN_SAG:
        text_append(out, WEAK_TEXT_SIZE, "sagged to %s on %.*s, %s %% under median", value,
                    DATE_LENGTH, date, figure);
        break;
    default:
        text_append(out, WEAK_TEXT_SIZE, "%s over %s",
                    warmth_text(reason->figure, is_fahrenheit, figure),
                    sign == SIGN_OVER_AMBIENT ? "ambient" : "median");
    }
}

char *weak_describe(const struct snapshot *snapshot, const struct weak_cell *cell,
                    bool is_fahrenheit, char out[WEAK_TEXT_SIZE])
{
    out[0] = '\0';
    for (size_t i = 0; i < cell->reason_count; i++) {
        text_append(out, WEAK_TEXT_SIZE, "%s", i > 0 ? "; " : "");
        if (cell->reasons[i].sign == SIGN_ALARM) {
            name_alarms(&snapshot->alarms, cell->place, out);
        } else {
            add_figures(&cell->reasons[i], is_fahrenheit, out);
        }
    }
    return out;
}

char *weak_verdict(const struct weak_list *list, char out[WEAK_TEXT_SIZE])
{
    const size_t total = list->judged_count + list->unjudged_count;
    if (weak_is_healthy(list)) {
        return text_format(out, WEAK_TEXT_SIZE, "Healthy: nothing weak among %zu cell%s.", total,
                           text_plural(total));
    }
    if (list->count > 0) {
        const size_t watch_count = list->count - list->bad_count;
        text_format(out, WEAK_TEXT_SIZE, "Of %zu cell%s, ", total, text_plural(total));
        if (list->bad_count > 0) {
            text_append(out, WEAK_TEXT_SIZE, "%zu %s bad%s", list->bad_count,
                        list->bad_count == 1 ? "is" : "are", watch_count > 0 ? " and " : ".");
        }
        if (watch_count > 0) {
            text_append(out, WEAK_TEXT_SIZE, "%zu should be watched.", watch_count);
        }
    } else if (list->judged_count > 0) {
        text_format(out, WEAK_TEXT_SIZE, "Nothing weak among %zu judged cell%s.",
                    list->judged_count, text_plural(list->judged_count));
    } else {
        return text_copy(out, WEAK_TEXT_SIZE, "No cell could be judged.");
    }
    if (list->unjudged_count > 0) {
        text_append(out, WEAK_TEXT_SIZE, " %zu cell%s could not be judged.", list->unjudged_count,
                    text_plural(list->unjudged_count));
    }
    if (list->unseen_count > 0) {
        text_append(out, WEAK_TEXT_SIZE, " No cell is known of %zu device%s or string%s.",
                    list->unseen_count, text_plural(list->unseen_count),
                    text_plural(list->unseen_count));
    }
    return out;
}
