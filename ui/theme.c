#include "ui/theme.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ini/bind.h"
#include "ini/word.h"
#include "ui/builtin.h"
#include "util/text.h"

#define ROLE_KEY_FOR(role, key_name, key_help)         \
    [role] = {.name = (key_name),                      \
              .type = KEY_CUSTOM,                      \
              .offset = (role) * sizeof(struct style), \
              .parse = style_parse,                    \
              .help = (key_help)}

static const struct key role_keys[ROLES + 1] = {
    ROLE_KEY_FOR(ROLE_TEXT, "text", "values; also the colours that other roles leave out"),
    ROLE_KEY_FOR(ROLE_LABEL, "label", "what stands beside values"),
    ROLE_KEY_FOR(ROLE_TITLE, "title", "titles and headings"),
    ROLE_KEY_FOR(ROLE_BORDER, "border", "the box around a pane"),
    ROLE_KEY_FOR(ROLE_FOCUS, "focus", "the box around the pane in focus"),
    ROLE_KEY_FOR(ROLE_KEY, "key", "the names of keys"),
    ROLE_KEY_FOR(ROLE_SELECTED, "selected", "the selected row"),
    ROLE_KEY_FOR(ROLE_CURSOR, "cursor", "the selected cell"),
    ROLE_KEY_FOR(ROLE_NOTICE, "notice", "messages and the DEMO mark"),
    ROLE_KEY_FOR(ROLE_GOOD, "good", "ok and online"),
    ROLE_KEY_FOR(ROLE_STALE, "stale", "values that are no longer fresh"),
    ROLE_KEY_FOR(ROLE_WARNING, "warning", "a warning"),
    ROLE_KEY_FOR(ROLE_CRITICAL, "critical", "a critical alarm"),
    ROLE_KEY_FOR(ROLE_WARNING_UNACKED, "warning_unacked", "an unacknowledged warning"),
    ROLE_KEY_FOR(ROLE_CRITICAL_UNACKED, "critical_unacked", "an unacknowledged critical alarm"),
    ROLE_KEY_FOR(ROLE_ON_BATTERY, "on_battery", "ON BATTERY in the header"),
    ROLE_KEY_FOR(ROLE_GAUGE, "gauge", "the full part of a charge gauge"),
    ROLE_KEY_FOR(ROLE_GAUGE_EMPTY, "gauge_empty", "the empty part"),
    ROLE_KEY_FOR(ROLE_PLOT_LINE, "plot_line", "a chart's mean"),
    ROLE_KEY_FOR(ROLE_PLOT_BAND, "plot_band", "the band from low to high, and sparklines"),
    ROLE_KEY_FOR(ROLE_PLOT_MEDIAN, "plot_median", "the string's median behind a cell"),
    ROLE_KEY_FOR(ROLE_PLOT_BASELINE, "plot_baseline", "a cell's baseline"),
    ROLE_KEY_FOR(ROLE_HEAT_LOW_3, "heat_low_3", "a cell far below the median"),
    ROLE_KEY_FOR(ROLE_HEAT_LOW_2, "heat_low_2", "a cell well below the median"),
    ROLE_KEY_FOR(ROLE_HEAT_LOW_1, "heat_low_1", "a cell a little below the median"),
    ROLE_KEY_FOR(ROLE_HEAT_NORMAL, "heat_normal", "a cell near the median"),
    ROLE_KEY_FOR(ROLE_HEAT_HIGH_1, "heat_high_1", "a cell a little above the median"),
    ROLE_KEY_FOR(ROLE_HEAT_HIGH_2, "heat_high_2", "a cell well above the median"),
    ROLE_KEY_FOR(ROLE_HEAT_HIGH_3, "heat_high_3", "a cell far above the median"),
};

/* Lays the file's roles over those that `theme` has, and closes it. */
static bool read_roles(struct theme *theme, struct ini *ini, FILE *messages)
{
    static const char *const kinds[] = {"theme", NULL};
    static const struct key *const tables[] = {role_keys, NULL};

    ini_refuse_unknown_sections(ini, kinds);
    for (size_t i = 0; i < ini->section_count; i++) {
        if (strcmp(ini->sections[i].kind, kinds[0]) == 0) {
            ini_read(ini, &ini->sections[i], role_keys, theme->styles);
            ini_refuse_unknown_keys(ini, &ini->sections[i], tables);
        }
    }
    if (ini->section_count == 0 && ini->messages.error_count == 0) {
        ini_error(&ini->messages, INI_NO_LINE, "there is no [theme] section");
    }
    return ini_close(ini, messages);
}

static const struct builtin_theme *find_builtin(const char *name)
{
    for (const struct builtin_theme *builtin = builtin_themes; builtin->name != NULL; builtin++) {
        if (word_equal(builtin->name, name)) {
            return builtin;
        }
    }
    return NULL;
}

/* False if there is no folder to look in. */
static bool user_path(const char *name, char path[PATH_MAX])
{
    const char *config = getenv("XDG_CONFIG_HOME");
    const char *home = getenv("HOME");
    if (config != NULL && config[0] == '/') {
        text_format(path, PATH_MAX, "%s/batterytop/themes/%s.ini", config, name);
    } else if (home != NULL && home[0] == '/') {
        text_format(path, PATH_MAX, "%s/.config/batterytop/themes/%s.ini", home, name);
    } else {
        return false;
    }
    return true;
}

static bool is_path(const char *name)
{
    const char *ending = strrchr(name, '.');
    return strchr(name, '/') != NULL || (ending != NULL && word_equal(ending, ".ini"));
}

static bool refuse_name(const char *name, FILE *messages)
{
    char known[128] = "";
    for (const struct builtin_theme *builtin = builtin_themes; builtin->name != NULL; builtin++) {
        text_append(known, sizeof known, "%s, ", builtin->name);
    }
    fprintf(messages, "batterytop: there is no theme \"%s\"; choose %sor a file's path\n",
            text_is_plain(name) ? name : "?", known);
    return false;
}

bool theme_load(struct theme *theme, const char *name, FILE *messages)
{
    char path[PATH_MAX];
    const bool has_file = is_path(name) || (user_path(name, path) && access(path, F_OK) == 0);
    const struct builtin_theme *base = find_builtin(name);
    if (base == NULL && !has_file) {
        return refuse_name(name, messages);
    }
    base = base != NULL ? base : find_builtin(THEME_DEFAULT);
    *theme = (struct theme){0};
    return read_roles(theme, ini_load_bytes(base->name, base->bytes, base->size), messages) &&
           (!has_file || read_roles(theme, ini_load(is_path(name) ? name : path), messages));
}
