#include "ini/ini.h"

#include <errno.h>
#include <iniparser.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "ini/decode.h"
#include "ini/normalise.h"
#include "ini/word.h"
#include "util/mem.h"
#include "util/text.h"

/* iniparser loads only from a path, so the text goes through a file in memory. */
static dictionary *load_dictionary(char *text, struct ini_messages *messages)
{
    const int memory = memfd_create("ini", MFD_CLOEXEC);
    FILE *file = memory < 0 ? NULL : fdopen(memory, "w");
    if (file == NULL) {
        ini_error(messages, INI_NO_LINE, "cannot make a working copy: %s", strerror(errno));
        if (memory >= 0) {
            close(memory);
        }
        return NULL;
    }
    dictionary *loaded = NULL;
    if (ini_normalise(text, file, messages)) {
        char path[32];
        text_format(path, sizeof path, "/proc/self/fd/%d", memory);
        if (fflush(file) == 0 && access(path, R_OK) == 0) {
            loaded = iniparser_load(path);
        }
        if (loaded == NULL) {
            ini_error(messages, INI_NO_LINE, "cannot load a working copy; is /proc mounted?");
        }
    }
    fclose(file);
    return loaded;
}

/* Splits "LINE name", as ini_normalise wrote it. */
static char *take_name(const char *numbered, uint32_t *line)
{
    char *name = NULL;
    *line = (uint32_t)strtoul(numbered, &name, 10);
    return ini_unescape(name + strspn(name, " "));
}

static void add_entries(struct ini *ini, struct ini_section *section, const dictionary *loaded,
                        const char *name)
{
    const size_t count = (size_t)iniparser_getsecnkeys(loaded, name);
    const char **keys = mem_new(count, sizeof *keys);
    iniparser_getseckeys(loaded, name, keys);
    section->entries = mem_new(count, sizeof *section->entries);
    for (size_t i = 0; i < count; i++) {
        struct ini_entry entry = {0};
        entry.key = take_name(strchr(keys[i], ':') + 1, &entry.line);
        const struct ini_entry *earlier = ini_find(section, entry.key);
        if (earlier != NULL) {
            ini_error(&ini->messages, entry.line, "duplicate key \"%s\"; it is set on line %u",
                      entry.key, earlier->line);
            free(entry.key);
            continue;
        }
        entry.value = ini_unescape(iniparser_getstring(loaded, keys[i], ""));
        section->entries[section->entry_count++] = entry;
    }
    free(keys);
}

static bool is_repeated(struct ini *ini, const struct ini_section *section)
{
    for (size_t i = 0; i < ini->section_count; i++) {
        const struct ini_section *earlier = &ini->sections[i];
        if (strcmp(earlier->kind, section->kind) == 0 && word_equal(earlier->id, section->id)) {
            ini_error(&ini->messages, section->line,
                      "duplicate section [%s%s%s]; the first is on line %u", section->kind,
                      section->id[0] != '\0' ? " " : "", section->id, earlier->line);
            return true;
        }
    }
    return false;
}

static void add_sections(struct ini *ini, const dictionary *loaded)
{
    const int count = iniparser_getnsec(loaded);
    ini->sections = mem_new((size_t)count, sizeof *ini->sections);
    for (int i = 0; i < count; i++) {
        const char *name = iniparser_getsecname(loaded, i);
        struct ini_section section = {0};
        char *rest = take_name(name, &section.line);
        section.kind = strsep(&rest, " ");
        section.id = mem_strdup(rest != NULL ? rest : "");
        word_lower(section.kind);
        /* A header without a kind has been reported as faulty. */
        if (section.kind[0] == '\0' || is_repeated(ini, &section)) {
            free(section.kind);
            free(section.id);
            continue;
        }
        add_entries(ini, &section, loaded, name);
        ini->sections[ini->section_count++] = section;
    }
}

static struct ini *ini_new(const char *name)
{
    struct ini *ini = mem_new(1, sizeof *ini);
    ini->messages.file = mem_strdup(name);
    return ini;
}

struct ini *ini_load_bytes(const char *name, const void *bytes, size_t size)
{
    struct ini *ini = ini_new(name);
    if (size > INI_MAX_BYTES) {
        ini_error(&ini->messages, INI_NO_LINE, "the file is larger than the limit of %d KiB",
                  INI_MAX_BYTES / 1024);
        return ini;
    }
    char *text = ini_decode(bytes, size, &ini->messages);
    dictionary *loaded = text != NULL ? load_dictionary(text, &ini->messages) : NULL;
    if (loaded != NULL) {
        add_sections(ini, loaded);
        iniparser_freedict(loaded);
    }
    free(text);
    return ini;
}

struct ini *ini_load(const char *path)
{
    char *bytes = NULL;
    size_t capacity = 0;
    size_t size = 0;
    FILE *file = fopen(path, "rbe");
    while (file != NULL && !feof(file) && !ferror(file) && size <= INI_MAX_BYTES) {
        bytes = mem_reserve(bytes, &capacity, size + BUFSIZ, 1);
        size += fread(bytes + size, 1, BUFSIZ, file);
    }
    struct ini *ini = NULL;
    if (file == NULL || ferror(file)) {
        const int cause = errno;
        ini = ini_new(path);
        ini_error(&ini->messages, INI_NO_LINE, "cannot read it: %s", strerror(cause));
    } else {
        ini = ini_load_bytes(path, bytes, size);
    }
    if (file != NULL) {
        fclose(file);
    }
    free(bytes);
    return ini;
}

bool ini_close(struct ini *ini, FILE *out)
{
    const bool is_good = ini->messages.error_count == 0;
    ini_messages_write(&ini->messages, out);
    ini_messages_free(&ini->messages);
    for (size_t i = 0; i < ini->section_count; i++) {
        struct ini_section *section = &ini->sections[i];
        for (size_t j = 0; j < section->entry_count; j++) {
            free(section->entries[j].key);
            free(section->entries[j].value);
        }
        free(section->entries);
        free(section->kind);
        free(section->id);
    }
    free(ini->sections);
    free(ini);
    return is_good;
}

struct ini_entry *ini_find(const struct ini_section *section, const char *key)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        if (strcmp(section->entries[i].key, key) == 0) {
            return &section->entries[i];
        }
    }
    return NULL;
}

uint32_t ini_line(const struct ini_section *section, const char *key)
{
    const struct ini_entry *entry = ini_find(section, key);
    return entry != NULL ? entry->line : section->line;
}
