"""Consoles that share an engine, lose it, and give it orders."""
import re
import resource
import signal
import socket

import pytest

from harness.bench import Bench
from harness.bmgw import Gateway
from harness.libat import Pack
from harness.ports import HOST

VOLTAGE_LOW = 1 << 1


@pytest.fixture
def gateway(bench: Bench) -> Gateway:
    device = Gateway().add_string(1)
    device.set_cell(1, 3, alarm=VOLTAGE_LOW)
    bench.add(device, name="Hall A")
    return device


def test_a_second_technician_attaches_and_the_first_is_undisturbed(bench, gateway):
    first = bench.console()
    first.wait_for("1 unacked", "standalone")
    first.press("!", "Left")
    first.wait_for("Cell 2 ")
    second = bench.console()
    second.wait_for("1 unacked", "attached")
    second.press("N", "strap was loose", "Enter")
    second.wait_for("Acknowledged 1 alarm")
    with socket.create_connection((HOST, bench.scada.port)):
        second.wait_for("SCADA 1")
        second.press("q")
        assert second.wait_for_exit() == 0
    gateway.set_cell(1, 2, voltage=13333)
    assert "unacked" not in first.wait_for("Cell 2  13.333 V", "acknowledged")
    first.press("J")
    first.wait_for(re.compile(r"acked .*\n.*raised +Hall A / S1 / cell 3"), "strap was loose")


def test_quitting_asks_while_scada_is_connected(bench, gateway):
    console = bench.console()
    console.wait_for("1 unacked")
    with socket.create_connection((HOST, bench.scada.port)):
        console.wait_for("SCADA 1")
        console.press("q")
        console.wait_for("cut off 1 SCADA client?")
        console.press("n")
        console.wait_for("Nothing was changed")
        assert bench.scada.read(101, 22) == [1]
        console.press("q", "y")
        assert console.wait_for_exit() == 0


def test_the_engine_is_killed_and_comes_back_with_other_devices(bench, gateway):
    service = bench.serve()
    console = bench.console()
    console.wait_for("1 unacked")
    console.press("!", "Right")
    console.wait_for("Cell 4  13.530 V")
    service.kill()
    console.wait_for("ENGINE LOST", "SCADA ?", "Cell 4  STALE")
    console.press("a")
    console.wait_for("Acknowledging failed", "check the service")
    console.press("Enter")

    bench.add(Pack(), name="Telecom")
    bench.sections["device bmgw"] = bench.sections.pop("device bmgw")
    bench.serve()
    screen = console.wait_for("1 Telecom", "Strings of Hall A", "Cell 4  13.530 V", "attached")
    assert "LOST" not in screen
    console.press("!", "a")
    console.wait_for("Acknowledged 1 alarm")


def test_a_reload_keeps_the_selection_and_a_bad_one_is_shown(bench, gateway):
    service = bench.serve()
    console = bench.console()
    console.wait_for("1 unacked")
    console.press("!", "Right")
    console.wait_for("Cell 4 ")
    bench.add(Pack(), name="Telecom", intervl="1s")
    bench.sections["device bmgw"] = bench.sections.pop("device bmgw")
    bench.write_ini()
    service.process.send_signal(signal.SIGHUP)
    console.wait_for("NOT RELOADED", "intervl")
    del bench.sections["device libat"]["intervl"]
    bench.write_ini()
    service.process.send_signal(signal.SIGHUP)
    console.wait_for_no("NOT RELOADED")
    console.wait_for("1 Telecom", "Strings of Hall A", "Cell 4  13.530 V")


def test_an_attached_read_only_console_gives_no_order(bench, gateway):
    bench.serve()
    console = bench.console("--read-only")
    console.wait_for("1 unacked", "read-only")
    for key in "aNAsuF":
        console.press(key)
        console.wait_for("This console is read-only")
        console.press("Home")
        console.wait_for("q Quit")
    assert bench.scada.read(101, 22) == [1]


def test_a_flood_is_one_row_to_open_shelve_and_acknowledge(bench):
    gateway = Gateway().add_string(1, [2230] * 120)
    for cell in range(1, 121):
        gateway.set_cell(1, cell, voltage=1700, alarm=VOLTAGE_LOW)
    bench.add(gateway, name="Hall A")
    console = bench.console()
    console.wait_for("120 unacked", "Hall A / S1 / 120 cells")
    assert bench.run("status").stdout.count("voltage low") == 1
    console.press("L", "Enter", "End")
    console.wait_for("bmgw/s1/c120/voltage_low")
    console.press("Left", "s", "2h", "Enter", "discharge test", "Enter")
    console.wait_for("120 shelved", re.compile(r"Shelved by \S+, 2 h 00 left: discharge test"))
    console.press("u")
    console.wait_for("120 unacked")
    console.press("a")
    console.wait_for("Acknowledged 120 alarms")
    bench.scada.wait_for(101, 21, [120, 0])


def test_not_storing_is_on_screen_and_refuses_an_acknowledgement(bench, gateway):
    service = bench.serve()
    console = bench.console()
    console.wait_for("1 unacked")
    limits = resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (0, limits[1]))
    console.press("a")
    console.wait_for("NOT STORING", "Acknowledging failed", "cannot be stored", "1 unacked")
    gateway.set_cell(1, 1, voltage=13333)
    console.press("Enter")
    console.wait_for("13.333")
    resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, limits)
    console.wait_for_no("NOT STORING")
    console.press("a")
    console.wait_for("Acknowledged 1 alarm")
