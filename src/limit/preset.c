/* Starting values. docs/limits.md is tested against them. */
#include "limit/limits.h"

#define OFF LEVEL_OFF

enum {
    DELAY_MS = 10 * 1000,
    /* Float current is small beside its sensor's noise. */
    TREND_DELAY_MS = 5 * 60 * 1000
};

const char *const preset_names[PRESETS + 1] = {
    [PRESET_NONE] = "none", [PRESET_VRLA_2V] = "vrla-2v", [PRESET_VRLA_12V] = "vrla-12v",
    [PRESET_LFP] = "lfp",   [PRESET_NMC] = "nmc",
};

struct start {
    int32_t warning;
    int32_t critical;
    int32_t deadband;
};

/* clang-format off */
static const struct start starts[CHECKS][PRESETS] = {
    /*                          none              vrla-2v               vrla-12v              lfp                   nmc */
    [CHECK_VOLTAGE_HIGH]     = {{OFF, OFF, 20},   {2450, 2500, 20},     {14700, 15000, 120},  {3600, 3650, 30},     {4220, 4250, 30}},
    [CHECK_VOLTAGE_LOW]      = {{OFF, OFF, 20},   {1800, 1750, 30},     {10800, 10500, 180},  {3050, 2800, 50},     {3000, 2700, 50}},
    [CHECK_FLOAT_HIGH]       = {{OFF, OFF, 10},   {2330, 2400, 10},     {13980, 14400, 60},   {OFF, OFF, 10},       {OFF, OFF, 10}},
    [CHECK_FLOAT_LOW]        = {{OFF, OFF, 10},   {2210, 2130, 10},     {13260, 12780, 60},   {OFF, OFF, 10},       {OFF, OFF, 10}},
    [CHECK_DEVIATION]        = {{OFF, OFF, 5},    {100, 200, 10},       {500, 1000, 50},      {80, 160, 10},        {80, 160, 10}},
    [CHECK_TEMPERATURE_HIGH] = {{OFF, OFF, 1000}, {35000, 45000, 1000}, {35000, 45000, 1000}, {45000, 55000, 1000}, {45000, 55000, 1000}},
    [CHECK_TEMPERATURE_LOW]  = {{OFF, OFF, 1000}, {0, -15000, 1000},    {0, -15000, 1000},    {0, -15000, 1000},    {0, -15000, 1000}},
    [CHECK_OVER_AMBIENT]     = {{OFF, OFF, 1000}, {5000, OFF, 1000},    {5000, OFF, 1000},    {5000, OFF, 1000},    {5000, OFF, 1000}},
    [CHECK_RUNAWAY]          = {{OFF, OFF, 1000}, {OFF, 10000, 1000},   {OFF, 10000, 1000},   {OFF, 10000, 1000},   {OFF, 10000, 1000}},
    [CHECK_RUNAWAY_TREND]    = {{OFF, OFF, 1000}, {3000, 6000, 1000},   {3000, 6000, 1000},   {OFF, OFF, 1000},     {OFF, OFF, 1000}},
    [CHECK_RESISTANCE_RISE]  = {{OFF, OFF, 3000}, {20000, 50000, 3000}, {20000, 50000, 3000}, {20000, 50000, 3000}, {20000, 50000, 3000}},
};
/* clang-format on */

void limits_take_preset(struct limits *limits, enum preset preset)
{
    limits->preset = (int32_t)preset;
    for (enum check check = 0; check < CHECKS; check++) {
        const struct start *start = &starts[check][preset];
        limits->of[check] =
            (struct limit){{start->warning, start->critical},
                           start->deadband,
                           check == CHECK_RUNAWAY_TREND ? TREND_DELAY_MS : DELAY_MS};
    }
}
