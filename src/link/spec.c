#include "link/spec.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#include "ini/word.h"
#include "util/text.h"

#define FORMS "write tcp://HOST[:PORT], rtu+tcp://HOST:PORT or a serial port such as /dev/ttyUSB0"
#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ._-" WORD_DIGITS

static const char *const schemes[] = {
    [TRANSPORT_TCP] = "tcp://", [TRANSPORT_RTU_OVER_TCP] = "rtu+tcp://", [TRANSPORT_SERIAL] = ""};

static bool is_ipv6(const char *host)
{
    char address[LINK_TARGET_SIZE];
    text_copy(address, sizeof address, host);
    char *zone = strchr(address, '%');
    if (zone != NULL) {
        *zone++ = '\0';
    }
    struct in6_addr parsed;
    return inet_pton(AF_INET6, address, &parsed) == 1 &&
           (zone == NULL || word_is_made_of(zone, HOST_CHARACTERS));
}

static bool check_host(const char *host, bool is_bracketed, struct problem *problem)
{
    if (is_bracketed) {
        return is_ipv6(host) || problem_set(problem, "", "\"%s\" is not an IPv6 address", host);
    }
    if (!word_is_made_of(host, HOST_CHARACTERS)) {
        return problem_set(problem, "", "\"%s\" is not a host name or address", host);
    }
    /* The resolver would take 192.168.1 for 192.168.0.1, and 010 for 8: some other device. */
    struct in_addr parsed;
    if (word_is_made_of(host, WORD_DIGITS ".") && inet_pton(AF_INET, host, &parsed) != 1) {
        return problem_set(problem, "write four numbers up to 255, without leading zeros",
                           "\"%s\" is not an IPv4 address", host);
    }
    return true;
}

bool host_port_parse(const char *text, char host[LINK_TARGET_SIZE], uint16_t *port,
                     struct problem *problem)
{
    const bool is_bracketed = text[0] == '[';
    if (!is_bracketed && strchr(text, ':') != strrchr(text, ':')) {
        return problem_set(problem, "put an IPv6 address in brackets, as in [::1]:502",
                           "\"%s\" has more than one colon", text);
    }
    const char *start = text + is_bracketed;
    const size_t length = strcspn(start, is_bracketed ? "]" : ":");
    if (is_bracketed && start[length] != ']') {
        return problem_set(problem, "", "\"%s\" has no closing ]", text);
    }
    if (length == 0 || length >= LINK_TARGET_SIZE) {
        return problem_set(problem, "", "the host is %s", length == 0 ? "missing" : "too long");
    }
    text_format(host, LINK_TARGET_SIZE, "%.*s", (int)length, start);
    if (!check_host(host, is_bracketed, problem)) {
        return false;
    }
    const char *rest = start + length + is_bracketed;
    const long number =
        rest[0] == ':' && word_is_made_of(rest + 1, WORD_DIGITS) ? strtol(rest + 1, NULL, 10) : 0;
    if (rest[0] != '\0' && (number < 1 || number > UINT16_MAX)) {
        return problem_set(problem, "", "\"%s\" is not a port from 1 to 65535",
                           rest + (rest[0] == ':'));
    }
    *port = (uint16_t)number;
    return true;
}

char *host_port_format(char *out, size_t size, const char *host, uint16_t port)
{
    text_format(out, size, strchr(host, ':') != NULL ? "[%s]" : "%s", host);
    return port != 0 ? text_append(out, size, ":%u", port) : out;
}

static bool parse_network(const char *address, struct link_spec *spec, struct problem *problem)
{
    /* A browser's address bar adds a last slash. */
    const size_t length = strcspn(address, "/");
    if (address[length] != '\0' && address[length + 1] != '\0') {
        return problem_set(problem, "the Modbus unit has a setting of its own",
                           "\"%s\" cannot follow the address", address + length);
    }
    char bare[2 * LINK_TARGET_SIZE];
    text_format(bare, sizeof bare, "%.*s", (int)length, address);
    if (!host_port_parse(bare, spec->target, &spec->port, problem)) {
        return false;
    }
    if (spec->transport == TRANSPORT_RTU_OVER_TCP && spec->port == 0) {
        return problem_set(problem, "serial servers have no standard one; see its settings",
                           "rtu+tcp:// needs a port");
    }
    return true;
}

/* Guesses what was meant by something that is none of the three forms. */
static bool refuse(const char *text, struct problem *problem)
{
    const char *com = word_after(text + strspn(text, "\\."), "com");
    if (com != NULL && word_is_made_of(com, WORD_DIGITS ":")) {
        return problem_set(problem, "here it is a path such as /dev/ttyUSB0; see /dev/serial/by-id",
                           "\"%s\" is a Windows name for a serial port", text);
    }
    char advice[sizeof problem->advice] = FORMS;
    char host[LINK_TARGET_SIZE];
    uint16_t port = 0;
    if (word_after(text, "tty") != NULL || word_after(text, "dev/") != NULL) {
        text_format(advice, sizeof advice, "write the whole path: /%s%s",
                    strchr(text, '/') == NULL ? "dev/" : "", text);
    } else if (host_port_parse(text, host, &port, problem)) {
        text_format(advice, sizeof advice,
                    "write tcp://%s for Modbus TCP, or rtu+tcp://%s%s for a serial server", text,
                    text, port == 0 ? ":PORT" : "");
    }
    return problem_set(problem, advice, "\"%s\" does not say how to connect", text);
}

bool link_spec_parse(const char *text, struct link_spec *spec, struct problem *problem)
{
    if (!text_is_plain(text)) {
        return problem_set(problem, "retype it",
                           "the address holds a control character, or is not UTF-8");
    }
    for (enum transport transport = TRANSPORT_TCP; transport != TRANSPORT_SERIAL; transport++) {
        const char *address = word_after(text, schemes[transport]);
        if (address != NULL) {
            spec->transport = transport;
            return parse_network(address, spec, problem);
        }
    }
    if (text[0] != '/' && word_after(text, "./") == NULL && word_after(text, "../") == NULL) {
        return refuse(text, problem);
    }
    if (strlen(text) >= sizeof spec->target) {
        return problem_set(problem, "", "the path is longer than %d bytes", LINK_TARGET_SIZE - 1);
    }
    spec->transport = TRANSPORT_SERIAL;
    spec->port = 0;
    text_copy(spec->target, sizeof spec->target, text);
    return true;
}

char *link_spec_format(const struct link_spec *spec, char out[LINK_TEXT_SIZE])
{
    if (spec->transport == TRANSPORT_SERIAL) {
        return text_copy(out, LINK_TEXT_SIZE, spec->target);
    }
    const size_t used = strlen(text_copy(out, LINK_TEXT_SIZE, schemes[spec->transport]));
    host_port_format(out + used, LINK_TEXT_SIZE - used, spec->target, spec->port);
    return out;
}

static bool is_known_rate(long baud)
{
    static const int32_t rates[] = {300,   600,   1200,   2400,   4800,   9600,   19200,
                                    38400, 57600, 115200, 230400, 460800, 500000, 921600};
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        if (rates[i] == baud) {
            return true;
        }
    }
    return false;
}

bool serial_parse(const char *text, struct serial_settings *serial, struct problem *problem)
{
    /* Manuals also print 9600,8,N,1 and 9600-8-N-1, and Windows has 9600,N,8,1. */
    const size_t digits = strspn(text, WORD_DIGITS);
    char frame[5] = "";
    size_t length = 0;
    for (const char *c = text + digits; *c != '\0' && length < sizeof frame - 1; c++) {
        if (strchr(" ,/-", *c) == NULL) {
            frame[length++] = *c;
        }
    }
    word_lower(frame);
    const bool is_parity_first = strspn(frame, "neo") == 1;
    const char parity = frame[is_parity_first ? 0 : 1];
    const char data_bits = frame[is_parity_first ? 1 : 0];
    if (digits == 0 || length != 3 || strchr("neo", parity) == NULL ||
        strchr("12", frame[2]) == NULL) {
        return problem_set(problem, "write it like 9600 8N1 or 19200 8E1",
                           "\"%s\" is not a rate, data bits, parity and stop bits", text);
    }
    if (data_bits != '8') {
        return problem_set(problem, "", "Modbus RTU needs 8 data bits");
    }
    const long baud = strtol(text, NULL, 10);
    if (!is_known_rate(baud)) {
        return problem_set(problem, "usual ones are 4800, 9600, 19200, 38400, 57600 and 115200",
                           "%.*s is not a supported baud rate", (int)digits, text);
    }
    *serial = (struct serial_settings){.baud = (int32_t)baud,
                                       .data_bits = 8,
                                       .parity = (char)(parity - 'a' + 'A'),
                                       .stop_bits = (uint8_t)(frame[2] - '0')};
    return true;
}

char *serial_format(const struct serial_settings *serial, char out[SERIAL_TEXT_SIZE])
{
    return text_format(out, SERIAL_TEXT_SIZE, "%d %u%c%u", serial->baud, serial->data_bits,
                       serial->parity, serial->stop_bits);
}
