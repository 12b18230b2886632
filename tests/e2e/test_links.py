"""Wiring as sites have it: late and broken frames, echoes, shared buses, moving adapters."""
import os
from pathlib import Path

import pytest

from harness.bmgw import BLOCKS_MV, Gateway
from harness.bmss import Sensor
from harness.device import SERIAL, TRANSPORTS, TUNNEL
from harness.factstar import Monitor
from harness.libat import PAGE, SELECT, Pack
from harness.readings import LFP_MV
from harness.wait import wait_until
from harness.wire import Fault

MISTIMED = {"after the time-out": {"delay_s": 1.3},
            "during the next request": {"until_next_request": True},
            "twice": {"twice": True}}


def assert_right_or_missing(values: list, expected: list) -> None:
    assert values == [None if value is None else right for value, right in zip(values, expected)]


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize("timing", MISTIMED)
def test_mistimed_reply_never_lands_on_another_block(bench, transport, timing):
    # A sensor's cell blocks are all one size, so their replies look alike.
    blocks = [1300, 1600, 2500, 2800, 3100, 3400]
    faults = []
    for block in blocks:
        server = bench.add(Sensor(), f"late{block}", on=transport, timeout="1s")
        server.wire.delay_s = 0.01
        faults.append(server.wire.inject(
            Fault(lambda request, block=block: request.reads(block), **MISTIMED[timing])))
    status = bench.status()
    assert all(fault.has_struck for fault in faults)
    for number in range(1, len(blocks) + 1):
        assert_right_or_missing(status.cells_mv(number), BLOCKS_MV)
        for key, right in [("temperature_c", 23.5), ("soc_pct", 100), ("soh_pct", 98),
                           ("remaining_h", 9.5)]:
            assert_right_or_missing(status.cells(key, number), [right] * 4)
    assert [alarm for alarm in status.alarms if alarm["cell"] is not None] == []


@pytest.mark.parametrize("transport", [SERIAL, TUNNEL])
@pytest.mark.parametrize("timing", MISTIMED)
def test_mistimed_reply_never_lands_on_another_module(bench, transport, timing):
    pack = Pack()
    server = bench.add(pack, on=transport, modules="0-2", page_wait="10ms", timeout="1s")
    fault = server.wire.inject(Fault(
        lambda request: request.reads(PAGE) and pack.registers.get(SELECT) == [1]
        and server.writes() != [], **MISTIMED[timing]))
    status = bench.status()
    assert fault.has_struck
    assert_right_or_missing(status.cells_mv(), LFP_MV)


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize("timing", MISTIMED)
def test_mistimed_reply_never_lands_on_another_unit(bench, transport, timing):
    alarmed = Sensor(unit=1)
    alarmed.set(alarm=1, voltage=4000)
    server = bench.add(alarmed, "alarmed", on=transport, timeout="1s")
    bench.add(Sensor(unit=2), "well", on=server, timeout="1s")
    scada = bench.serve().scada
    scada.wait_for(102, 51001, BLOCKS_MV)
    fault = server.wire.inject(
        Fault(lambda request: request.unit == 1 and request.reads(13), **MISTIMED[timing]))
    wait_until(lambda: fault.has_struck, "the fault")
    alarmed.set(voltage=4001)
    scada.wait_for(101, 2, [0, 4001])
    server.wait_for_requests(2, lambda request: request.unit == 2 and request.reads(13))
    # The neighbour's alarm, had it landed here for a moment, would wait to be acknowledged.
    assert scada.read(102, 21, 3) == [0, 0, 0]
    assert scada.read(102, 2, 2) == [0, 5406]


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_replies_a_byte_at_a_time(bench, transport):
    bench.add(Sensor(), on=transport).wire.dribble = True
    status = bench.status()
    assert (status.exit_code, status.cells_mv()) == (0, list(BLOCKS_MV))


@pytest.mark.parametrize("transport", ["tcp", TUNNEL])
def test_device_that_takes_one_connection(bench, transport):
    server = bench.add(Gateway(absent="silence").add_string(1).add_string(2), on=transport,
                       strings="1-2")
    server.takes_one_connection = True
    bench.add(Sensor(unit=40), on=server)
    status = bench.status()
    assert [status.cells_mv(number) for number in (1, 2, 3)] == [list(BLOCKS_MV)] * 3
    assert server.accepted == 1


def test_replugged_adapter_whose_symlink_moves(bench):
    sensor = Sensor()
    server = bench.add(sensor, timeout="400ms")
    service = bench.serve()
    service.scada.wait_for(101, 2, [0, 5406])

    def terminals() -> set[str]:
        targets = map(os.path.realpath, Path(f"/proc/{service.process.pid}/fd").iterdir())
        return {target for target in targets if target.startswith("/dev/pts/")}

    old = os.path.realpath(server.path)
    assert terminals() == {old}
    # Made while the old one exists, so that it has another name.
    replugged = bench.server(SERIAL, sensor)
    server.stop()
    sensor.set(voltage=5300)
    server.path.symlink_to(os.path.realpath(replugged.path))
    service.scada.wait_for(101, 2, [0, 5300])
    assert terminals() == {os.path.realpath(replugged.path)}


@pytest.mark.parametrize("transport", [SERIAL, TUNNEL])
def test_adapter_that_echoes(bench, transport):
    server = bench.add(Pack(), on=transport, echo="yes", page_wait="10ms")
    server.wire.echo = True
    status = bench.status()
    assert (status.exit_code, status.cells_mv()) == (0, list(LFP_MV))


@pytest.mark.parametrize("device", [Sensor, Pack, Monitor])
@pytest.mark.parametrize("echoes", [True, False])
def test_wrong_echo_setting_is_named_in_the_error(bench, device, echoes):
    server = bench.add(device(), echo="no" if echoes else "yes", timeout="400ms")
    server.wire.echo = echoes
    status = bench.status()
    assert status.exit_code == 2
    assert "echo" in status.devices[0]["error"]
    advice = status.devices[0]["details"]["last_error_advice"]
    assert f"echo = {'yes' if echoes else 'no'}" in advice
    assert all(string["voltage_v"] is None for string in status.strings)


@pytest.mark.parametrize("transport", [SERIAL, TUNNEL])
def test_three_makes_on_one_bus(bench, transport):
    server = bench.add(Pack(unit=1), on=transport, serial="9600 8N1", page_wait="10ms")
    bench.add(Sensor(unit=2), on=server)
    bench.add(Monitor(unit=31), on=server)
    status = bench.status()
    assert [status.cells_mv(number) for number in (1, 2, 3)] == [
        list(LFP_MV), list(BLOCKS_MV), list(BLOCKS_MV)]
    assert {write.unit for write in server.writes()} == {1}


def test_two_spellings_of_a_port_are_one_link(bench):
    server = bench.add(Sensor(unit=1), "by-link")
    bench.add(Sensor(unit=2), "by-name", on=server, connect=os.path.realpath(server.path))
    status = bench.status()
    assert status.exit_code == 0
    assert status.cells_mv(1) == status.cells_mv(2) == list(BLOCKS_MV)


def test_second_program_on_a_port_is_refused(bench):
    sensor = Sensor()
    server = bench.add(sensor)
    first = bench.serve()
    first.scada.wait_for(101, 2, [0, 5406])

    bench.sections["batterytop"]["state_dir"] = bench.folder / "another"
    bench.sections["device bmss"].update(unit=9, connect=os.path.realpath(server.path))
    status = bench.status()
    assert status.exit_code == 2
    assert "another program" in status.devices[0]["error"]
    probe = bench.run_bare("probe", server.connect)
    assert probe.returncode != 0
    assert "another program" in probe.stderr

    assert {request.unit for request in server.requests} == {1}
    sensor.set(voltage=5300)
    first.scada.wait_for(101, 2, [0, 5300])
