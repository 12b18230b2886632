"""The SBAU driver against the vendor's stack page and cluster blocks."""
import pytest

from harness import sbau
from harness.sbau import CHARGING, DISCHARGING, IDLE_CURRENT, READY, STATUS, Stack, cluster_page
from harness.scada import MISSING
from harness.status import pick

STACK_DETAILS = {
    "soh_pct": 97.2, "insulation_positive_kohm": 1200, "insulation_negative_kohm": 1350,
    "highest_cell_cluster": 11, "highest_cell_bmu": 12, "highest_cell_place": 13,
    "highest_cell_mv": 3335, "lowest_cell_cluster": 14, "lowest_cell_bmu": 15,
    "lowest_cell_place": 16, "lowest_cell_mv": 3300, "hottest_cell_cluster": 17,
    "hottest_cell_bmu": 18, "hottest_cell_place": 19, "hottest_cell_c": 29,
    "coldest_cell_cluster": 20, "coldest_cell_bmu": 21, "coldest_cell_place": 22,
    "coldest_cell_c": -7, "cell_spread_mv": 35, "cell_spread_cluster": 23,
    "temperature_spread_c": 36, "temperature_spread_cluster": 24,
    "highest_cluster_voltage_v": 53.2, "highest_voltage_cluster": 25,
    "lowest_cluster_voltage_v": 52.9, "lowest_voltage_cluster": 26, "cluster_spread_v": 0.3,
    "highest_cluster_soc_pct": 82.3, "highest_soc_cluster": 27, "lowest_cluster_soc_pct": 80.7,
    "lowest_soc_cluster": 28, "clusters": 2, "bmus_per_cluster": 2, "cells_per_bmu": 8,
    "sensors_per_bmu": 3, "charge_limit_a": 200, "discharge_limit_a": 250, "cycles": 143,
    "charged_today_kwh": 41.2, "discharged_today_kwh": 39.8, "available_charge_kwh": 18.7,
    "available_discharge_kwh": 81.5, "charged_total_kwh": 123456.7,
    "discharged_total_kwh": 119876.5, "soe_pct": 80.3,
}
STATUS_DETAILS = {
    "clusters_in_operation_bits": 3, "isolation_switch_on": 1, "uptime_s": 4321,
    "self_check_passed": 1,
}
CLUSTER_2_DETAILS = {
    "insulation_positive_kohm": 2002, "insulation_negative_kohm": 2102, "highest_cell_bmu": 31,
    "highest_cell_place": 32, "highest_cell_mv": 3335, "lowest_cell_bmu": 33,
    "lowest_cell_place": 34, "lowest_cell_mv": 3320, "hottest_cell_bmu": 35,
    "hottest_cell_place": 36, "hottest_cell_c": 29, "coldest_cell_bmu": 37,
    "coldest_cell_place": 38, "coldest_cell_c": 24, "cell_spread_mv": 15, "mean_cell_mv": 3328,
    "temperature_spread_c": 5, "mean_temperature_c": 27, "charge_limit_a": 100,
    "discharge_limit_a": 125, "cycles": 142, "last_charge_kwh": 20.6, "last_discharge_kwh": 19.9,
    "charged_total_kwh": 61700.2, "discharged_total_kwh": 59900.2, "cluster_number": 2,
}


def discharging_stack(**behaviour: object) -> Stack:
    """Each place has a number of its own, so that no two can be mistaken for each other."""
    stack = Stack(**behaviour)
    stack.put(1007, 11, 12, 13, 3335, 14, 15, 16, 3300, 17, 18, 19, 69, 20, 21, 22, 33)
    stack.put(1023, 35, 23, 36, 24, 532, 25, 529, 26, 3, 823, 27, 807, 28)
    stack.put(cluster_page(2) + 7, 31, 32, 3335, 33, 34, 3320, 35, 36, 69, 37, 38, 64)
    stack.put(STATUS, READY | DISCHARGING)
    stack.put(1002, IDLE_CURRENT - 841)
    stack.put(cluster_page(1) + 2, IDLE_CURRENT - 420)
    stack.put(cluster_page(2) + 2, IDLE_CURRENT - 421)
    return stack


@pytest.mark.parametrize("behaviour, gaps_read, settings", [
    ({}, True, {"unit": None}),
    ({}, False, {"word_order": "high_first", "temperature_stride": 250}),
    ({"low_first": True}, True, {"word_order": "low_first"}),
    ({"temperature_stride": 500}, False, {"temperature_stride": 500}),
    ({}, False, {"address_offset": -1}),
], ids=str)
def test_every_field_reaches_json_and_scada(bench, behaviour, gaps_read, settings):
    stack = discharging_stack(**behaviour)
    stack.registers.gaps_read, stack.shift = gaps_read, settings.get("address_offset", 0)
    server = bench.add(stack, **settings)

    status = bench.status()
    ups = {"number": 1, "fresh": True, "voltage_v": 53.1, "current_a": -84.1, "soc_pct": 81.5}
    assert [pick(each, ups) for each in status.ups] == [ups]
    assert pick(status.ups[0]["details"], STACK_DETAILS) == STACK_DETAILS
    assert pick(status.ups[0]["details"], STATUS_DETAILS) == STATUS_DETAILS
    string = {"ups": 1, "index": 2, "state": "discharging", "voltage_v": 53.2, "current_a": -42.1,
              "soc_pct": 82.3, "soh_pct": 96.2, "ambient_c": None}
    assert pick(status.string(2), string) == string
    assert pick(status.string(2)["details"], CLUSTER_2_DETAILS) == CLUSTER_2_DETAILS
    assert [each["number"] for each in status.strings] == [1, 2]
    for index in (1, 2):
        assert status.cells_mv(index) == sbau.cells_mv(index)
        assert status.string(index)["temperatures_c"] == sbau.temperatures_c(index)
    assert (status.exit_code, status.alarms) == (0, [])

    scada = bench.serve().scada
    scada.wait_for(102, 51001, sbau.cells_mv(2))
    scada.wait_for(102, 0, [1, 1, 0, 5320, -1, -4210, 82, MISSING, 2, 0, 16, MISSING])
    scada.wait_for(1, 1, [0, 5310, -1, -8410])
    scada.wait_for(103, 0, [0] * 15)
    assert {request.function for request in server.requests} == {3}


def test_largest_stack(bench):
    stack = Stack(clusters=32)
    stack.put(1037, 8, 52, 28)
    for index in range(1, 33):
        stack.set_cells(index, [3000 + index + cell for cell in range(416)])
        stack.set_temperatures(index, [(index + sensor) % 50 for sensor in range(224)])
    server = bench.add(stack)
    status = bench.status()
    for index in range(1, 33):
        assert status.cells_mv(index) == [3000 + index + cell for cell in range(416)]
        assert status.string(index)["temperatures_c"] == [(index + n) % 50 for n in range(224)]
    assert max(request.count for request in server.requests) <= 123


def test_cell_count_can_be_stated(bench):
    bench.add(Stack(), cluster_cells=15)
    assert bench.status().cells_mv(2) == sbau.cells_mv(2)[:15]


def test_tripped_cluster_is_still_found(bench):
    stack = Stack(clusters=3)
    stack.put(sbau.IN_OPERATION, 0b101)
    bench.add(stack)
    status = bench.status()
    assert [string["number"] for string in status.strings] == [1, 2, 3]
    assert status.cells_mv(2) == sbau.cells_mv(2)


def test_strings_setting_picks_clusters(bench):
    server = bench.add(Stack(clusters=3), strings="1, 3")
    assert [string["number"] for string in bench.status().strings] == [1, 3]
    assert not any(request.reads(10501) for request in server.requests)


@pytest.mark.parametrize("others", ["refused", "zeros"])
def test_unit_with_the_stack_page_alone(bench, others):
    stack = discharging_stack()
    if others == "refused":
        stack.keep_only_stack_page()
    else:
        stack.put(1053, *[0] * 30000)
    bench.add(stack)
    status = bench.status()
    string = {"number": 1, "fresh": True, "voltage_v": 53.1, "current_a": -84.1, "soc_pct": 81.5,
              "soh_pct": 97.2, "state": "discharging"}
    assert [pick(each, string) for each in status.strings] == [string]
    extremes = {key: value for key, value in STACK_DETAILS.items() if "est_cell_" in key}
    assert pick(status.string()["details"], extremes) == extremes
    assert (status.exit_code, status.devices[0]["error"]) == (0, None)
    bench.serve().scada.wait_for(101, 1, [1, 0, 5310, -1, -8410])


def test_refused_cell_blocks_leave_the_clusters_online(bench):
    stack = Stack()
    stack.registers.refused.update(range(10000, 40000))
    bench.add(stack)
    status = bench.status()
    assert [(string["fresh"], string["voltage_v"]) for string in status.strings] == [
        (True, 52.9), (True, 53.2)]
    assert set(status.cells_mv()) <= {None}
    assert (status.exit_code, status.devices[0]["error"]) == (0, None)


@pytest.mark.parametrize("raw, flags, settings, amps, warns", [
    (32500, CHARGING, {}, 50, False),
    (32000, 0, {}, 0, False),
    (32500, DISCHARGING, {}, 50, True),
    (32500, DISCHARGING, {"current_sign": "discharge_positive"}, -50, False),
    (31500, DISCHARGING, {"current_sign": "discharge_positive"}, 50, True),
    (3200, 0, {}, -2880, True),
    (3700, CHARGING, {"current_offset": 3200}, 50, False),
], ids=str)
def test_current_offset_and_sign(bench, raw, flags, settings, amps, warns):
    stack = Stack(clusters=1)
    stack.put(STATUS, READY | flags)
    stack.put(1002, raw)
    stack.put(cluster_page(1) + 2, raw)
    bench.add(stack, **settings)
    status = bench.status()
    assert [alarm["severity"] for alarm in status.alarms] == (["warning"] if warns else [])
    # A current that is known to be doubtful may be withheld.
    allowed = (amps, None) if warns else (amps,)
    assert status.ups[0]["current_a"] in allowed and status.string()["current_a"] in allowed


def test_sensors_that_are_refused_have_no_temperature(bench):
    stack = Stack(clusters=1)
    stack.max_read = 60
    stack.put(1039, 40)
    stack.set_temperatures(1, [21] * 60)
    stack.registers.refused.update(range(30061, 30250))
    bench.add(stack)
    assert bench.status().string()["temperatures_c"] == [21] * 60


def test_blank_registers_are_neither_a_discharge_nor_frost(bench):
    stack = Stack(clusters=1)
    stack.put(cluster_page(1) + 2, 0)
    stack.put(cluster_page(1) + 18, 0)
    stack.put(1010, 0xFFFF)
    stack.put(1027, 0xFFFF)
    bench.add(stack)
    status = bench.status()
    assert (status.string()["current_a"], status.string()["state"]) == (None, "unknown")
    assert status.string()["details"]["coldest_cell_c"] is None
    details = dict.fromkeys(["highest_cell_mv", "highest_cluster_voltage_v"])
    assert pick(status.ups[0]["details"], details) == details


def test_dead_cells_at_the_end_of_a_cluster_are_not_an_empty_block(bench):
    stack = Stack(clusters=1)
    stack.set_cells(1, [3300] * 123 + [0, 0])
    bench.add(stack, cluster_cells=125)
    assert bench.status().cells_mv()[122:] == [3300, 0, 0]
