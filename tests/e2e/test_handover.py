"""A service that starts while a console polls by itself."""
import os
import pwd
import shutil
import signal
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness.bench import BINARY, Bench
from harness.bmss import Sensor
from harness.operator import ACKED, CLEARED, UNACKED, Operator
from harness.ports import HOST, free_port
from harness.site import Site, low
from harness.wait import wait_until


def test_the_console_hands_over_with_every_alarm_and_attaches(bench, site, operator):
    bench.add(Sensor(), on="serial")
    site.sag(1, 2, 3)
    console = bench.console()
    console.wait_for("3 unacked", "standalone")
    guest = bench.console()
    guest.wait_for("attached")
    site.recover(2)
    operator.do("ack", low(1))
    states = {low(1): ACKED, low(2): CLEARED, low(3): UNACKED}
    operator.wait_for(states)

    service = bench.launch()
    service.wait_for_log("is served on")
    assert f"process {console.pid}," in service.log()
    assert (operator.states(), operator.story(low(3))) == (states, ["raised"])
    assert [device["online"] for device in bench.status().devices] == [True, True]
    site.sag(4)
    for each in (console, guest):
        assert "LOST" not in each.wait_for("3 unacked", "attached")
    console.press("A", "y")
    console.wait_for("Acknowledged 3 alarms")
    console.press("q")
    assert console.wait_for_exit() == 0
    assert service.scada.read(101, 21, 2) == [3, 0]
    assert len(site.server.connections) == 1


def test_the_console_takes_over_again_from_a_service_that_cannot_start(bench, site, operator):
    console = bench.console()
    console.wait_for("standalone")
    with socket.create_server((HOST, free_port())) as squatter:
        bench.site["listen"] = f"{HOST}:{squatter.getsockname()[1]}"
        assert "in use" in bench.run("serve").stderr
    site.sag(1)
    console.wait_for("1 unacked", "standalone")

    bench.site["listen"] = bench.listen
    bench.launch().wait_for_log("is served on")
    console.wait_for("1 unacked", "attached")


def test_the_console_takes_over_again_after_another_that_came_between(bench, site, operator):
    console = bench.console()
    console.wait_for("standalone")
    os.kill(console.pid, signal.SIGSTOP)
    service = bench.launch()
    service.wait_for_log(f"waiting for process {console.pid},")
    service.process.send_signal(signal.SIGSTOP)
    os.kill(console.pid, signal.SIGCONT)
    wait_until(lambda: subprocess.run(["flock", "-ns", operator.state_dir, "true"]).returncode == 0,
               "the console to let go")

    # The service dies and another console is the first to find the folder free.
    os.kill(console.pid, signal.SIGSTOP)
    service.kill()
    other = bench.console()
    other.wait_for("standalone")
    os.kill(console.pid, signal.SIGCONT)
    site.sag(1)
    console.wait_for("1 unacked", "attached")
    other.press("q")
    console.wait_for("1 unacked", "standalone")


def test_the_service_waits_for_a_suspended_console(bench, site, operator):
    console = bench.console()
    console.wait_for("standalone")
    os.kill(console.pid, signal.SIGSTOP)
    impatient, service = bench.launch(), bench.launch()
    for each in (impatient, service):
        each.wait_for_log(f"waiting for process {console.pid},")
    impatient.stop()
    assert site.server.accepted <= 1

    os.kill(console.pid, signal.SIGKILL)
    service.wait_for_log("is served on")
    service.scada.wait_for(101, 101, [13500])


@pytest.mark.skipif(os.getuid() != 0, reason="only root can run a command as another user")
def test_a_console_that_may_only_read_the_folder_and_is_stalled_hands_over():
    """As a member of the package's group is, whose console can make no socket."""
    member = pwd.getpwnam("daemon")
    with tempfile.TemporaryDirectory() as name, Bench(Path(name)) as bench:
        bench.folder.chmod(0o755)
        site, operator = Site(bench), Operator(bench)
        bench.write_ini().chmod(0o644)
        operator.state_dir.mkdir(mode=0o750)
        os.chown(operator.state_dir, 0, member.pw_gid)
        keyboard, terminal = os.openpty()
        console = subprocess.Popen(
            [shutil.copy(BINARY, name), "-c", bench.ini], stdin=terminal, stdout=terminal,
            user=member.pw_uid, group=member.pw_gid, extra_groups=[], env={"TERM": "xterm"})
        for step in (lambda: os.close(keyboard), lambda: os.close(terminal), console.wait,
                     console.kill):
            bench.callback(step)
        wait_until(lambda: site.server.requests, "the console to poll")
        os.write(keyboard, b"\x13")

        bench.launch().wait_for_log("is served on")
        site.sag(1)
        operator.wait_for({low(1): UNACKED})
        assert console.poll() is None
