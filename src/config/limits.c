/* [limits] sections, and each device's choice among them and the presets. */
#include "config/draft.h"
#include "config/keys.h"
#include "ini/bind.h"
#include "ini/word.h"
#include "util/mem.h"
#include "util/text.h"

/* One level, by the key that sets it. */
struct mark {
    const char *key;
    enum check check;
    int32_t value;
};

/* A section while it is checked. */
struct review {
    struct draft *draft;
    const struct ini_section *section;
    const struct limits *limits;
};

static enum preset preset_named(const char *name)
{
    enum preset preset = 0;
    while (preset < PRESETS && !word_equal(preset_names[preset], name)) {
        preset++;
    }
    return preset;
}

static struct mark mark_of(const struct review *review, enum check check, enum check_key which)
{
    const struct limit *limit = &review->limits->of[check];
    return (struct mark){review->draft->check_keys->names[check][which], check,
                         which == CHECK_KEY_DEADBAND ? limit->deadband : limit->levels[which]};
}

static char *describe(const struct review *review, struct mark mark, char *out, size_t size)
{
    char value[METRIC_TEXT_SIZE];
    metric_text(&check_types[mark.check].measure->metric, mark.value, value);
    return text_format(out, size, "%s (%s%s)", mark.key, value,
                       ini_find(review->section, mark.key) == NULL ? ", from the preset" : "");
}

/* Blames whichever of the two the section states last. */
static bool require_order(const struct review *review, struct mark low, struct mark high)
{
    if (low.value == LEVEL_OFF || high.value == LEVEL_OFF || low.value < high.value) {
        return true;
    }
    char texts[2][2 * ID_SIZE];
    ini_error(review->draft->messages,
              MAX(ini_line(review->section, low.key), ini_line(review->section, high.key)),
              "%s must be below %s; change one, or set a level to off",
              describe(review, low, texts[0], sizeof texts[0]),
              describe(review, high, texts[1], sizeof texts[1]));
    return false;
}

static struct mark first_mark(const struct review *review, enum check check)
{
    const struct mark warning = mark_of(review, check, CHECK_KEY_WARNING);
    return warning.value != LEVEL_OFF ? warning : mark_of(review, check, CHECK_KEY_CRITICAL);
}

static void check_order(const struct review *review)
{
    static const struct {
        enum check low;
        enum check high;
    } bands[] = {{CHECK_FLOAT_LOW, CHECK_FLOAT_HIGH},
                 {CHECK_VOLTAGE_LOW, CHECK_VOLTAGE_HIGH},
                 {CHECK_FLOAT_LOW, CHECK_VOLTAGE_HIGH},
                 {CHECK_VOLTAGE_LOW, CHECK_FLOAT_HIGH},
                 {CHECK_TEMPERATURE_LOW, CHECK_TEMPERATURE_HIGH}};
    bool is_good = true;
    for (enum check check = 0; check < CHECKS; check++) {
        const struct mark warning = mark_of(review, check, CHECK_KEY_WARNING);
        const struct mark critical = mark_of(review, check, CHECK_KEY_CRITICAL);
        is_good &= check_types[check].side == SIDE_BELOW ? require_order(review, critical, warning)
                                                         : require_order(review, warning, critical);
        /* Or a battery with no difference at all would not clear the alarm. */
        if (check_types[check].measure->is_difference) {
            require_order(review, mark_of(review, check, CHECK_KEY_DEADBAND),
                          first_mark(review, check));
        }
    }
    /* One slip is one message. */
    for (size_t i = 0; i < COUNT_OF(bands) && is_good; i++) {
        is_good = require_order(review, first_mark(review, bands[i].low),
                                first_mark(review, bands[i].high));
    }
}

static bool has_levels(const struct limits *limits)
{
    bool has_any = false;
    for (enum check check = 0; check < CHECKS; check++) {
        has_any |= limit_first_level(&limits->of[check]) != LEVEL_OFF;
    }
    return has_any;
}

void draft_add_limits(struct draft *draft, const struct ini_section *section)
{
    struct limits_draft *stated = &draft->limits[draft->limits_count++];
    struct limits *limits = &stated->limits;
    stated->section = section;
    draft_take_id(draft, section, "limits", limits->name);
    ini_set_defaults(limits_keys, stated);
    /* A section with a preset's name adjusts that preset. */
    if (preset_named(limits->name) < PRESETS) {
        limits->preset = (int32_t)preset_named(limits->name);
    }
    bool is_good = ini_read(draft->ini, section, limits_keys, stated);
    limits_take_preset(limits, (enum preset)limits->preset);
    for (enum check check = 0; check < CHECKS && section_gives(section, "delay"); check++) {
        limits->of[check].delay_ms = stated->delay_ms;
    }
    is_good &= ini_read(draft->ini, section, draft->check_keys->keys, limits);
    const size_t errors = draft->messages->error_count;
    draft_refuse_unknown_keys(
        draft, section, (const struct key *const[]){limits_keys, draft->check_keys->keys, NULL});
    if (!is_good || draft->messages->error_count > errors) {
        return;
    }
    check_order(&(struct review){draft, section, limits});
    if (!has_levels(limits)) {
        ini_warning(draft->messages, section->line,
                    "[limits %s] has no effect: it sets no level and no preset", limits->name);
    }
}

static void refuse_choice(struct draft *draft, const struct device_draft *stated)
{
    /* The presets are too alike for a guess among them. */
    struct nearest nearest = {.typed = stated->limits};
    for (uint16_t i = 0; i < draft->limits_count; i++) {
        nearest_offer(&nearest, draft->limits[i].limits.name);
    }
    char presets[2 * ID_SIZE];
    char hint[4 * ID_SIZE];
    if (nearest.word != NULL && nearest_is_close(&nearest)) {
        text_format(hint, sizeof hint, "did you mean \"%s\"?", nearest.word);
    } else {
        text_format(hint, sizeof hint, "add that section, or choose %s",
                    word_list(presets, sizeof presets, &preset_names[PRESET_NONE + 1]));
    }
    ini_error(draft->messages, ini_line(stated->section, "limits"),
              "limits: there is no [limits %s] and no such preset; %s", stated->limits, hint);
}

void draft_choose_limits(struct draft *draft, struct device_draft *stated)
{
    for (uint16_t i = 0; i < draft->limits_count; i++) {
        struct limits_draft *section = &draft->limits[i];
        if (word_equal(section->limits.name, stated->limits)) {
            section->is_used = true;
            stated->device.limits = mem_assign(NULL, &section->limits, 1, sizeof section->limits);
            return;
        }
    }
    const enum preset preset = preset_named(stated->limits);
    if (preset == PRESETS) {
        refuse_choice(draft, stated);
    } else if (preset != PRESET_NONE) {
        struct limits_draft plain = {0};
        ini_set_defaults(limits_keys, &plain);
        text_copy(plain.limits.name, sizeof plain.limits.name, preset_names[preset]);
        limits_take_preset(&plain.limits, preset);
        stated->device.limits = mem_assign(NULL, &plain.limits, 1, sizeof plain.limits);
    }
}

void draft_warn_of_unused_limits(struct draft *draft)
{
    for (uint16_t i = 0; i < draft->limits_count && draft->messages->error_count == 0; i++) {
        const struct limits_draft *stated = &draft->limits[i];
        if (!stated->is_used) {
            ini_warning(draft->messages, stated->section->line,
                        "[limits %s] has no effect: no device has `limits = %s`",
                        stated->limits.name, stated->limits.name);
        }
    }
}
