/* sites.ini, read and checked: every default is filled in and every number assigned. */
#ifndef CONFIG_CONFIG_H
#define CONFIG_CONFIG_H

#include <limits.h>
#include <stdio.h>
#include <sys/socket.h>

#include "drivers/driver.h"
#include "limit/limits.h"
#include "model/model.h"
#include "util/wire.h"

/* Links and slave clients together stay under descriptor 1024, past which libmodbus aborts. */
enum {
    CONFIG_MAX_SITES = 64,
    CONFIG_MAX_LINKS = 128,
    CONFIG_MAX_DEVICES = 1000,
    CONFIG_METRICS_DESCRIPTORS = 16,
    SITE_MAX_NETWORKS = 32
};

struct endpoint {
    /* 0 for off. */
    socklen_t length;
    struct sockaddr_storage address;
    /* "127.0.0.1:1502"; empty for off. */
    char text[ID_SIZE];
};

/* IPv4 is held as IPv4-mapped IPv6, with 96 more prefix bits. */
struct network {
    uint8_t address[16];
    uint8_t prefix_bits;
};

struct networks {
    struct network items[SITE_MAX_NETWORKS];
    size_t count;
};

enum when_stale {
    WHEN_STALE_EXCEPTION,
    WHEN_STALE_FLAG
};

enum temperature_unit {
    TEMPERATURE_CELSIUS,
    TEMPERATURE_FAHRENHEIT
};

struct site_config {
    char id[ID_SIZE];
    char name[NAME_SIZE];
    struct endpoint listen;
    /* Empty lets anyone in. */
    struct networks allow;
    /* enum when_stale */
    int32_t when_stale;
    /* enum word_order */
    int32_t word_order;
};

struct device_config {
    char id[ID_SIZE];
    char name[NAME_SIZE];
    const struct driver *driver;
    /* Positions in the config's arrays. */
    uint16_t site;
    uint16_t link;
    struct device_settings settings;
    /* NULL for the device's own alarms alone. */
    struct limits *limits;
    /* The served numbers that it takes up. */
    uint16_t first_ups;
    uint16_t ups_count;
    uint16_t first_string;
    uint16_t string_count;
    /* Index k is at [k - 1]. */
    char (*ups_names)[NAME_SIZE];
    char (*string_names)[NAME_SIZE];
};

struct config {
    /* See config_salvage. */
    bool is_faulty;
    char state_dir[PATH_MAX];
    /* A name, or an absolute path. */
    char theme[PATH_MAX];
    bool bell;
    /* enum temperature_unit */
    int32_t temperature_unit;
    struct endpoint metrics;
    bool metrics_cells;
    /* An absolute path; empty for none. */
    char on_alarm[PATH_MAX];
    int32_t on_alarm_timeout_ms;
    int32_t history_mb;
    int32_t journal_mb;
    struct site_config *sites;
    uint16_t site_count;
    struct link_spec *links;
    uint16_t link_count;
    struct device_config *devices;
    uint16_t device_count;
};

/* Finds the user's file, then the system's. False if there is neither. */
bool config_locate(char path[PATH_MAX]);
/* Writes each mistake to `messages` as "FILE:LINE: cause" and then returns NULL. Warnings go there
 * too, and do not stop it. Opens no link. */
struct config *config_load(const char *path, FILE *messages);
/* The same, but never NULL. Of a faulty file, only the settings of [batterytop] may be used, with
 * defaults for those that are wrong. They are enough to find an instance that is running. */
struct config *config_salvage(const char *path, FILE *messages);
void config_free(struct config *config);

/* False for a string that `strings` leaves out, or that the device cannot have. */
bool config_polls_string(const struct device_config *device, uint32_t index);

#endif
