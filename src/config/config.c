#include "config/config.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "config/draft.h"
#include "config/keys.h"
#include "config/paths.h"
#include "ini/bind.h"
#include "ini/word.h"
#include "util/mem.h"

/* Or the first alarm would be the first to find out. The service may be another user, so our own
 * rights say nothing. */
static void check_on_alarm(struct draft *draft, const struct ini_section *section)
{
    const char *path = draft->config->on_alarm;
    struct stat file;
    if (path[0] == '\0' || section_spoils(section, "on_alarm")) {
        return;
    }
    const uint32_t line = ini_line(section, "on_alarm");
    if (stat(path, &file) != 0) {
        if (errno != EACCES) {
            ini_warning(draft->messages, line,
                        "on_alarm: there is no %s; give a program's path, with no arguments", path);
        }
    } else if (!S_ISREG(file.st_mode) || (file.st_mode & (S_IXUSR | S_IXGRP | S_IXOTH)) == 0) {
        ini_warning(draft->messages, line,
                    "on_alarm: %s is not a program; a script needs `chmod +x`", path);
    }
}

static void read_program(struct draft *draft, const struct ini_section *section)
{
    struct config *config = draft->config;
    if (section->id[0] != '\0') {
        ini_error(draft->messages, section->line, "[batterytop] takes no id");
    }
    ini_read(draft->ini, section, program_keys, config);
    draft_refuse_unknown_keys(draft, section, (const struct key *const[]){program_keys, NULL});
    draft_anchor_path(draft, section, "state_dir", config->state_dir, sizeof config->state_dir);
    draft_anchor_path(draft, section, "on_alarm", config->on_alarm, sizeof config->on_alarm);
    check_on_alarm(draft, section);
    const char *ending = strrchr(config->theme, '.');
    if (strchr(config->theme, '/') != NULL || (ending != NULL && word_equal(ending, ".ini"))) {
        draft_anchor_path(draft, section, "theme", config->theme, sizeof config->theme);
    }
    if (config->metrics.length == 0 && !section_spoils(section, "metrics")) {
        draft_ignore(draft, section, "metrics_cells", "`metrics` is off");
    }
}

/* False if there are more than `limit`. */
static bool read_sections(struct draft *draft, const char *kind, int limit,
                          void (*read)(struct draft *, const struct ini_section *))
{
    int count = 0;
    for (size_t i = 0; i < draft->ini->section_count; i++) {
        const struct ini_section *section = &draft->ini->sections[i];
        if (strcmp(section->kind, kind) != 0) {
            continue;
        }
        if (++count > limit) {
            ini_error(draft->messages, section->line, "a file holds at most %d [%s] sections",
                      limit, kind);
            return false;
        }
        read(draft, section);
    }
    return true;
}

static void read_file(struct draft *draft)
{
    struct config *config = draft->config;
    ini_refuse_unknown_sections(
        draft->ini, (const char *const[]){"batterytop", "site", "device", "limits", NULL});
    ini_set_defaults(program_keys, config);
    read_sections(draft, "batterytop", INI_MAX_SECTIONS, read_program);
    struct problem problem = {0};
    if (config->state_dir[0] == '\0' &&
        !path_default_state_dir(draft->path, config->state_dir, &problem)) {
        ini_problem(draft->messages, INI_NO_LINE, "state_dir", &problem);
    }

    if (!read_sections(draft, "site", CONFIG_MAX_SITES, draft_add_site)) {
        return;
    }
    if (config->site_count == 0) {
        draft_add_site(draft, NULL);
    }
    read_sections(draft, "limits", INI_MAX_SECTIONS, draft_add_limits);
    if (!read_sections(draft, "device", CONFIG_MAX_DEVICES, draft_add_device)) {
        return;
    }
    if (draft->device_count == 0 && draft->messages->error_count == 0) {
        ini_error(draft->messages, INI_NO_LINE,
                  "there is no [device] section; `batterytop probe` writes one for you");
    }
    draft_share_links(draft);
    draft_assign_numbers(draft);
    draft_warn_of_unused_limits(draft);
}

struct config *config_salvage(const char *path, FILE *messages)
{
    char real_path[PATH_MAX];
    path_resolve(path, real_path);
    struct ini *ini = ini_load(path);
    struct config *config = mem_new(1, sizeof *config);
    config->sites = mem_new(MIN(ini->section_count + 1, CONFIG_MAX_SITES), sizeof *config->sites);
    struct check_keys check_keys;
    check_keys_make(&check_keys);
    struct draft draft = {.path = real_path,
                          .ini = ini,
                          .messages = &ini->messages,
                          .config = config,
                          .devices = mem_new(ini->section_count, sizeof *draft.devices),
                          .check_keys = &check_keys,
                          .limits = mem_new(ini->section_count, sizeof *draft.limits)};
    read_file(&draft);

    config->devices = mem_new(draft.device_count, sizeof *config->devices);
    for (uint16_t i = 0; i < draft.device_count; i++) {
        config->devices[config->device_count++] = draft.devices[i].device;
    }
    free(draft.devices);
    free(draft.limits);
    config->is_faulty = !ini_close(ini, messages);
    return config;
}

struct config *config_load(const char *path, FILE *messages)
{
    struct config *config = config_salvage(path, messages);
    if (config->is_faulty) {
        config_free(config);
        return NULL;
    }
    return config;
}

void config_free(struct config *config)
{
    if (config == NULL) {
        return;
    }
    for (uint16_t i = 0; i < config->device_count; i++) {
        free(config->devices[i].settings.options);
        free(config->devices[i].limits);
        free(config->devices[i].ups_names);
        free(config->devices[i].string_names);
    }
    free(config->devices);
    free(config->links);
    free(config->sites);
    free(config);
}

bool config_polls_string(const struct device_config *device, uint32_t index)
{
    const struct number_set *stated = &device->settings.strings;
    return number_set_is_empty(stated) ? index <= device->string_count
                                       : number_set_has(stated, index);
}
