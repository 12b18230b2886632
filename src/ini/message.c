#include "ini/message.h"

#include <stdlib.h>
#include <string.h>

#include "util/mem.h"
#include "util/text.h"

enum {
    MESSAGE_SIZE = 1024
};

PRINTF_LIKE(4, 0)
static void add(struct ini_messages *messages, uint32_t line, const char *prefix,
                const char *format, va_list arguments)
{
    char text[MESSAGE_SIZE];
    const size_t used = strlen(text_copy(text, sizeof text, prefix));
    text_vformat(text + used, sizeof text - used, format, arguments);

    size_t at = messages->count++;
    for (; at > 0 && messages->items[at - 1].line > line; at--) {
        messages->items[at] = messages->items[at - 1];
    }
    messages->items[at] = (struct ini_message){.line = line, .text = mem_strdup(text)};
}

void ini_error(struct ini_messages *messages, uint32_t line, const char *format, ...)
{
    if (messages->error_count++ < INI_MAX_SHOWN) {
        va_list arguments;
        va_start(arguments, format);
        add(messages, line, "", format, arguments);
        va_end(arguments);
    }
}

void ini_warning(struct ini_messages *messages, uint32_t line, const char *format, ...)
{
    if (messages->warning_count++ < INI_MAX_SHOWN) {
        va_list arguments;
        va_start(arguments, format);
        add(messages, line, "warning: ", format, arguments);
        va_end(arguments);
    }
}

void ini_problem(struct ini_messages *messages, uint32_t line, const char *subject,
                 const struct problem *problem)
{
    char text[PROBLEM_TEXT_SIZE];
    ini_error(messages, line, "%s: %s", subject, problem_text(problem, text));
}

static void write_escaped(const char *text, FILE *out)
{
    while (*text != '\0') {
        const size_t length = text_control_length(text);
        if (length == 0) {
            fputc(*text++, out);
        }
        for (size_t i = 0; i < length; i++) {
            fprintf(out, "\\x%02X", (uint8_t)*text++);
        }
    }
}

void ini_messages_write(const struct ini_messages *messages, FILE *out)
{
    for (size_t i = 0; i < messages->count; i++) {
        write_escaped(messages->file, out);
        if (messages->items[i].line != INI_NO_LINE) {
            fprintf(out, ":%u", messages->items[i].line);
        }
        fputs(": ", out);
        write_escaped(messages->items[i].text, out);
        fputc('\n', out);
    }
    const size_t hidden = messages->error_count + messages->warning_count - messages->count;
    if (hidden > 0) {
        write_escaped(messages->file, out);
        fprintf(out, ": and %zu more\n", hidden);
    }
}

void ini_messages_free(struct ini_messages *messages)
{
    for (size_t i = 0; i < messages->count; i++) {
        free(messages->items[i].text);
    }
    free(messages->file);
}
