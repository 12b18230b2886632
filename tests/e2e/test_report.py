"""batterytop report, and through it the discharge recorder and the weakest cells."""
import os
import resource
import subprocess

from harness.bench import BINARY, Bench
from harness.bmgw import BLOCKS_MV, Gateway
from harness.readings import LEAD_ACID_MV, LFP_MV, UPS_BLOCK_UOHM
from harness.report import Page, Sheet
from harness.wait import PATIENCE_S, wait_until
from harness.wire import Request

FLOAT, DISCHARGING = 0, 2


def sheet(bench: Bench) -> Sheet:
    done = bench.run("report", "--csv")
    assert done.returncode == 0, done.stderr
    return Sheet(done.stdout)


def test_real_readings_rank_as_their_authors_found(bench):
    gateway = Gateway().add_string(1, LEAD_ACID_MV).add_string(2, LFP_MV).add_string(3)
    for number, resistance in enumerate(UPS_BLOCK_UOHM, 1):
        gateway.set_cell(3, number, resistance=resistance)
    bench.add(gateway, "hall")
    report = sheet(bench)
    weak = [row["Cell"].removeprefix("hall / ") for row in report.table("Rank")]
    assert [cell for cell in weak if "S3" not in cell] == [f"S1 / cell {n}" for n in (16, 11, 8, 4)]
    assert [cell for cell in weak if "S3" in cell] == ["S3 / cell 4", "S3 / cell 3"]
    assert report.table("String")[1]["Finding"] == "nothing found"
    assert [round(1000 * float(row["Voltage (V)"])) for row in report.table("Cell")] == list(
        LEAD_ACID_MV)


def test_a_discharge_gives_its_charge_and_its_weakest_cell(bench):
    gateway = Gateway().add_string(1)
    server = bench.add(gateway, "hall", interval="50ms", strings=1)
    bench.serve()
    bench.status()
    # The positions in the record of the string's readings. The load is on from [2] until [62].
    readings: list[int] = []

    def play(request: Request) -> None:
        if request.unit == 101 and request.reads(8):
            readings.append(len(server.requests) - 1)
            is_loaded = 2 < len(readings) <= 62
            cells_mv = (12400, 12410, 11100, 12390) if is_loaded else BLOCKS_MV
            # 3600 A is an ampere-hour a second.
            gateway.set_string(1, state=DISCHARGING if is_loaded else FLOAT,
                               current=-360000 if is_loaded else 0, voltage=sum(cells_mv) // 10)
            for number, voltage in enumerate(cells_mv, 1):
                gateway.set_cell(1, number, voltage=voltage)

    server.on_request = play
    wait_until(lambda: len(readings) > 64, "the discharge to end")

    def edge_s(reading: int, later: int) -> float:
        """Midway from the reading before. A reply lands between its request and the next one."""
        return sum(server.requests[readings[at] + later].time_s
                   for at in (reading - 1, reading)) / 2

    report = sheet(bench)
    discharge, = report.table("Began")
    shortest_s, longest_s = edge_s(62, 0) - edge_s(2, 1), edge_s(62, 1) - edge_s(2, 0)
    assert 0.99 * shortest_s <= float(discharge["Removed (Ah)"]) <= 1.01 * longest_s
    assert (discharge["Peak (A)"], discharge["Lowest (V)"]) == ("-3600.00", "48.30")
    assert discharge["Sagged most (V)"].split() == ["#3:", "11.100"]
    weak, = report.table("Rank")
    assert weak["Cell"] == "hall / S1 / cell 3"
    assert weak["Reasons"].startswith("sagged to 11.100 V")


def test_names_and_notes_stay_text(bench):
    site, ups, string = "</title><script>alert(1)</script>", "=1+1", '<img src=x> "a", &amp; %s'
    note = "@SUM(A1) <!-- 'é'"
    gateway = Gateway().add_string(1)
    gateway.set_cell(1, 2, alarm=2)
    bench.add(gateway, "hall", name=ups, **{"string_name.1": string})
    bench.site["name"] = site
    assert bench.run("baseline", "--note", note).returncode == 0
    assert bench.run("shelve", "hall/s1/c2/voltage_low", "--for", "1h", "--note", note).stderr == ""

    page = Page(bench.run("report").stdout)
    assert {site, f"{ups} / {string}", f"{ups} / {string} / cell 2", note} <= set(page.texts)
    assert not page.tags & {"script", "img", "link", "a"}
    assert not page.attributes & {"src", "href", "style"}
    report = sheet(bench)
    assert {site, f"'{ups} / {string}", f"'{note}"} <= set(report.fields)
    assert report.table("Since")[0]["State"].endswith(note)
    assert not [field for field in report.fields if field.startswith(("=", "+", "-", "@"))]


def test_a_silent_site_is_not_called_healthy(bench):
    bench.add(Gateway().add_string(1), "hall").stop()
    text = " ".join(sheet(bench).fields)
    assert "No cell could be judged." in text and "No data from hall" in text
    assert "Healthy" not in text


def test_a_failed_write_leaves_the_old_report(bench):
    bench.add(Gateway().add_string(1))
    folder = bench.folder / "reports"
    folder.mkdir()
    path = folder / "report.html"
    assert bench.run("report", "--output", path).returncode == 0
    good = path.read_text()
    assert "Healthy: nothing weak among 4 cells." in Page(good).texts
    done = subprocess.run(
        [BINARY, "-c", bench.ini, "report", "--output", path], env=bench.environment,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        capture_output=True, text=True, timeout=PATIENCE_S)
    assert done.returncode == 3 and f"cannot write {path}" in done.stderr
    assert (list(folder.iterdir()), path.read_text()) == ([path], good)


def test_html_is_not_poured_onto_a_terminal(bench):
    bench.add(Gateway())
    terminal = os.openpty()
    for end in terminal:
        bench.callback(os.close, end)
    done = subprocess.run([BINARY, "-c", bench.write_ini(), "report"], env=bench.environment,
                          stdout=terminal[1], stderr=subprocess.PIPE, text=True, timeout=PATIENCE_S)
    assert done.returncode == 3 and "--output" in done.stderr


def test_the_demo_is_marked(bench):
    page = Page(bench.run_bare("--demo", "report").stdout)
    assert {"SIMULATED", "Hall UPS A / S2 / cell 17", "0:10:00"} <= set(page.texts)
