"""The BM-GW driver against the gateway's register table."""
from collections import Counter

import pytest

from harness.bmgw import BLOCKS_MV, CELL_ALARMS, STRING_ALARMS, Gateway
from harness.readings import UPS_BLOCK_UOHM
from harness.scada import MISSING, MISSING_LONG, STALE
from harness.status import pick

FULL_STRING_MV = [2200 + cell for cell in range(120)]


def discharging_gateway(**behaviour: object) -> Gateway:
    """String 2 on UPS 3, where no two registers hold the same value."""
    gateway = Gateway(**behaviour).add_string(
        2, [13222] * 40, ups=3, voltage=52889, current=-1993, soc=80, balance=1234, state=2,
        ambient_temperature=226, ambient_humidity=417, relay_status=1, aux_input_status=0)
    gateway.set_ups(3, voltage=53121, current=-8412, soc=81)
    gateway.set_cell(2, 17, voltage=11020, resistance=98765, temperature=315, soc=41, soh=58,
                     remaining_time=23)
    return gateway


def assert_reads_as_discharging(status) -> None:
    ups = {"number": 3, "fresh": True, "voltage_v": 531.21, "current_a": -84.12, "soc_pct": 81}
    assert [pick(each, ups) for each in status.ups] == [ups]
    string = {"number": 2, "index": 2, "ups": 3, "device": "bmgw", "site": "plant", "fresh": True,
              "state": "discharging", "voltage_v": 528.89, "current_a": -19.93, "soc_pct": 80,
              "soh_pct": None, "ambient_c": 22.6, "humidity_pct": 41.7, "temperatures_c": []}
    assert [pick(each, string) for each in status.strings] == [string]
    details = {"balance_pct": 12.34, "relay_closed": 1, "aux_input_on": 0}
    assert pick(status.string(2)["details"], details) == details
    cell = {"number": 17, "fresh": True, "voltage_v": 11.02, "resistance_mohm": 98.765,
            "temperature_c": 31.5, "soc_pct": 41, "soh_pct": 58, "remaining_h": 2.3}
    assert pick(status.string(2)["cells"][16], cell) == cell
    assert status.cells_mv(2) == [13222] * 16 + [11020] + [13222] * 23
    assert status.alarms == []


def test_every_field_reaches_json_and_scada(bench):
    bench.add(discharging_gateway())
    assert_reads_as_discharging(bench.status())

    scada = bench.serve().scada
    scada.wait_for(3, 0, [1, 0, 53121, -1, -8412, 81])
    scada.wait_for(102, 0, [3, 1, 0, 52889, -1, -1993, 80, 1234, 2, 0, 40, 226, 417, 1, 0])
    scada.wait_for(102, 1700, [1, 11020, 1, 98765 - 65536, 315, 41, 58, 0, 23])


@pytest.mark.parametrize("behaviour, settings", [
    ({"function": 4}, {}),
    ({"function": 4}, {"function": 4}),
    ({"function": 3}, {"function": 3}),
    ({"low_first": True}, {}),
    ({"low_first": True}, {"word_order": "low_first"}),
    ({"low_first": False}, {"word_order": "high_first"}),
    ({"function": 4, "low_first": True, "absent": "exception", "gaps_read": False}, {}),
    ({"shift": 1, "gaps_read": False}, {"address_offset": 1}),
], ids=str)
def test_firmware_variants_read_alike(bench, behaviour, settings):
    server = bench.add(discharging_gateway(**behaviour), **settings)
    assert_reads_as_discharging(bench.status())
    if "function" in settings:
        assert {request.function for request in server.requests} == {settings["function"]}


def test_function_3_is_tried_first(bench):
    server = bench.add(Gateway(function=4).add_string(1))
    bench.status()
    assert (server.requests[0].function, server.requests[-1].function) == (3, 4)


@pytest.mark.parametrize("low_first", [False, True])
@pytest.mark.parametrize("voltage", [65536, 65537, 70000], ids="{} cV".format)
def test_word_order_is_found_where_both_orders_are_plausible(bench, low_first, voltage):
    # 655.36 V swaps to 0.01 V, and 655.37 V to itself.
    bench.add(Gateway(low_first=low_first).add_string(1, [voltage // 5] * 50, voltage=voltage,
                                                      current=-2000))
    string = bench.status().string()
    assert string["voltage_v"] == voltage / 100
    if voltage == 65537:
        assert string["current_a"] in (-20, None)
    else:
        assert string["current_a"] == -20


def test_low_first_gateway_is_served_in_the_sites_order(bench):
    bench.add(discharging_gateway(low_first=True))
    bench.serve().scada.wait_for(102, 2, [0, 52889, -1, -1993])


def test_every_alarm_bit(bench):
    gateway = Gateway().add_string(17, [2250] * 16)
    for bit in range(16):
        gateway.add_string(bit + 1, alarm=1 << bit)
        gateway.set_cell(17, bit + 1, alarm=1 << bit)
    bench.add(gateway)
    status = bench.status()
    assert status.severities() == {
        **{f"bmgw/s{bit + 1}/{code}": severity
           for bit, (code, severity) in enumerate(STRING_ALARMS)},
        **{f"bmgw/s17/c{bit + 1}/{code}": severity
           for bit, (code, severity) in enumerate(CELL_ALARMS)}}
    alarm = {"id": "bmgw/s17/c2/voltage_low", "device": "bmgw", "string": 17, "cell": 2,
             "code": "voltage_low", "text": "voltage low", "active": True, "acked": False}
    assert alarm in [pick(each, alarm) for each in status.alarms]

    scada = bench.serve().scada
    scada.wait_for(117, 53001, [1 << bit for bit in range(16)])
    assert scada.read_units(range(101, 117), 9, 1) == [1 << bit for bit in range(16)]
    assert scada.read_units(range(101, 117), 27, 1) == [1 << bit for bit in range(16)]
    assert scada.read_units(range(101, 117), 1, 1) == [1] * 16, "the status is the gateway's own"


def test_states(bench):
    gateway = Gateway()
    for index, state in enumerate([0, 1, 2, 3, 5, 9], 1):
        gateway.add_string(index, state=state)
    bench.add(gateway)
    status = bench.status()
    assert [string["state"] for string in status.strings] == [
        "float", "equalizing", "discharging", "idle", "abnormal", "unknown"]
    assert 9 in status.string(6)["details"].values(), "a state with no name goes by its number"
    alarmed = {alarm["string"]: alarm["severity"] for alarm in status.alarms}
    assert alarmed[5] == "critical"
    assert alarmed.keys().isdisjoint({1, 2, 3, 4})

    scada = bench.serve().scada
    scada.wait_for(106, 8, [9])
    assert scada.read_units(range(101, 106), 8, 1) == [0, 1, 2, 3, 5]


def test_status_error_is_an_alarm_of_its_own(bench):
    gateway = Gateway().add_string(1).add_string(2, status=2)
    gateway.set_cell(1, 3, status=2)
    bench.add(gateway)
    assert [(alarm["string"], alarm["cell"], alarm["severity"])
            for alarm in sorted(bench.status().alarms, key=lambda alarm: alarm["id"])] == [
        (1, 3, "critical"), (2, None, "critical")]


def test_disabled_string_is_not_a_floating_one(bench):
    gateway = Gateway().add_string(1).add_string(2, [], ups=0, status=0, current=0, soc=0,
                                                 ambient_temperature=0, ambient_humidity=0)
    bench.add(gateway)
    assert [string["number"] for string in bench.status().strings] == [1]
    scada = bench.serve().scada
    scada.wait_for(102, 0, [0] * 15)
    scada.wait_for(132, 0, [0] * 15)
    scada.wait_for(32, 0, [0] * 6)


def test_all_ones_is_no_reading_of_what_cannot_be_negative(bench):
    gateway = Gateway().add_string(1, soc=-1, current=-1)
    gateway.set_cell(1, 1, voltage=-1, resistance=-1, soc=-1, soh=-1, remaining_time=-1)
    bench.add(gateway)
    string = bench.status().string()
    assert (string["soc_pct"], string["current_a"]) == (None, -0.01)
    keys = ["voltage_v", "resistance_mohm", "soc_pct", "soh_pct", "remaining_h"]
    assert [string["cells"][0][key] for key in keys] == [None] * 5


def test_ambient_sensor_is_an_option(bench):
    gateway = Gateway().add_string(1, ambient_temperature=0, ambient_humidity=0)
    gateway.add_string(2, ambient_temperature=0).add_string(3, ambient_temperature=-1)
    gateway.set_cell(3, 1, temperature=0xFFFF)
    bench.add(gateway)
    status = bench.status()
    assert [(string["ambient_c"], string["humidity_pct"]) for string in status.strings] == [
        (None, None), (0, 41), (-0.1, 41)]
    assert status.cells("temperature_c", 3)[0] == -0.1
    bench.serve().scada.wait_for(101, 11, [MISSING, MISSING])


def test_resistances_beyond_16_bits(bench):
    gateway = Gateway().add_string(1)
    for number, resistance in enumerate(UPS_BLOCK_UOHM, 1):
        gateway.set_cell(1, number, resistance=resistance)
    bench.add(gateway)
    assert bench.status().cells("resistance_mohm") == [92, 96, 520, 3000]
    bench.serve().scada.wait_for(101, 54000, [
        half for resistance in UPS_BLOCK_UOHM for half in divmod(resistance, 65536)])


def test_gateway_that_is_silent_on_all_but_one_string(bench):
    bench.add(Gateway(absent="silence").add_string(7), timeout="1s")
    status = bench.status()
    assert status.devices[0]["online"]
    assert [string["number"] for string in status.strings] == [7]
    assert status.cells_mv(7) == list(BLOCKS_MV)
    assert status.alarms == []


def test_strings_setting_limits_what_is_asked(bench):
    gateway = Gateway().add_string(1).add_string(2).add_string(3).add_string(7)
    server = bench.add(gateway, strings="1-2, 7")
    assert [string["number"] for string in bench.status().strings] == [1, 2, 7]
    assert {request.unit for request in server.requests if request.unit > 100} == {101, 102, 107}


@pytest.mark.parametrize("absent", ["exception", "silence"])
def test_stated_string_that_does_not_answer_raises_no_contact(bench, absent):
    bench.add(Gateway(absent=absent).add_string(1), strings="1-2", timeout="1s")
    assert bench.status().severities() == {"bmgw/s2/no_contact": "critical"}


def test_string_fitted_later_is_found(bench):
    gateway = Gateway().add_string(1)
    bench.add(gateway)
    scada = bench.serve().scada
    scada.wait_for(103, 1, [0])
    gateway.add_string(3, ups=2)
    scada.wait_for(103, 400, [1, BLOCKS_MV[3]])
    scada.wait_for(2, 0, [1, 0, 5406])


@pytest.mark.parametrize("absent", ["zeros", "exception", "silence"])
def test_string_that_vanishes_keeps_its_number_and_alarms(bench, absent):
    gateway = Gateway().add_string(1).add_string(2, alarm=1 << 4)
    bench.add(gateway, timeout="300ms", stale_after="3s")
    scada = bench.serve().scada
    scada.wait_for(102, 23, [1])
    scada.wait_for(132, 1, [0])
    gateway.absent = absent
    unit = gateway.units.pop(102)
    scada.wait_for(102, 2, STALE)
    scada.wait_for(102, 21, [2, 2, 2])
    assert scada.read(101, 1, 3) == [1, 0, 5406]

    gateway.units[102] = unit
    scada.wait_for(102, 1, [1, 0, 5406])
    scada.wait_for(102, 21, [1, 2, 1])


def test_cells_that_vanish_keep_their_numbers_and_alarms(bench):
    gateway = Gateway().add_string(1)
    gateway.set_cell(1, 4, alarm=1 << 2)
    bench.add(gateway, stale_after="2s")
    scada = bench.serve().scada
    scada.wait_for(101, 407, [4])
    gateway.set_string(1, cell_count=3)
    gateway.registers(101).put(400, [0] * 9)
    scada.wait_for(101, 400, [2, MISSING, *MISSING_LONG])
    scada.wait_for(101, 21, [2, 2, 2])


def test_refused_gaps_are_remembered(bench):
    server = bench.add(Gateway(gaps_read=False).add_string(1), strings=1)
    bench.serve().scada.wait_for(101, 51001, BLOCKS_MV)
    start = len(server.requests)
    server.wait_for_requests(2, lambda request: request.reads(400))
    assert max(request.count for request in server.requests[start:]) <= 15


def test_full_gateway(bench):
    gateway = Gateway()
    for index in range(1, 33):
        gateway.add_string(index, [voltage + index for voltage in FULL_STRING_MV], ups=index,
                           current=-100 * index, soc=50 + index, balance=index)
        for number in range(1, 121):
            gateway.set_cell(index, number, resistance=1000 * number + index,
                             temperature=number - index, soc=number % 101, soh=100 - index,
                             remaining_time=number * index)
    server = bench.add(gateway, interval="5s")

    status = bench.status()
    for index in range(1, 33):
        assert status.cells_mv(index) == [voltage + index for voltage in FULL_STRING_MV]
        assert status.cells("resistance_mohm", index) == [
            (1000 * number + index) / 1000 for number in range(1, 121)]
    assert Counter(request.unit for request in server.requests) == {
        **dict.fromkeys(range(1, 33), 1), **dict.fromkeys(range(101, 133), 61)}

    scada = bench.serve().scada
    scada.wait_for(132, 12000, [1])
    blocks = [(range(1, 33), 0, 6), (range(101, 133), 0, 15),
              *[(range(101, 133), 100 * number, 9) for number in range(1, 121)]]
    for units, address, count in blocks:
        assert scada.read_units(units, address, count) == [
            word for unit in units for word in gateway.registers(unit).get(address, count)], address


def test_string_alarms_are_read_between_cell_reads(bench):
    gateway = Gateway().add_string(1, FULL_STRING_MV)
    server = bench.add(gateway, strings=1)
    # A sweep then takes several intervals, however fast the machine is.
    server.wire.delay_s = 0.01
    bench.serve().scada.wait_for(101, 12001, FULL_STRING_MV[-1:])
    reads = [request.address for request in server.requests if request.unit == 101]
    assert reads[reads.index(100):reads.index(11900)].count(0) >= 2


def test_cells_are_read_even_when_the_strings_alone_take_longer_than_the_interval(bench):
    gateway = Gateway()
    for index in range(1, 9):
        gateway.add_string(index)
    bench.add(gateway, strings="1-8").wire.delay_s = 0.03
    bench.serve().scada.wait_for(108, 51001, BLOCKS_MV)


def test_slow_sweep_does_not_make_cells_flicker(bench):
    server = bench.add(Gateway().add_string(1, FULL_STRING_MV), strings=1, interval="500ms",
                       stale_after="2s", timeout="1s")
    server.wire.delay_s = 0.04
    scada = bench.serve().scada
    scada.wait_for(101, 12001, FULL_STRING_MV[-1:])
    for _ in range(6):
        assert scada.read(101, 51001, 120) == FULL_STRING_MV
        server.wait_for_requests(10)


def test_map_shifted_down_lacks_the_ups_number(bench):
    gateway = Gateway(shift=-1).add_string(1)
    bench.add(gateway, address_offset=-1, strings=1)
    string = {"ups": None, "voltage_v": 54.06}
    assert pick(bench.status().string(), string) == string
