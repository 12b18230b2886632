"""Reloading and stopping `serve`."""
import fcntl
import os
import re
import signal
import time
from pathlib import Path

import pytest

from harness.bmgw import Gateway
from harness.bmss import Sensor
from harness.clients import (SNAPSHOT, attach_socket, message, protocol_version, read_register,
                             scada_socket, stuff)
from harness.clock import faked
from harness.operator import ACKED, CLEARED, UNACKED
from harness.site import low
from harness.wait import wait_until

SOC_LOW = 1 << 4


def test_a_reload_keeps_alarms_readings_and_scada(bench, site, operator):
    site.sag(1, 2, 3)
    service = site.serve()
    site.recover(2)
    operator.do("ack", low(1))
    states = {low(1): ACKED, low(2): CLEARED, low(3): UNACKED}
    operator.wait_for(states)
    scada = bench.enter_context(scada_socket(bench.scada.port))

    # With the device gone, what is served can only have been carried over.
    site.server.stop()
    bench.sections["device bmgw"]["name"] = "Hall B"
    operator.reload(service)
    assert read_register(scada, 101, 101) == 11020
    assert bench.status().devices[0]["name"] == "Hall B"
    assert operator.states() == states
    site.server.start()
    site.recover(1)
    operator.wait_for({low(2): CLEARED, low(3): UNACKED})


def test_devices_are_added_reordered_and_removed(bench, site, operator):
    site.sag(1)
    service = site.serve()
    operator.do("ack", low(1))
    sensor = Sensor()
    sensor.set(alarm=SOC_LOW)
    bench.add(sensor)
    operator.reload(service)
    both = {low(1): ACKED, "bmss/s1/soc_low": UNACKED}
    operator.wait_for(both)
    assert service.scada.read(102, 21, 3) == [1, 1, 1]

    gateway = bench.sections["device bmgw"] = bench.sections.pop("device bmgw")
    operator.reload(service)
    assert operator.states() == both
    assert service.scada.read_units(range(101, 103), 21, 3) == [1, 1, 1, 1, 0, 2]

    del bench.sections["device bmgw"]
    operator.reload(service)
    assert operator.states() == {"bmss/s1/soc_low": UNACKED}
    operator.wait_for_story(low(1), "raised", "acked", "notice")
    wait_until(lambda: not site.server.connections, "the removed device to be left alone")

    bench.sections["device bmgw"] = gateway
    operator.reload(service)
    assert operator.states() == both


def test_a_device_that_is_put_back_shares_no_acknowledgement(bench, site, operator):
    sensor = Sensor()
    bench.add(sensor)
    site.sag(1)
    service = site.serve()
    sensor.set(alarm=SOC_LOW)
    operator.wait_for({low(1): UNACKED, "bmss/s1/soc_low": UNACKED})
    service.stop()

    # A box with no clock of its own comes up in the past.
    removed = bench.sections.pop("device bmss")
    site.sag(2)
    service = site.serve(faked("FAKETIME=-1d"))
    bench.sections["device bmss"] = removed
    operator.reload(service)
    operator.do("ack", low(2))
    assert operator.states() == {low(1): UNACKED, low(2): ACKED, "bmss/s1/soc_low": UNACKED}


def test_a_bad_file_leaves_the_old_one_running(bench, site, operator):
    service = site.serve()
    good = bench.ini.read_text()
    for bad, reason in [(good + "intervall = 1s\n", "intervall"),
                        (good.replace("/state\n", "/other\n"), "state_dir cannot change")]:
        bench.ini.write_text(bad)
        service.process.send_signal(signal.SIGHUP)
        service.wait_for_log(reason)
        bench.ini.write_text(good)
        wait_until(lambda: reason in operator.problems().get("reload", ""), "the refusal")
    site.sag(1)
    service.scada.wait_for(101, 101, [11020])
    assert site.server.accepted == 1
    operator.reload(service)
    assert operator.problems() == {}


def test_a_reload_moves_the_slave(bench, site, operator):
    service = site.serve()
    bench.site["word_order"] = "low_first"
    operator.reload(service)
    assert service.scada.read(101, 2, 2) == [5406, 0]


def test_a_stop_waits_for_no_device_hook_or_client(bench, site, operator):
    hook = bench.folder / "hook"
    hook.write_text("#!/bin/sh\necho $$ >hook.pid\nexec sleep 600\n")
    hook.chmod(0o755)
    bench.sections["batterytop"].update(on_alarm=hook, on_alarm_timeout="1h")
    servers = []
    for transport in ("tcp", "rtu+tcp", "serial"):
        dead = Sensor()
        dead.is_silent = True
        servers.append(bench.add(dead, transport.replace("+", "-"), on=transport, timeout="60s",
                                 stale_after="10min"))
    site.sag(1)
    service = site.serve()
    noted = bench.folder / "hook.pid"
    wait_until(lambda: noted.exists() and all(server.requests for server in servers), "the mess")
    stuff(bench.enter_context(attach_socket(operator.state_dir)),
          message(protocol_version(operator.state_dir), SNAPSHOT))

    started_s = time.monotonic()
    service.stop()
    print(f"stopped in {time.monotonic() - started_s:.2f} s")
    assert not (operator.state_dir / "batterytop.sock").exists()
    assert [event["text"] for event in operator.journal()[-2:]] == [
        "on_alarm is failing", "monitoring stopped"]


def test_a_log_that_nobody_reads_holds_up_no_reload_and_no_stop(bench, operator):
    gateway = Gateway().add_string(1, [13500] * 40)
    bench.add(gateway, strings=1)
    os.mkfifo(bench.folder / "log")
    unread = os.open(bench.folder / "log", os.O_RDWR)
    bench.callback(os.close, unread)
    fcntl.fcntl(unread, fcntl.F_SETPIPE_SZ, 4096)
    service = bench.serve(launcher=["sh", "-c", 'exec "$@" 2>log', "sh"])
    for cell in range(1, 41):
        gateway.set_cell(1, cell, alarm=0b111111)
    service.scada.wait_for(101, 21, [240])

    service.process.send_signal(signal.SIGHUP)
    wait_until(lambda: operator.journal()[-1]["text"] == "sites.ini reloaded", "the reload")
    service.stop()


def test_threads_that_come_and_go_get_no_heaps_of_their_own(site, operator):
    """glibc would reserve 64 MiB for each, up to eight a core, and keep what they free."""
    service = site.serve()
    operator.reload(service)
    operator.alarms()
    maps = Path(f"/proc/{service.process.pid}/maps").read_text()
    if "san.so" in maps:
        pytest.skip("a sanitizer brings its own allocator")
    reserved = re.findall(r"^(\w+)-(\w+) ---p", maps, re.M)
    assert max(int(end, 16) - int(start, 16) for start, end in reserved) < 32 << 20


def test_status_names_a_device_that_waits_for_a_reload(bench, site, operator):
    service = site.serve()
    bench.add(Sensor(), "lighting")
    assert re.fullmatch(r"batterytop: lighting .* reload .*\n", bench.run("status").stderr)
    operator.reload(service)
    assert bench.run("status").stderr == ""
