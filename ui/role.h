/* What a piece of the screen means. Drawing names a role, and the theme gives it a look. */
#ifndef UI_ROLE_H
#define UI_ROLE_H

enum role {
    ROLE_TEXT,
    ROLE_LABEL,
    ROLE_TITLE,
    ROLE_BORDER,
    ROLE_FOCUS,
    ROLE_KEY,
    ROLE_SELECTED,
    ROLE_CURSOR,
    ROLE_NOTICE,
    ROLE_GOOD,
    ROLE_STALE,
    ROLE_WARNING,
    ROLE_CRITICAL,
    ROLE_WARNING_UNACKED,
    ROLE_CRITICAL_UNACKED,
    ROLE_ON_BATTERY,
    ROLE_GAUGE,
    ROLE_GAUGE_EMPTY,
    ROLE_PLOT_LINE,
    ROLE_PLOT_BAND,
    ROLE_PLOT_MEDIAN,
    ROLE_PLOT_BASELINE,
    /* In order, so that a heat level can be added to ROLE_HEAT_NORMAL. */
    ROLE_HEAT_LOW_3,
    ROLE_HEAT_LOW_2,
    ROLE_HEAT_LOW_1,
    ROLE_HEAT_NORMAL,
    ROLE_HEAT_HIGH_1,
    ROLE_HEAT_HIGH_2,
    ROLE_HEAT_HIGH_3,
    ROLES
};

#endif
