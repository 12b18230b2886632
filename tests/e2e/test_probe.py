"""Commissioning with `probe`, and what no command may ever send."""
import pytest

from harness import sbau
from harness.bmgw import BLOCKS_MV, Gateway
from harness.bmss import Sensor
from harness.device import SERIAL, TCP, TUNNEL, Registers, SingleUnit
from harness.factstar import CONFIGURATION_MEMORY, LOG_POINTER, Monitor
from harness.libat import SELECT, Pack
from harness.readings import LFP_MV
from harness.status import Status
from harness.wire import Fault


def bare_stack() -> sbau.Stack:
    stack = sbau.Stack()
    stack.keep_only_stack_page()
    return stack


def old_pack() -> Pack:
    pack = Pack()
    pack.registers.gaps_read = False
    pack.registers.refused.update(range(88, 103))
    return pack


FOUND = {
    "bmgw": (lambda: Gateway().add_string(1), TCP, BLOCKS_MV),
    "bmgw by function 4": (lambda: Gateway(function=4, low_first=True, gaps_read=False,
                                           absent="exception").add_string(5), TCP, BLOCKS_MV),
    "bmss": (Sensor, SERIAL, BLOCKS_MV),
    "bmss on unit 2": (lambda: Sensor(unit=2), SERIAL, BLOCKS_MV),
    "libat": (Pack, SERIAL, LFP_MV),
    "libat with old firmware": (old_pack, TUNNEL, LFP_MV),
    "sbau with the stack page alone": (bare_stack, TCP, []),
    "sbau": (sbau.Stack, TCP, sbau.cells_mv(1)),
    "factstar": (Monitor, SERIAL, BLOCKS_MV),
    "factstar behind a serial server": (Monitor, TUNNEL, BLOCKS_MV),
}


def assert_spares_a_factstar(requests) -> None:
    assert [request for request in requests if request.reads(LOG_POINTER)
            or request.function == 3 and request.reads(CONFIGURATION_MEMORY)] == []


def run_output(bench, section: str) -> Status:
    bench.ini.write_text(section)
    return Status(bench.run_bare("status", "--json", "-c", bench.ini))


@pytest.mark.parametrize("case", FOUND)
def test_family_is_identified_and_the_section_runs_unedited(bench, case):
    make, transport, cells_mv = FOUND[case]
    device = make()
    server = bench.server(transport, device)
    done = bench.run_bare("probe", server.connect)
    assert done.returncode == 0, done.stderr
    assert server.writes() == []
    assert_spares_a_factstar(server.requests)

    status = run_output(bench, done.stdout)
    assert [each["driver"] for each in status.devices] == [device.driver]
    assert status.cells_mv(status.strings[0]["number"]) == list(cells_mv)
    assert status.exit_code == 0, status.json


def test_sections_for_one_family_can_be_appended_to_one_file(bench):
    servers = [bench.server(TCP, Gateway().add_string(1)) for _ in range(2)]
    servers += [bench.server(SERIAL, Sensor()) for _ in range(2)]
    sections = [bench.run_bare("probe", server.connect).stdout for server in servers]
    status = run_output(bench, "".join(sections))
    assert [device["online"] for device in status.devices] == [True] * 4
    assert status.devices[0]["id"] == "bmgw-127.0.0.1-" + servers[0].connect.rpartition(":")[2]


def test_echoing_adapter_is_noticed(bench):
    server = bench.server(SERIAL, Sensor())
    server.wire.echo = True
    done = bench.run_bare("probe", server.connect)
    assert "echo = yes" in done.stdout
    assert run_output(bench, done.stdout).cells_mv() == list(BLOCKS_MV)


@pytest.mark.parametrize("unit", [1, 101])
def test_factstar_on_another_familys_unit_keeps_its_log(bench, unit):
    server = bench.server(SERIAL, Monitor(unit=unit))
    done = bench.run_bare("probe", server.connect, "--unit", unit)
    assert "driver = factstar" in done.stdout
    assert_spares_a_factstar(server.requests)


def test_unknown_device_is_not_taken_for_a_battery(bench):
    server = bench.server(SERIAL, SingleUnit(1, {3: Registers(), 4: Registers()}))
    done = bench.run_bare("probe", server.connect, "--unit", 1, "--serial", "9600 8N1")
    assert (done.returncode, done.stdout, server.writes()) == (2, "", [])
    assert_spares_a_factstar(server.requests)


def test_silent_bus(bench):
    server = bench.server(SERIAL)
    done = bench.run_bare("probe", server.connect, "--unit", 1, "--serial", "9600 8N1")
    assert (done.returncode, done.stdout) == (2, "")
    assert "check" in done.stderr.lower() and "wir" in done.stderr


@pytest.mark.parametrize("transport, reason, advice", [(TCP, "refused", "check"),
                                                       (SERIAL, "not exist", "plug")])
def test_nothing_there(bench, transport, reason, advice):
    server = bench.server(transport)
    server.stop()
    done = bench.run_bare("probe", server.connect)
    assert (done.returncode, done.stdout) == (2, "")
    assert reason in done.stderr and advice in done.stderr


def test_no_command_writes_or_consumes_a_log(bench):
    pack, monitor = Pack(), Monitor()
    devices = [Gateway().add_string(1), Sensor(), pack, sbau.Stack(), monitor]
    servers = {device: bench.add(device, timeout="1s") for device in devices}
    for command in ("check", "points"):
        assert bench.run(command).returncode == 0
    assert [server.accepted for server in servers.values() if server.transport == TCP] == [0, 0]
    assert not any(server.requests for server in servers.values())

    for form in ([], ["--json"], ["--csv"]):
        assert bench.run("status", *form).returncode == 0
    bench.serve().scada.wait_for(134, 51001, LFP_MV)
    # Recovering from a failure sends requests of its own.
    for server in servers.values():
        server.wire.inject(Fault(drop=True))
    for server in servers.values():
        server.wait_for_requests(10)

    assert {(device, write.function, write.address) for device, server in servers.items()
            for write in server.writes()} == {(pack, 6, SELECT)}
    assert_spares_a_factstar(servers[monitor].requests)
