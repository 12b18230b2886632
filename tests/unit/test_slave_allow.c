#include "support/test.h"

#include <arpa/inet.h>

#include "slave/listener.h"

static bool allows(const char *network, uint8_t prefix_bits, const char *peer_text)
{
    /* The first network holds nobody here, so that the list has to be walked. */
    struct networks allow = {.items = {{{0xFE}, 128}, {.prefix_bits = prefix_bits}}, .count = 2};
    assert_int_equal(inet_pton(AF_INET6, network, allow.items[1].address), 1);
    struct sockaddr_storage peer = {.ss_family = strchr(peer_text, ':') ? AF_INET6 : AF_INET};
    void *address = peer.ss_family == AF_INET ? (void *)&((struct sockaddr_in *)&peer)->sin_addr
                                              : (void *)&((struct sockaddr_in6 *)&peer)->sin6_addr;
    assert_int_equal(inet_pton(peer.ss_family, peer_text, address), 1);
    return listener_allows(&allow, &peer);
}

TEST(an_ipv4_network_holds_plain_and_mapped_peers)
{
    assert_true(allows("::ffff:192.0.2.64", 96 + 26, "192.0.2.127"));
    assert_true(allows("::ffff:192.0.2.64", 96 + 26, "::ffff:192.0.2.64"));
    assert_false(allows("::ffff:192.0.2.64", 96 + 26, "192.0.2.128"));
    assert_false(allows("::ffff:192.0.2.64", 96 + 26, "192.0.2.63"));
    assert_false(allows("::ffff:192.0.2.64", 128, "192.0.2.65"));
    assert_true(allows("::ffff:0.0.0.0", 96, "192.0.2.1"));
    assert_false(allows("::ffff:0.0.0.0", 96, "::1"));
}

TEST(an_ipv6_network_holds_its_own_peers)
{
    assert_true(allows("2001:db8::", 33, "2001:db8:7fff::1"));
    assert_false(allows("2001:db8::", 33, "2001:db8:8000::1"));
    assert_true(allows("::1", 128, "::1"));
    assert_false(allows("::1", 128, "127.0.0.1"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_ipv4_network_holds_plain_and_mapped_peers),
        cmocka_unit_test(an_ipv6_network_holds_its_own_peers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
