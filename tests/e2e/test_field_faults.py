"""Devices that fail, and readings that mislead."""
import csv

import pytest

from harness import sbau
from harness.bmgw import BLOCKS_MV, Gateway
from harness.bmss import Sensor
from harness.device import TRANSPORTS, Registers, SingleUnit, words
from harness.factstar import Monitor
from harness.libat import NOT_FITTED, Module, Pack
from harness.readings import LEAD_ACID_MV, LFP_MV
from harness.scada import STALE
from harness.wait import wait_until
from harness.wire import Fault

IMPATIENT = {"timeout": "400ms", "stale_after": "2s"}
SOC_LOW = 1 << 4


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize("cut", ["closed", "silent"])
def test_pulled_cable(bench, transport, cut):
    sensor = Sensor()
    sensor.set(alarm=SOC_LOW)
    server = bench.add(sensor, on=transport, **IMPATIENT)
    scada = bench.serve().scada
    scada.wait_for(101, 51001, BLOCKS_MV)
    scada.wait_for(101, 23, [1])

    sensor.is_silent = True
    if cut == "closed":
        server.stop()
    scada.wait_for(101, 0, STALE)
    assert [scada.ask(101, 101), scada.ask(101, 51001), scada.ask(1, 1, 2)] == [STALE] * 3
    assert (scada.read(101, 1), scada.read(1, 0)) == ([2], [2])
    # The SOC alarm stays, and no-contact joins it.
    scada.wait_for(101, 21, [2, 2, 2])
    assert scada.read(101, 20)[0] >= 2

    sensor.is_silent = False
    sensor.set(voltage=5300)
    if cut == "closed":
        server.start()
    scada.wait_for(101, 1, [1, 0, 5300])
    scada.wait_for(101, 21, [1, 2, 1])


def test_pulled_gateway_cable_is_one_alarm_and_can_be_flagged(bench):
    bench.site["when_stale"] = "flag"
    server = bench.add(Gateway().add_string(1).add_string(2).add_string(3), **IMPATIENT)
    scada = bench.serve().scada
    scada.wait_for(103, 51001, BLOCKS_MV)
    server.stop()
    scada.wait_for(103, 1, [2, 0, 5406])
    scada.wait_for(103, 100, [2, BLOCKS_MV[0]])
    scada.wait_for(1, 0, [2, 0, 5406])
    scada.wait_for(1, 21, [1, 1, 2])


@pytest.mark.parametrize("transport, silent, reason", [
    ("tcp", False, "refused"), ("rtu+tcp", False, "refused"), ("serial", False, "not exist"),
    ("tcp", True, "no reply"), ("serial", True, "no reply")])
def test_device_down_from_the_start(bench, transport, silent, reason):
    down = Sensor()
    down.is_silent = True
    server = bench.add(down, "down", on=transport, **IMPATIENT)
    if not silent:
        server.stop()
    bench.add(Sensor(), "up")

    status = bench.status()
    assert status.exit_code == 2
    assert [device["online"] for device in status.devices] == [False, True]
    assert reason in status.devices[0]["error"]
    assert status.severities() == {"down/no_contact": "critical"}
    assert [(string["number"], string["voltage_v"]) for string in status.strings
            if string["voltage_v"] is not None] == [(2, 54.06)]
    assert [ups["number"] for ups in status.ups if ups["voltage_v"] is not None] == [2]

    scada = bench.serve().scada
    scada.wait_for(102, 1, [1, 0, 5406])
    assert (scada.ask(101, 2, 2), scada.read(101, 1)) == (STALE, [2])
    scada.wait_for(101, 20, [32767, 1, 1, 2])


def test_gateway_down_from_the_start_is_not_served_as_empty(bench):
    server = bench.add(Gateway().add_string(1), **IMPATIENT)
    server.stop()
    scada = bench.serve().scada
    scada.wait_for(101, 21, [1, 1, 2])
    assert [scada.ask(unit, 0, 6) for unit in (1, 32, 101, 132)] == [STALE] * 4
    server.start()
    scada.wait_for(101, 1, [1, 0, 5406])
    scada.wait_for(132, 0, [0] * 6)


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_one_missed_reply_is_no_alarm(bench, transport):
    server = bench.add(Sensor(), on=transport, timeout="400ms")
    scada = bench.serve().scada
    scada.wait_for(101, 51001, BLOCKS_MV)
    for address in (4, 1600):
        fault = server.wire.inject(Fault(lambda request: request.reads(address), drop=True))
        wait_until(lambda: fault.has_struck, "the reply to be dropped")
        assert scada.read(101, 51001, 4) == list(BLOCKS_MV)
        server.wait_for_requests(2, fault.matches)
    assert scada.read(101, 21, 3) == [0, 0, 0]


def test_dead_unit_on_a_bus_leaves_the_others_fresh_and_returns_unaided(bench):
    dead = Sensor(unit=2)
    server = bench.add(Sensor(unit=1), "first", timeout="300ms", stale_after="5s")
    bench.add(dead, "dead", on=server, timeout="300ms", stale_after="2s")
    bench.add(Sensor(unit=3), "last", on=server, timeout="300ms", stale_after="5s")
    scada = bench.serve().scada
    scada.wait_for(102, 51001, BLOCKS_MV)

    dead.is_silent = True
    scada.wait_for(102, 2, STALE)

    def has_backed_off() -> bool:
        times = [request.time_s for request in server.requests if request.unit == 2]
        return times[-1] - times[-2] > 1.2

    wait_until(has_backed_off, "a pause of several time-outs between two tries")

    dead.is_silent = False
    scada.wait_for(102, 1, [1, 0, 5406])
    # An alarm would still be there to acknowledge if a neighbour had gone stale meanwhile.
    assert scada.read_units(range(101, 104), 22, 1) == [0, 1, 0]


FROST_DC = [10, -5, -200]


def test_frost_on_every_make(bench):
    gateway, sensor, stack, monitors = Gateway(), Sensor(), sbau.Stack(clusters=1), []
    for index, frost in enumerate(FROST_DC, 1):
        gateway.add_string(index, ambient_temperature=frost)
        gateway.set_cell(1, index, temperature=frost)
        sensor.set_cell(index, temperature=frost)
        monitors.append(Monitor())
        monitors[-1].set(ambient=frost)
    stack.set_temperatures(1, [1, 0, -1, -5, -19, -20])
    bench.add(gateway, strings="1-3")
    for index, monitor in enumerate(monitors):
        bench.add(monitor, f"factstar{index}")
    bench.add(sensor)
    bench.add(Pack({0: Module(LFP_MV, FROST_DC)}), modules=0)
    bench.add(stack)

    status, frost_c = bench.status(), [1, -0.5, -20]
    assert [string["ambient_c"] for string in status.strings[:6]] == frost_c * 2
    assert status.cells("temperature_c", 1)[:3] == status.cells("temperature_c", 7)[:3] == frost_c
    assert status.string(8)["temperatures_c"] == frost_c
    assert status.string(9)["temperatures_c"] == [1, 0, -1, -5, -19, -20]

    scada = bench.serve().scada
    for unit, frost in enumerate(FROST_DC * 2, 101):
        scada.wait_for(unit, 11, [frost])
    scada.wait_for(101, 52001, FROST_DC)
    scada.wait_for(107, 52001, FROST_DC)
    assert scada.read(107, 204) == words(-5)


@pytest.mark.parametrize("make", ["libat", "sbau"])
def test_frost_on_sensors_that_belong_to_no_cell_reaches_scada(bench, make):
    if make == "libat":
        pack = Pack({0: Module(LFP_MV, [10, -200])})
        pack.set(min_temperature=-200, max_temperature=10)
        bench.add(pack, modules=0)
    else:
        stack = sbau.Stack(clusters=1)
        stack.set_temperatures(1, [1, 0, -1, -5, -19, -20])
        stack.put(sbau.cluster_page(1) + 13, 1, 1, 41, 2, 3, 20)
        bench.add(stack, strings=1)
    addresses = [int(point["address"])
                 for point in csv.DictReader(bench.run("points").stdout.splitlines())
                 if (point["unit"], point["unit_of_measure"]) == ("101", "°C")
                 and "_cell" not in point["name"]]
    scada = bench.serve().scada
    scada.wait_for(101, 100, [1])
    wait_until(lambda: {10, *words(-200)} <= {scada.read(101, at)[0] for at in addresses[:20]},
               f"+1 and -20 °C among the temperatures at {addresses}", timeout_s=10)


def test_unfitted_slots_are_left_out_but_a_dead_cell_is_not(bench):
    gateway = Gateway().add_string(1, [*LEAD_ACID_MV, 0, 0])
    for number in (17, 18):
        gateway.registers(101).put(100 * number, [0] * 9)
    bench.add(gateway, strings=1)
    pack = Pack({0: Module([3300, 0, 3302, 3303], [215])})
    bench.add(pack, modules=0)

    status = bench.status()
    assert status.cells_mv(1) == list(LEAD_ACID_MV)
    assert status.cells_mv(2) == [3300, 0, 3302, 3303]
    assert status.string(2)["temperatures_c"] == [21.5]

    scada = bench.serve().scada
    scada.wait_for(101, 1600, [1, 0])
    assert scada.read(101, 1700, 9) == [0] * 9
    scada.wait_for(102, 51001, [3300, 0, 3302, 3303, 0])
    assert scada.read(102, 200)[0] != 0, "a cell at 0 V is still fitted"


def test_libat_slot_within_the_count_that_reads_ffff_has_no_voltage(bench):
    pack = Pack({0: Module([3300, NOT_FITTED, 3302, 3303, 3304])})
    pack.set(voltage=132, max_cell=3304)
    bench.add(pack, modules=0)
    assert [cell for cell in bench.status().cells_mv() if cell] == [3300, 3302, 3303, 3304]


@pytest.mark.parametrize("driver, settings", [
    ("bmss", {}), ("factstar", {}), ("libat", {"write_guard": "no"}), ("sbau", {})])
def test_device_that_reads_as_all_zeros_is_not_a_flat_battery(bench, driver, settings):
    blank = SingleUnit(1, {3: Registers(), 4: Registers()})
    blank.driver = driver
    server = bench.add(blank, on="tcp", **settings)
    status = bench.status()
    assert not any(string["fresh"] for string in status.strings)
    assert status.severities() == {f"{driver}/no_contact": "critical"}
    assert "all zeros" in status.devices[0]["error"]
    assert server.writes() == []
