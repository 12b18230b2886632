"""Who may attach to a running instance, and what clients cannot do to it."""
import os
import pwd
import random
import shutil
import socket
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from harness.bench import BINARY, Bench
from harness.clients import (FOCUS, HEADER, JOURNAL, ORDER, SNAPSHOT, attach_socket, message,
                             protocol_version, read_register, read_request, scada_socket, stuff)
from harness.operator import ACKED, UNACKED, Operator
from harness.site import Site, low
from harness.wait import PATIENCE_S, wait_until


@pytest.mark.parametrize("first", ["serve", "console"])
def test_a_second_technician_attaches_and_disturbs_nobody(bench, site, operator, first):
    site.sag(3)
    if first == "serve":
        site.serve()
    watching = bench.console()
    watching.wait_for("1 unacked")
    scada = bench.enter_context(scada_socket(bench.scada.port))

    second = bench.console()
    second.wait_for("1 unacked", "11.02")
    assert bench.status().cells_mv()[2] == 11020
    assert first != "serve" or "another batterytop is running" in operator.refusal("serve")
    second.press("!", "a")
    watching.wait_for_no("1 unacked")
    assert operator.states() == {low(3): ACKED}
    second.press("q")
    assert second.wait_for_exit() == 0
    assert (site.server.accepted, read_register(scada, 101, 301)) == (1, 11020)


@pytest.mark.skipif(os.getuid() != 0, reason="only root can run a command as another user")
@pytest.mark.parametrize("folder_mode", [0o750, 0o755], ids=oct)
def test_only_the_owner_and_the_group_may_attach(folder_mode):
    owner, group, stranger = 61001, 61002, 61003
    member = pwd.getpwnam("daemon")
    # Other users can reach neither pytest's folder nor, perhaps, the build.
    with tempfile.TemporaryDirectory() as name, Bench(Path(name)) as bench:
        bench.folder.chmod(0o755)
        program = shutil.copy(BINARY, name)
        site, operator = Site(bench), Operator(bench)
        bench.write_ini().chmod(0o644)
        operator.state_dir.mkdir()
        operator.state_dir.chmod(folder_mode)
        os.chown(operator.state_dir, owner, group)
        site.sag(1)
        site.serve(["sh", "-c", f'shift; exec setpriv --reuid={owner} --regid={owner} '
                    f'--groups={group} "$0" "$@"', program])

        def run_as(user: int, groups: list[int], *words: str) -> subprocess.CompletedProcess[str]:
            return subprocess.run([program, "-c", bench.ini, *words], user=user, group=user,
                                  extra_groups=groups, env={"USER": "root", "LOGNAME": "root"},
                                  cwd=name, capture_output=True, text=True, timeout=PATIENCE_S)

        for words in (["status"], ["alarms"], ["alarms", "--history"], ["ack", "--all"]):
            done = run_as(stranger, [], *words)
            assert (done.returncode, done.stdout) == (3, "")
            assert "no permission to attach" in done.stderr
        assert (site.server.accepted, operator.states()) == (1, {low(1): UNACKED})

        assert run_as(member.pw_uid, [group], "ack", "--all").returncode == 0
        assert operator.alarms()[low(1)]["acked_by"] == "daemon"


def test_malformed_messages_harm_nobody(bench, site, operator):
    site.sag(1)
    site.serve()
    version = protocol_version(operator.state_dir)
    bystander = bench.enter_context(attach_socket(operator.state_dir))
    noise = random.Random(4)
    for bad in [HEADER.pack(0, version, SNAPSHOT), HEADER.pack(0xFFFFFFFF, version, ORDER),
                message(version, 99), message(version, SNAPSHOT, b"more"), b"GET / HTTP/1.1\r\n",
                *[message(version, type, noise.randbytes(noise.randint(5, 300)))
                  for type in (ORDER, FOCUS, JOURNAL) for _ in range(20)]]:
        with attach_socket(operator.state_dir) as client, suppress(ConnectionResetError):
            client.sendall(bad)
            assert client.recv(1) == b""
    bystander.sendall(message(version, SNAPSHOT))
    assert HEADER.unpack(bystander.recv(HEADER.size))[1:] == (version, SNAPSHOT)
    assert operator.states() == {low(1): UNACKED}


def test_a_crowd_of_stuck_clients_holds_up_nobody(bench, site, operator):
    scada = site.serve().scada
    request = message(protocol_version(operator.state_dir), SNAPSHOT)
    working = bench.enter_context(attach_socket(operator.state_dir))

    def look() -> None:
        working.sendall(request)
        with working.makefile("rb") as reply:
            length = HEADER.unpack(reply.read(HEADER.size))[0] - HEADER.size
            assert len(reply.read(length)) == length

    look()
    for number in range(100):
        client = bench.enter_context(attach_socket(operator.state_dir))
        if number < 5:
            stuff(client, request)
        elif number % 2 == 0:
            client.sendall(request[:5])
    site.sag(1)
    scada.wait_for(101, 21, [1, 1])
    operator.do("ack", low(1))
    look()


def test_a_crowd_of_stuck_scada_clients_holds_up_nobody(bench, site, operator):
    scada = site.serve().scada
    request = read_request(101, 100, 125)
    for number in range(300):
        client = bench.enter_context(scada_socket(scada.port))
        if number % 100 == 0:
            stuff(client, request)
        elif number % 2 == 0:
            client.sendall(request[:9])
    site.sag(1)
    scada.wait_for(101, 101, [11020])


def test_another_protocol_version_is_explained(bench, site, operator):
    bench.write_ini()
    operator.state_dir.mkdir()
    with attach_socket(operator.state_dir, listens=True) as listener, ThreadPoolExecutor() as pool:
        refusal = pool.submit(operator.refusal, "status")
        with listener.accept()[0] as client:
            client.recv(HEADER.size, socket.MSG_WAITALL)
            client.sendall(message(999, SNAPSHOT))
            assert "speaks protocol 999" in refusal.result()
    assert site.server.accepted == 0


def test_a_long_and_odd_state_dir(bench, site, operator):
    folder = bench.folder / ("deep" * 50) / "50%25 of?mode=memory&é#1"
    bench.sections["batterytop"]["state_dir"] = folder
    site.sag(1)
    site.serve()
    operator.do("ack", low(1))
    assert (site.server.accepted, operator.story(low(1))) == (1, ["raised", "acked"])
    assert (folder / "journal.db").stat().st_size > 0


@pytest.mark.parametrize("mishap", ["socket removed", "folder removed", "folder moved"])
def test_the_way_in_is_made_again(bench, site, operator, mishap):
    site.sag(1)
    service = site.serve()
    operator.wait_for_story(low(1), "raised")
    door = operator.state_dir / "batterytop.sock"
    if mishap == "socket removed":
        door.unlink()
    elif mishap == "folder removed":
        shutil.rmtree(operator.state_dir)
    else:
        operator.state_dir.rename(bench.folder / "old")
    wait_until(door.exists, "a new socket")
    assert "another batterytop is running" in bench.run("serve").stderr
    wait_until(lambda: operator.run("ack", low(1)).returncode == 0, "the acknowledgement")
    service.kill()
    assert operator.states() == {low(1): ACKED}


@pytest.mark.parametrize("good, bad, cause", [
    ("interval", "intervl", "intervl"), ("driver = bmgw", "driver = bmwg", "not a driver"),
    ("[device bmgw]", "[device bmgw", "no closing ]"),
    ("[batterytop]", "[batterytop]\ntheme =\ntemperature_unit = K", "temperature_unit"),
], ids=["key", "value", "header", "console's own"])
def test_a_slip_in_the_file_locks_nobody_out(bench, site, operator, good, bad, cause):
    site.sag(1)
    service = site.serve()
    bench.ini.write_text(bench.ini.read_text().replace(good, bad))
    bench.write_ini = lambda: bench.ini

    status = operator.run("status")
    assert (status.returncode, "voltage low" in status.stdout) == (2, True)
    assert f"{bench.ini}:" in status.stderr and cause in status.stderr
    console = bench.console()
    console.wait_for("1 unacked", "attached")
    operator.do("ack", low(1))
    assert operator.states() == {low(1): ACKED}
    assert operator.do("baseline", "bmgw/s1/c2") == "Stored the baseline of 1 cell.\n"
    for command in ("check", "points", "serve"):
        assert cause in operator.refusal(command)

    service.stop()
    for words in (["status"], ["alarms"], ["ack", "--all"]):
        assert cause in operator.refusal(*words)
    assert site.server.accepted == 1


def test_a_slip_in_the_theme_locks_nobody_out(bench, site):
    site.serve()
    bench.sections["batterytop"]["theme"] = "ligth"
    bench.console().wait_for("attached")
