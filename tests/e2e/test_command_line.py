"""Commands, options and exit codes, as scripts depend on them."""
import csv
import re
import socket
import struct
from datetime import datetime, timezone
from decimal import Decimal
from pathlib import Path

import pytest

from harness.bmgw import BLOCKS_MV, Gateway
from harness.bmss import Sensor
from harness.ports import HOST
from harness.status import Status, pick
from harness.wait import wait_until


def test_help_and_version(bench):
    version, usage = bench.run_bare("--version"), bench.run_bare("--help")
    assert (version.returncode, usage.returncode) == (0, 0)
    assert re.fullmatch(r"batterytop \d+\.\d+\.\d+\n", version.stdout)
    for word in ("serve", "status", "check", "probe", "points", "--demo", "--json", "--trace"):
        assert word in usage.stdout


@pytest.mark.parametrize("arguments, named", [
    (["stats"], "stats"), (["status", "--jsno"], "--jsno"), (["status", "extra"], "extra"),
    (["status", "--json", "--csv"], "--csv"), (["check", "--json"], "--json"),
    (["probe"], "CONNECT"), (["probe", "udp://127.0.0.1:1"], "udp"), (["check", "-c"], "-c"),
], ids=str)
def test_bad_usage_is_named(bench, arguments, named):
    bench.add(Sensor())
    done = bench.run(*arguments)
    assert (done.returncode, done.stdout) == (3, "")
    assert named in done.stderr


@pytest.mark.parametrize("form", [[], ["--json"], ["--csv"]], ids=str)
@pytest.mark.parametrize("alarm, code", [(0, 0), (1 << 4, 1), (1 << 3, 2), (1 << 4 | 1 << 3, 2)])
def test_status_exit_code(bench, form, alarm, code):
    bench.add(Gateway().add_string(1, alarm=alarm))
    done = bench.run("status", *form)
    assert (done.returncode, done.stderr) == (code, "")
    assert "54.06" in done.stdout


def test_status_json_heading_and_names(bench):
    bench.add(Gateway().add_string(1), "hall-a", name="Salle É, rack #2")
    before = datetime.now(timezone.utc).replace(microsecond=0)
    status = bench.status()
    assert status.json["version"] == 1
    assert before <= datetime.fromisoformat(status.json["time"]) <= datetime.now(timezone.utc)
    device = status.devices[0]
    assert [device[key] for key in ("id", "name", "site", "driver", "online", "error")] == [
        "hall-a", "Salle É, rack #2", "plant", "bmgw", True, None]


def test_status_csv(bench):
    bench.add(Gateway().add_string(1), name='Hall "A", left')
    rows = list(csv.DictReader(bench.run("status", "--csv").stdout.splitlines()))
    assert [row["name"] for row in rows if row["kind"] == "device"] == ['Hall "A", left']
    assert [float(row["voltage_v"]) for row in rows if row["kind"] == "cell"] == [
        cell / 1000 for cell in BLOCKS_MV]


def test_config_option_goes_before_or_after_the_command(bench):
    bench.add(Sensor(), "lighting")
    before, after = bench.run("check"), bench.run_bare("check", "-c", "sites.ini")
    assert (before.returncode, after.returncode) == (0, 0)
    assert "lighting" in before.stdout and before.stdout == after.stdout


@pytest.mark.parametrize("driver, connect, shown", [
    ("bmgw", f"tcp://{HOST}", f"{HOST}:502"), ("sbau", f"tcp://{HOST}", f"{HOST}:2404, unit 1"),
    ("libat", "/absent/tty", "115200 8N1, unit 1"), ("bmss", "/absent/tty", "9600 8N1, unit 1"),
    ("factstar", "/absent/tty", "9600 8N1")])
def test_check_shows_the_vendors_defaults(bench, driver, connect, shown):
    bench.sections["device only"] = {"driver": driver, "connect": connect}
    assert shown in bench.run("check").stdout


def test_file_is_found_in_the_users_folder(bench):
    bench.add(Sensor(), "lighting")
    folder = Path(bench.environment["XDG_CONFIG_HOME"], "batterytop")
    folder.mkdir()
    bench.write_ini().rename(folder / "sites.ini")
    assert "lighting" in bench.run_bare("check").stdout


@pytest.mark.skipif(Path("/etc/batterytop/sites.ini").exists(), reason="this machine has a site")
@pytest.mark.parametrize("command", [[], ["check"], ["status"], ["serve"], ["points"]], ids=str)
def test_no_file_at_all(bench, command):
    # The current folder is never searched.
    bench.add(Sensor())
    bench.write_ini()
    done = bench.run_bare(*command)
    assert (done.returncode, done.stdout) == (3, "")
    assert "sites.ini" in done.stderr and "--demo" in done.stderr


@pytest.mark.parametrize("command", ["check", "status", "serve", "points"])
def test_mistake_in_the_file_has_line_and_cause(bench, command):
    server = bench.add(Sensor(), intervall="1s")
    done = bench.run(command)
    line = bench.ini.read_text().splitlines().index("intervall = 1s") + 1
    assert (done.returncode, done.stdout, server.requests) == (3, "", [])
    assert re.search(rf'^{re.escape(str(bench.ini))}:{line}: .*intervall.*\binterval\b',
                     done.stderr, re.M)


@pytest.mark.parametrize("command, option", [("report", "--output"), ("status", "--trace")])
@pytest.mark.parametrize("name", ["in-use.conf", "link", "OTHER.INI", "journal.db"])
def test_output_never_lands_on_a_sites_ini_or_a_database(bench, command, option, name):
    bench.add(Sensor())
    text = bench.write_ini().read_text()
    (bench.folder / "link").symlink_to("in-use.conf")
    for each in ("in-use.conf", name):
        (bench.folder / each).write_text(text)
    done = bench.run_bare(command, "-c", "in-use.conf", option, name)
    assert (done.returncode, (bench.folder / name).read_text()) == (3, text)
    assert f"will not write to {name}" in done.stderr


@pytest.mark.parametrize("key, value, code, message", [
    ("on_alarm", "/bin/echo help", 0, "sites.ini:3: warning: on_alarm: there is no /bin/echo help"),
    ("on_alarm", "sites.ini", 0, "chmod +x"), ("on_alarm", "/bin", 0, "/bin is not a program"),
    ("theme", "drak", 0, 'no theme "drak"'), ("metrics", "{listen}", 3, "give each its own port")])
def test_check_tells_of_what_would_fail_later(bench, key, value, code, message):
    bench.add(Sensor())
    bench.sections["batterytop"].update(on_alarm="/bin/true", theme="light")
    assert bench.run("check").stderr == ""
    bench.sections["batterytop"][key] = value.format(listen=bench.listen)
    done = bench.run("check")
    assert done.returncode == code and message in done.stderr


def test_file_that_is_not_there(bench):
    done = bench.run_bare("check", "-c", "absent.ini")
    assert done.returncode == 3
    assert "absent.ini" in done.stderr


def test_taken_port_stops_serve_but_not_status(bench):
    bench.add(Sensor())
    with socket.create_server((HOST, bench.scada.port)):
        done = bench.run("serve")
        assert done.returncode == 3
        assert bench.listen in done.stderr and "in use" in done.stderr
        assert bench.status().exit_code == 0


def test_serve_logs_alarms(bench):
    gateway = Gateway().add_string(1)
    bench.add(gateway)
    service = bench.serve()
    gateway.set_cell(1, 3, alarm=1 << 1)
    service.scada.wait_for(101, 307, [1 << 1])
    wait_until(lambda: "bmgw/s1/c3/voltage_low" in service.log(), service.log)


def test_trace_has_every_frame_with_its_time(bench):
    server = bench.add(Sensor())
    assert bench.run("status", "--trace", "frames.txt").returncode == 0
    frames = re.findall(r"^\d{4}-\d\d-\d\dT[\d:.]+Z \S+ ([<>]) (.*)$",
                        (bench.folder / "frames.txt").read_text(), re.M)
    assert [direction for direction, _ in frames] == [">", "<"] * len(server.requests)
    assert [bytes.fromhex(frame)[:-2] for _, frame in frames[::2]] == [
        struct.pack(">BBHH", request.unit, request.function, request.address, request.count)
        for request in server.requests]
    voltages = struct.pack(">BBB4H", 1, 3, 8, *BLOCKS_MV)
    assert voltages in [bytes.fromhex(frame)[:-2] for _, frame in frames[1::2]]


def test_trace_file_that_cannot_be_written(bench):
    bench.add(Sensor())
    done = bench.run("status", "--trace", "absent/frames.txt")
    assert done.returncode == 3
    assert "absent/frames.txt" in done.stderr


def test_points_are_what_the_slave_serves(bench):
    gateway = Gateway().add_string(1, current=-1993, soc=80, balance=1234, state=2, alarm=1 << 4,
                                   relay_status=1, aux_input_status=1)
    gateway.set_cell(1, 2, resistance=98765, temperature=-55, alarm=1 << 2)
    bench.add(gateway, strings=1)
    points = list(csv.DictReader(bench.run("points").stdout.splitlines()))
    scada = bench.serve().scada
    scada.wait_for(101, 51001, BLOCKS_MV)
    served = {(unit, address): word
              for unit, start in [(1, 0), *[(101, start) for start in (
                  0, 100, 200, 300, 400, 51000, 52000, 53000, 54000)]]
              for address, word in enumerate(scada.read(unit, start, 100), start)}

    values, listed = {}, set()
    for point in points:
        code = {"int16": "h", "uint16": "H", "int32": "i"}[point["type"]]
        places = [(int(point["unit"]), int(point["address"]) + word)
                  for word in range(struct.calcsize(code) // 2)]
        assert listed.isdisjoint(places), point
        listed.update(places)
        if places[0] in served:
            raw = b"".join(served[place].to_bytes(2, "big") for place in places)
            value = struct.unpack(f">{code}", raw)[0] * Decimal(point["scale"])
            values[point["name"]] = f"{value} {point['unit_of_measure']}".strip()
    assert {place for place, word in served.items() if word != 0} <= listed
    expected = {
        "ups1_voltage": "54.06 V", "ups1_current": "-19.93 A", "ups1_soc": "80 %",
        "string1_voltage": "54.06 V", "string1_current": "-19.93 A", "string1_balance": "12.34 %",
        "string1_cell2_voltage": "13.510 V", "string1_cell2_resistance": "98.765 mΩ",
        "string1_cell2_temperature": "-5.5 °C", "string1_cell2_alarm": "4"}
    assert pick(values, expected) == expected


def test_demo_status_has_all_five_families_and_leaves_nothing_behind(bench):
    status = Status(bench.run_bare("status", "--demo", "--json"))
    assert {(device["driver"], device["online"]) for device in status.devices} == {
        (driver, True) for driver in ("bmgw", "bmss", "libat", "sbau", "factstar")}
    for string in status.strings:
        assert sum(status.cells("voltage_v", string["number"])) == pytest.approx(
            string["voltage_v"], rel=0.05)
    assert "DEMO" in bench.run_bare("status", "--demo").stdout
    assert list(bench.folder.glob("*/*")) == []


def test_demo_serves_where_it_is_told(bench):
    service = bench.serve(demo=True)
    service.scada.wait_for(101, 10, [40])
    service.stop()
    assert "DEMO" in service.log()
    assert list(Path(bench.environment["TMPDIR"]).iterdir()) == []
