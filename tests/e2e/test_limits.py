"""Our own limits, from a device's registers to the alarm list and the served map."""
import signal

import pytest

from harness.bench import Bench, Service
from harness.bmgw import Gateway
from harness.clock import faked
from harness.factstar import Monitor
from harness.libat import Module, Pack
from harness.readings import LEAD_ACID_MV, LFP_MV
from harness.sbau import Stack
from harness.server import Server
from harness.wait import wait_until
from harness.wire import Request

WARNING = "bmgw/s1/c3/limit_voltage_low_warning"
CRITICAL = "bmgw/s1/c3/limit_voltage_low_critical"
DISCHARGING = 2


def add_gateway(bench: Bench, **limits: object) -> tuple[Gateway, Server]:
    gateway = Gateway().add_string(1)
    bench.sections["limits own"] = {"voltage_low_warning": "12,5", "voltage_low_critical": 11,
                                    "voltage_low_deadband": 0.2, "delay": "300ms", **limits}
    return gateway, bench.add(gateway, strings=1, limits="own")


def alarms(bench: Bench) -> dict[str, tuple[bool, bool]]:
    """Whether each is active, and whether it is acknowledged."""
    return {alarm["id"]: (alarm["active"], alarm["acked"]) for alarm in bench.status().alarms}


def reload(bench: Bench, service: Service) -> None:
    """Waits for it, because the next command writes the file again."""
    bench.write_ini()
    service.process.send_signal(signal.SIGHUP)
    wait_until(lambda: "sites.ini reloaded" in service.log(), "the reload")


def reads_cell_3(request: Request) -> bool:
    return request.unit == 101 and request.reads(301)


def play_cell_3(gateway: Gateway, server: Server, *voltages_mv: int) -> list[int]:
    """One voltage for each read; the last one stays. Returns those still to come."""
    left = list(voltages_mv)

    def advance(request: Request) -> None:
        if reads_cell_3(request) and left:
            gateway.set_cell(1, 3, voltage=left.pop(0))
    server.on_request = advance
    return left


def wait_for_sweeps(gateway: Gateway, server: Server, voltage_mv: int) -> None:
    left = play_cell_3(gateway, server, *[voltage_mv] * 4)
    wait_until(lambda: not left, "four sweeps")


def test_one_wild_reading_is_no_alarm_and_a_sustained_one_is(bench):
    gateway, server = add_gateway(bench, delay=0)
    scada = bench.serve().scada
    scada.wait_for(101, 301, [13520])
    left = play_cell_3(gateway, server, 900, 13520, 900, 13520, 13520)
    wait_until(lambda: not left, "the wild readings")
    assert alarms(bench) == {}

    gateway.set_cell(1, 3, voltage=900)
    scada.wait_for(101, 21, [1, 1, 2])
    assert alarms(bench) == {CRITICAL: (True, False)}


def test_a_warning_turns_critical_for_people_and_for_scada(bench):
    gateway, _ = add_gateway(bench)
    gateway.set_cell(1, 3, voltage=12000, alarm=0x10)
    scada = bench.serve().scada
    scada.wait_for(101, 307, [0x12])
    assert scada.read(101, 300) + scada.read(101, 1) + scada.read(101, 9) == [1, 1, 0x08]
    assert bench.run("ack", "--all").returncode == 0

    gateway.set_cell(1, 3, voltage=10900)
    scada.wait_for(101, 300, [2, 10900])
    assert scada.read(101, 1) + scada.read(101, 200) == [2, 1]
    assert scada.read(101, 53001, 4) == [0, 0, 0x12, 0]
    assert alarms(bench) == {"bmgw/s1/c3/soh_low": (True, True), WARNING: (True, True),
                             CRITICAL: (True, False)}

    gateway.set_cell(1, 3, voltage=13500)
    scada.wait_for(101, 307, [0x10])
    assert scada.read(101, 300) + scada.read(101, 1) + scada.read(101, 9) == [1, 1, 0]


@pytest.mark.parametrize("how", ["restart", "reload"])
def test_an_acknowledged_alarm_carries_on(bench, how):
    gateway, server = add_gateway(bench)
    gateway.set_cell(1, 3, voltage=12000)
    service = bench.serve()
    service.scada.wait_for(101, 307, [2])
    assert bench.run("ack", WARNING).returncode == 0

    bench.sections["limits own"]["delay"] = "1h"
    if how == "restart":
        service.stop()
        service = bench.serve()
    else:
        reload(bench, service)
    for voltage_mv in (12000, 12699):
        wait_for_sweeps(gateway, server, voltage_mv)
        assert alarms(bench) == {WARNING: (True, True)}
    gateway.set_cell(1, 3, voltage=12700)
    service.scada.wait_for(101, 21, [0, 0, 0])


def test_removing_the_limits_clears_their_alarms_even_without_contact(bench):
    gateway, server = add_gateway(bench)
    gateway.set_cell(1, 3, voltage=12000)
    service = bench.serve()
    service.scada.wait_for(101, 307, [2])
    server.stop()
    bench.sections["device bmgw"]["limits"] = None
    reload(bench, service)
    wait_until(lambda: alarms(bench)[WARNING] == (False, False), "the alarm to clear")


@pytest.mark.parametrize("voltages_mv, found, exit_code, sweeps", [
    ((13520,), {}, 0, 1), ((900, 13520), {}, 0, 2), ((12000,), {WARNING: "warning"}, 1, 2)])
def test_status_confirms_a_breach_with_one_more_sweep(bench, voltages_mv, found, exit_code, sweeps):
    gateway, server = add_gateway(bench, delay="1h")
    bench.sections["device bmgw"].update(word_order="high_first", stale_after="5min")
    play_cell_3(gateway, server, *voltages_mv)
    status = bench.status()
    assert (status.severities(), status.exit_code) == (found, exit_code)
    assert sum(map(reads_cell_3, server.requests)) == sweeps


def test_real_readings_under_their_presets(bench):
    bench.add(Pack(), limits="lfp")
    bench.add(Gateway().add_string(1, LEAD_ACID_MV, state=DISCHARGING, current=-1000),
              strings=1, limits="vrla-2v")
    found = bench.status().alarms
    assert {(alarm["device"], alarm["cell"]) for alarm in found if "limit_" in alarm["code"]} == {
        ("bmgw", 4), ("bmgw", 8), ("bmgw", 11), ("bmgw", 16)}


def test_a_lithium_pack_gets_its_limits_on_cells_and_sensors(bench):
    modules = {0: Module((3040, *LFP_MV[1:5])), 1: Module(LFP_MV[5:10], (220, -25))}
    bench.add(Pack(modules), limits="lfp", modules="0-1")
    assert bench.status().severities() == {
        "libat/s1/c1/limit_voltage_low_warning": "warning",
        "libat/s1/c1/limit_deviation_critical": "critical",
        "libat/s1/m1/limit_temperature_low_warning": "warning"}


def test_a_cluster_and_a_segment_get_theirs(bench):
    stack = Stack(clusters=1)
    stack.set_temperatures(1, [60])
    bench.add(stack, limits="own")
    bench.add(Monitor((1350, 1351, 1200, 1353)), limits="own")
    bench.sections["limits own"] = {"deviation_warning": 1, "temperature_high_critical": 55}
    assert bench.status().severities() == {
        "sbau/s1/m1/limit_temperature_high_critical": "critical",
        "factstar/s1/c3/limit_deviation_warning": "warning"}


@pytest.mark.parametrize("stopped, hours_later, block_mv, is_spared", [
    ("in the recharge", 20, 12600, True), ("in the discharge", 48, 12600, True),
    ("in the recharge", -48, 12600, True), ("in the recharge", 2, 13500, True),
    ("in the recharge", 48, 12600, False)])
def test_a_restart_remembers_the_last_discharge(bench, operator, stopped, hours_later, block_mv,
                                                is_spared):
    gateway = Gateway().add_string(1, [12000] * 4, state=DISCHARGING).add_string(2)
    bench.sections["limits own"] = {"float_low_warning": 13.26, "delay": 0}
    server = bench.add(gateway, strings="1-2", limits="own")
    service = bench.serve()
    service.wait_for_log("discharge began")
    if stopped == "in the recharge":
        gateway.set_string(1, state=0)
        service.wait_for_log("discharge ended")
    service.stop()

    gateway.add_string(1, [block_mv] * 4).add_string(2, [12600] * 4)
    gateway.set_cell(1, 3, voltage=12600)
    bench.serve(launcher=faked(f"FAKETIME={hours_later:+}h"))
    wait_until(lambda: "bmgw/s2/c3/limit_float_low_warning" in operator.states(), "string 2")
    wait_for_sweeps(gateway, server, 12600)
    assert ("bmgw/s1/c3/limit_float_low_warning" not in operator.states()) == is_spared


@pytest.mark.parametrize("hours_later, block_mv, is_spared", [
    (2, 12600, True), (2, 13500, False), (1000, 12600, False)])
def test_status_is_not_blinded_by_a_discharge_that_nobody_saw_end(bench, hours_later, block_mv,
                                                                  is_spared):
    """It stores nothing and waits for nothing, so each run finds the same."""
    gateway = Gateway().add_string(1, [12000] * 4, state=DISCHARGING)
    bench.sections["limits own"] = {"float_low_warning": 13.26}
    bench.add(gateway, strings=1, limits="own")
    service = bench.serve(launcher=faked(f"FAKETIME=-{hours_later}h"))
    service.wait_for_log("discharge began")
    service.stop()

    gateway.add_string(1, [block_mv] * 4)
    gateway.set_cell(1, 3, voltage=12600)
    assert ("bmgw/s1/c3/limit_float_low_warning" not in bench.status().severities()) == is_spared
