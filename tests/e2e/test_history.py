"""batterytop history."""
import csv
import io

import pytest

from harness.bench import Bench
from harness.bmgw import Gateway
from harness.clock import faked
from harness.status import pick

DAY = ("--from", "2026-03-02", "--to", "2026-03-03")


def history(bench: Bench, *arguments: str) -> list[dict[str, str]]:
    done = bench.run("history", *arguments)
    assert done.returncode == 0, done.stderr
    return list(csv.DictReader(io.StringIO(done.stdout)))


def monitor_at(bench: Bench, time: str) -> None:
    """Runs the service for one whole reading, with its wall clock starting at that UTC time."""
    service = bench.serve(launcher=faked(f"FAKETIME=@{time}"))
    bench.status()
    service.stop()


def test_rows_are_what_the_device_gave_and_a_gap_has_none(bench):
    gateway = Gateway().add_string(1, current=-1250)
    gateway.set_cell(1, 2, temperature=-5)
    bench.add(gateway, "hall", name="=Hall")
    monitor_at(bench, "2026-03-02 10:00:00")
    gateway.set_cell(1, 2, voltage=13410)
    monitor_at(bench, "2026-03-02 13:00:00")

    cell = history(bench, "hall/s1/c2", *DAY)
    assert {(row["time"][:15], row["step_s"], row["voltage_v"]) for row in cell} == {
        ("2026-03-02T10:0", "60", "13.510"), ("2026-03-02T13:0", "60", "13.410")}
    expected = {"kind": "cell", "site": "plant", "device": "hall", "ups": "1", "string": "1",
                "cell": "2", "current_a": "", "soh_pct": "98", "temperature_c": "-0.5",
                "resistance_mohm": "4.200"}
    assert pick(cell[0], expected) == expected

    morning = history(bench, "--step", "hour", "--csv", "--to", "2026-03-02T13:00+01:00")
    assert [(row["kind"], row["name"], row["voltage_v"], row["current_a"]) for row in morning] == [
        ("ups", "'=Hall", "54.06", "-12.50"), ("string", "S1", "54.06", "-12.50"),
        *[("cell", "", volts, "") for volts in ("13.500", "13.510", "13.520", "13.530")]]
    assert {(row["time"], row["step_s"]) for row in morning} == {("2026-03-02T10:00:00Z", "3600")}
    assert [row["kind"] for row in history(bench, "hall/u1", "--step", "day", *DAY)] == ["ups"]
    assert history(bench, "--from", "2026-03-02T11:00", "--to", "2026-03-02T13:00") == []


def test_the_demo_has_a_year_and_says_that_it_is_simulated(bench):
    done = bench.run_bare("--demo", "history", "hall/s2", "--from", "1y", "--step", "day")
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    assert done.returncode == 0 and "simulated" in done.stderr
    assert {(row["site"], row["ups"]) for row in rows} == {("demo", "1")}
    # More than one page of them, with none twice.
    assert len({(row["time"], row["cell"]) for row in rows}) == len(rows) > 350 * 41


@pytest.mark.parametrize("arguments, cause", [
    (["--from", "02/03/2026"], '--from: "02/03/2026"'), (["--step", "week"], "minute, hour or day"),
    (["--from", "1d", "--to", "2d"], "period is empty"), (["hall/u40"], "no hall/u40"),
], ids=str)
def test_mistakes_are_named(bench, arguments, cause):
    bench.add(Gateway(), "hall")
    done = bench.run("history", *arguments)
    assert (done.returncode, done.stdout) == (3, "")
    assert cause in done.stderr
