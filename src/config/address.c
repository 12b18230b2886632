#include "config/address.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#include "ini/word.h"
#include "util/text.h"

#define SEPARATORS ",; "

enum {
    IPV6_BITS = 128,
    IPV4_BITS = 32,
    /* Where an IPv4 address sits in its IPv6 form. */
    MAPPED_AT = 12
};

static struct in6_addr map_ipv4(struct in_addr ipv4)
{
    struct in6_addr mapped = {.s6_addr = {[10] = 0xFF, [11] = 0xFF}};
    memcpy(&mapped.s6_addr[MAPPED_AT], &ipv4, sizeof ipv4);
    return mapped;
}

static bool parse_address(const char *text, struct in6_addr *address)
{
    struct in_addr ipv4;
    if (inet_pton(AF_INET, word_equal(text, "localhost") ? "127.0.0.1" : text, &ipv4) == 1) {
        *address = map_ipv4(ipv4);
        return true;
    }
    return inet_pton(AF_INET6, text, address) == 1;
}

void host_canonical(const char *host, char out[LINK_TARGET_SIZE])
{
    word_lower(text_copy(out, LINK_TARGET_SIZE, host));
    const size_t length = strlen(out);
    if (length > 1 && out[length - 1] == '.') {
        out[length - 1] = '\0';
    }
    struct in6_addr address;
    if (!parse_address(out, &address)) {
        return;
    }
    if (IN6_IS_ADDR_V4MAPPED(&address)) {
        inet_ntop(AF_INET, &address.s6_addr[MAPPED_AT], out, LINK_TARGET_SIZE);
    } else {
        inet_ntop(AF_INET6, &address, out, LINK_TARGET_SIZE);
    }
}

bool endpoint_parse(const char *text, void *target, struct problem *problem)
{
    static const char advice[] =
        "write 127.0.0.1:PORT for this machine alone, 0.0.0.0:PORT for all its networks, or off";
    struct endpoint *endpoint = target;
    *endpoint = (struct endpoint){0};
    if (word_equal(text, "off")) {
        return true;
    }
    if (word_is_made_of(text, ":" WORD_DIGITS) || strstr(text, "://") != NULL) {
        return problem_set(problem, advice, "\"%s\" is not an address and a port", text);
    }
    char typed[LINK_TARGET_SIZE];
    uint16_t port = 0;
    if (!host_port_parse(text, typed, &port, problem)) {
        return false;
    }
    char host[LINK_TARGET_SIZE];
    host_canonical(typed, host);
    struct sockaddr_in ipv4 = {.sin_family = AF_INET, .sin_port = htons(port)};
    struct sockaddr_in6 ipv6 = {.sin6_family = AF_INET6, .sin6_port = htons(port)};
    const bool is_ipv4 = inet_pton(AF_INET, host, &ipv4.sin_addr) == 1;
    if (!is_ipv4 && inet_pton(AF_INET6, host, &ipv6.sin6_addr) != 1) {
        return problem_set(problem, advice, "\"%s\" is not a numeric address or localhost", typed);
    }
    if (port == 0) {
        return problem_set(problem, advice, "\"%s\" has no port", text);
    }
    endpoint->length = is_ipv4 ? sizeof ipv4 : sizeof ipv6;
    memcpy(&endpoint->address, is_ipv4 ? (void *)&ipv4 : (void *)&ipv6, endpoint->length);
    host_port_format(endpoint->text, sizeof endpoint->text, host, port);
    return true;
}

static struct sockaddr_in6 as_ipv6(const struct endpoint *endpoint)
{
    struct sockaddr_in6 ipv6;
    memcpy(&ipv6, &endpoint->address, sizeof ipv6);
    if (endpoint->address.ss_family == AF_INET) {
        struct sockaddr_in ipv4;
        memcpy(&ipv4, &endpoint->address, sizeof ipv4);
        ipv6.sin6_port = ipv4.sin_port;
        ipv6.sin6_addr = map_ipv4(ipv4.sin_addr);
    }
    return ipv6;
}

/* 0.0.0.0 covers every IPv4 address, and [::] every address. */
static bool covers(const struct in6_addr *wide, const struct in6_addr *narrow)
{
    const struct in6_addr any_ipv4 = map_ipv4((struct in_addr){INADDR_ANY});
    return IN6_ARE_ADDR_EQUAL(wide, narrow) || IN6_IS_ADDR_UNSPECIFIED(wide) ||
           (IN6_ARE_ADDR_EQUAL(wide, &any_ipv4) && IN6_IS_ADDR_V4MAPPED(narrow));
}

bool endpoints_collide(const struct endpoint *a, const struct endpoint *b)
{
    const struct sockaddr_in6 first = as_ipv6(a);
    const struct sockaddr_in6 second = as_ipv6(b);
    return a->length > 0 && b->length > 0 && first.sin6_port == second.sin6_port &&
           (covers(&first.sin6_addr, &second.sin6_addr) ||
            covers(&second.sin6_addr, &first.sin6_addr));
}

static bool parse_network(char *text, struct network *network, struct problem *problem)
{
    static const char advice[] = "write it like 10.0.0.0/8, 192.168.1.20, fd00::/8";
    char *prefix = text;
    const char *host = strsep(&prefix, "/");
    struct in6_addr address;
    if (!parse_address(host, &address)) {
        return problem_set(problem, advice, "\"%s\" is not a numeric address", host);
    }
    const long width = strchr(host, ':') != NULL ? IPV6_BITS : IPV4_BITS;
    const long bits = prefix != NULL ? strtol(prefix, NULL, 10) : width;
    if (prefix != NULL && (!word_is_made_of(prefix, WORD_DIGITS) || bits > width)) {
        return problem_set(problem, advice, "\"/%s\" is not a prefix length from 0 to %ld", prefix,
                           width);
    }
    network->prefix_bits = (uint8_t)(IPV6_BITS - width + bits);
    for (int i = 0; i < (int)sizeof network->address; i++) {
        const int kept = CLAMP(network->prefix_bits - 8 * i, 0, 8);
        network->address[i] = (uint8_t)(address.s6_addr[i] & (0xFF00 >> kept));
    }
    return true;
}

bool networks_parse(const char *text, void *target, struct problem *problem)
{
    struct networks *networks = target;
    networks->count = 0;
    /* At least one, because an empty list would let anyone in. */
    do {
        if (networks->count == SITE_MAX_NETWORKS) {
            return problem_set(problem, "", "there are more than %d networks", SITE_MAX_NETWORKS);
        }
        const size_t length = strcspn(text, SEPARATORS);
        char item[LINK_TARGET_SIZE];
        if (length >= sizeof item) {
            return problem_set(problem, "", "an address is too long");
        }
        text_format(item, sizeof item, "%.*s", (int)length, text);
        if (!parse_network(item, &networks->items[networks->count++], problem)) {
            return false;
        }
        text += length + strspn(text + length, SEPARATORS);
    } while (*text != '\0');
    return true;
}
