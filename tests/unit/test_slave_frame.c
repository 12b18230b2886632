/* Frames are spelled out as the Modbus specification lays them out. */
#include "support/test.h"

#include <stdlib.h>

#include "slave/frame.h"
#include "util/mem.h"

static const uint8_t read_two[] = {0x12, 0x34, 0, 0, 0, 6, 102, 4, 0x06, 0xA5, 0, 2};

/* The exception for a request like `read_two` with another function and count. */
static int exception_for(uint8_t function, uint16_t count)
{
    const uint8_t bytes[] = {
        0, 1, 0, 0, 0, 6, 1, function, 0, 0, (uint8_t)(count >> 8), (uint8_t)count};
    struct frame frame;
    assert_int_equal(frame_parse(bytes, sizeof bytes, &frame), FRAMING_WHOLE);
    return (int)frame.exception;
}

TEST(a_read_is_parsed_and_answered)
{
    struct frame frame;
    assert_int_equal(frame_parse(read_two, sizeof read_two, &frame), FRAMING_WHOLE);
    assert_int_equal(frame.read.unit, 102);
    assert_int_equal(frame.read.address, 1701);
    assert_int_equal(frame.read.count, 2);

    const uint8_t expected[] = {0x12, 0x34, 0, 0, 0, 7, 102, 4, 4, 0x2B, 0x0C, 0x80, 0};
    uint8_t reply[FRAME_MAX_SIZE];
    assert_int_equal(frame_reply(&frame, (uint16_t[]){11020, 0x8000}, reply), sizeof expected);
    assert_memory_equal(reply, expected, sizeof expected);
}

TEST(a_frame_ends_where_its_length_says)
{
    uint8_t bytes[2 * sizeof read_two] = {0};
    memcpy(bytes, read_two, sizeof read_two);
    for (size_t length = 0; length <= sizeof bytes; length++) {
        struct frame frame = {0};
        assert_int_equal(frame_parse(bytes, length, &frame),
                         length < 12 ? FRAMING_PARTIAL : FRAMING_WHOLE);
        assert_int_equal(frame.size, length < 12 ? 0 : 12);
    }
}

TEST(only_functions_3_and_4_are_taken)
{
    for (uint16_t function = 0; function <= UINT8_MAX; function++) {
        assert_int_equal(exception_for((uint8_t)function, 1),
                         function == 3 || function == 4 ? 0 : 0x01);
    }
}

TEST(counts_go_from_1_to_125)
{
    assert_int_equal(exception_for(3, 0), 0x03);
    assert_int_equal(exception_for(3, 125), 0);
    assert_int_equal(exception_for(4, 126), 0x03);
    assert_int_equal(exception_for(4, 0x0101), 0x03);
}

TEST(a_read_of_the_wrong_size_and_a_high_function_get_exceptions)
{
    static const struct {
        uint8_t request[13];
        uint8_t reply[9];
    } rows[] = {
        {{0, 9, 0, 0, 0, 2, 7, 3}, {0, 9, 0, 0, 0, 3, 7, 0x83, 3}},
        {{0, 9, 0, 0, 0, 7, 7, 4, 0, 0, 0, 1, 0}, {0, 9, 0, 0, 0, 3, 7, 0x84, 3}},
        {{0, 9, 0, 0, 0, 2, 7, 0x83}, {0, 9, 0, 0, 0, 3, 7, 0x83, 1}},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct frame frame;
        uint8_t reply[FRAME_MAX_SIZE];
        assert_int_equal(frame_parse(rows[i].request, 13, &frame), FRAMING_WHOLE);
        assert_int_equal(frame_reply(&frame, NULL, reply), 9);
        assert_memory_equal(reply, rows[i].reply, 9);
    }
}

TEST(what_is_not_modbus_tcp_is_broken)
{
    static const uint8_t headers[][6] = {
        "GET / ", {0, 1, 0, 1, 0, 6}, {0, 1, 0, 0, 0, 0}, {0, 1, 0, 0, 0, 1}, {0, 1, 0, 0, 0, 255}};
    struct frame frame;
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        assert_int_equal(frame_parse(headers[i], 6, &frame), FRAMING_BROKEN);
    }
    assert_int_equal(frame_parse((uint8_t[]){0, 1, 0, 0, 0, 254}, 6, &frame), FRAMING_PARTIAL);
}

TEST(damaged_requests_get_a_well_formed_reply_or_none)
{
    static const uint16_t registers[FRAME_MAX_REGISTERS];
    unsigned seed = 1;
    size_t seen[3] = {0};
    for (size_t round = 0; round < 50000; round++) {
        const size_t length = (size_t)rand_r(&seed) % 40 + 1;
        uint8_t *bytes = mem_new(length, 1);
        memcpy(bytes, read_two, MIN(length, sizeof read_two));
        for (int damage = rand_r(&seed) % 5; damage > 0; damage--) {
            bytes[(size_t)rand_r(&seed) % length] = (uint8_t)rand_r(&seed);
        }
        struct frame frame;
        const enum framing framing = frame_parse(bytes, length, &frame);
        seen[framing]++;
        if (framing == FRAMING_WHOLE) {
            uint8_t reply[FRAME_MAX_SIZE];
            const size_t size = frame_reply(&frame, registers, reply);
            assert_in_range(frame.size, 8, length);
            assert_int_equal(size, reply[7] >= 0x80 ? 9 : 9 + 2 * bytes[11]);
            assert_memory_equal(reply, bytes, 4);
            assert_int_equal(reply[4] << 8 | reply[5], size - 6);
            assert_int_equal(reply[6], bytes[6]);
            assert_int_equal(reply[7] & 0x7F, bytes[7] & 0x7F);
        }
        free(bytes);
    }
    assert_true(seen[FRAMING_PARTIAL] > 0 && seen[FRAMING_WHOLE] > 0 && seen[FRAMING_BROKEN] > 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_read_is_parsed_and_answered),
        cmocka_unit_test(a_frame_ends_where_its_length_says),
        cmocka_unit_test(only_functions_3_and_4_are_taken),
        cmocka_unit_test(counts_go_from_1_to_125),
        cmocka_unit_test(a_read_of_the_wrong_size_and_a_high_function_get_exceptions),
        cmocka_unit_test(what_is_not_modbus_tcp_is_broken),
        cmocka_unit_test(damaged_requests_get_a_well_formed_reply_or_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
