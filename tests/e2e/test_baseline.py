"""batterytop baseline."""
import pytest

from harness.bench import Bench
from harness.bmgw import Gateway
from harness.wait import wait_until


def rises(bench: Bench) -> list[float | None]:
    return [details.get("resistance_rise_pct") for details in
            (cell.get("details", {}) for cell in bench.status().string()["cells"])]


def listed(bench: Bench, *place: str) -> list[tuple[str, str, str]]:
    rows = [line.split() for line in bench.run("baseline", "--list", *place).stdout.splitlines()]
    return [(row[0], row[2], row[4]) for row in rows[1:]]


def test_baseline_outlasts_a_restart_and_a_replaced_cell_gets_its_own(bench):
    gateway = Gateway().add_string(1)
    bench.add(gateway, "hall")
    done = bench.run("baseline", "--note", "commissioned")
    assert (done.returncode, done.stdout) == (0, "Stored the baseline of 4 cells.\n")

    gateway.set_cell(1, 3, resistance=6300)
    service = bench.serve()
    assert rises(bench) == [0, 0, 50, 0]
    gateway.set_cell(1, 3, resistance=3150)
    wait_until(lambda: rises(bench) == [0, 0, -25, 0], "the new cell's resistance")
    assert bench.run("baseline", "hall/s1/c3").stdout == "Stored the baseline of 1 cell.\n"
    service.kill()

    assert rises(bench) == [0, 0, 0, 0]
    assert listed(bench, "hall/s1/c3") == [
        ("hall/s1/c3", "4.200", "old"), ("hall/s1/c3", "3.150", "current")]
    assert len(listed(bench)) == 5
    assert "commissioned" in bench.run("alarms", "--history").stdout


def test_skipped_cells_are_named_with_the_cause(bench):
    gateway = Gateway().add_string(1).add_string(2)
    for number in (2, 3):
        gateway.set_cell(2, number, resistance=0)
    bench.add(gateway, "hall")
    bench.add(Gateway(), "yard").stop()
    done = bench.run("baseline")
    assert done.returncode == 0
    stored, cells, device = done.stdout.splitlines()
    assert stored == "Stored the baseline of 6 cells."
    assert cells == "Skipped hall/s2, cells 2-3: the resistance has not been measured yet."
    assert device.startswith("Skipped yard: ") and "refused" in device
    assert bench.run("baseline", "yard").returncode == 3
    assert bench.run("baseline", "hall/s2/c2").returncode == 3
    assert len(listed(bench)) == 6


@pytest.mark.parametrize("arguments, cause", [
    (["--read-only"], "--read-only"), (["hell/s1"], '"hell"'), (["hall/c3"], "not a place"),
    (["hall/s0"], "not a place"), (["hall/s33"], "no hall/s33"), (["hall/u1"], "UPS"),
], ids=str)
def test_refusals_poll_nothing(bench, arguments, cause):
    server = bench.add(Gateway().add_string(1), "hall")
    done = bench.run("baseline", *arguments)
    assert (done.returncode, done.stdout, server.requests) == (3, "", [])
    assert cause in done.stderr
