"""What a released program stored and printed, kept as text in tests/e2e/released/.

    cd tests/e2e && BATTERYTOP=RELEASED_BINARY /usr/bin/python3 -m harness.release released/NAME
"""
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from .bench import BINARY, Bench, Service
from .bmgw import Gateway
from .clock import faked
from .libat import Pack
from .operator import ACKED, CLEARED, UNACKED, Operator
from .server import Server
from .site import VOLTAGE_LOW, low
from .wait import PATIENCE_S, wait_until

# Every run has its wall clock set, so that no shelf ends and nothing ages as the date moves on.
FIRST_RUN, SECOND_RUN = "2026-03-02 10:00:00", "2026-03-03 09:00:00"
READ_BACK = "2026-03-03 12:00:00"
DATABASES = ("journal", "history")
HEADER_PRAGMAS = ("page_size", "auto_vacuum", "user_version", "application_id", "journal_mode")
PRINTOUTS = {
    "alarms.txt": ["alarms"],
    "alarms.json": ["alarms", "--json"],
    "journal.txt": ["alarms", "--history"],
    "journal.json": ["alarms", "--history", "--json"],
    "baselines.txt": ["baseline", "--list"],
    **{f"{step}s.csv": ["history", "--from", "2026-03-01", "--step", step]
       for step in ("minute", "hour", "day")},
}
FLOAT, DISCHARGE = 0, 2


def clock_at(time: str) -> list[str]:
    return faked(f"FAKETIME=@{time}")


def equip(bench: Bench) -> tuple[Gateway, list[Server]]:
    gateway = Gateway().add_string(1).add_string(3, ups=2)
    return gateway, [bench.add(gateway, name="Hall é", stale_after="1h"),
                     bench.add(Pack(), on="tcp", page_wait=0, stale_after="1h")]


def read_back(bench: Bench, *arguments: str) -> str:
    done = subprocess.run([*clock_at(READ_BACK), BINARY, "-c", bench.write_ini(), *arguments],
                          env=bench.environment, capture_output=True, encoding="utf-8",
                          timeout=PATIENCE_S)
    assert done.returncode == 0, done.stderr
    return done.stdout


def discharges(bench: Bench) -> str:
    """That table of the report."""
    tables = read_back(bench, "report", "--csv").split("\n\n")
    [table] = [table for table in tables if table.startswith("Discharges,")]
    return table.split("\n", 1)[1] + "\n"


def restore(fixture: Path, state_dir: Path) -> None:
    state_dir.mkdir()
    for name in DATABASES:
        with closing(sqlite3.connect(state_dir / f"{name}.db")) as database:
            database.executescript((fixture / f"{name}.sql").read_text("utf-8"))


def _dump(path: Path) -> str:
    with closing(sqlite3.connect(path)) as database:
        header = [f"PRAGMA {name} = {database.execute(f'PRAGMA {name}').fetchone()[0]};"
                  for name in HEADER_PRAGMAS]
        text = "\n".join([*header, *database.iterdump(), ""])
    # As after a reboot, which is what it is to every other machine.
    return text.replace(Path("/proc/sys/kernel/random/boot_id").read_text().strip(), "earlier")


def _serve(bench: Bench, time: str) -> Service:
    service = bench.serve(launcher=clock_at(time))
    bench.status()
    return service


def _live_through_two_days(bench: Bench, gateway: Gateway) -> None:
    operator = Operator(bench)
    service = _serve(bench, FIRST_RUN)
    operator.do("baseline", "--note", "commissioned")
    gateway.set_string(1, state=DISCHARGE, current=-36000, voltage=5120)
    for cell in (1, 2, 3, 4):
        gateway.set_cell(1, cell, voltage=11000 + 10 * cell, alarm=VOLTAGE_LOW)
    operator.wait_for({low(cell): UNACKED for cell in (1, 2, 3, 4)})
    wait_until(lambda: ",51.20," in operator.do("history", "--from", "2026-03-01"), "a sample")
    gateway.set_string(1, state=FLOAT, current=35, voltage=5406)
    gateway.set_cell(1, 2, voltage=13510, alarm=0)
    operator.do("ack", low(1), "--note", "it's \"on order\", 5 € or 電")
    operator.do("shelve", low(4), "--for", "7d", "--note", "being replaced")
    operator.wait_for({low(1): ACKED, low(2): CLEARED, low(3): UNACKED, low(4): UNACKED})
    wait_until(lambda: "discharge_end" in operator.do("alarms", "--history"), "the end")
    service.stop()

    gateway.set_cell(3, 2, resistance=3150)
    service = _serve(bench, SECOND_RUN)
    operator.do("baseline", "bmgw/s3/c2", "--note", "new block")
    with closing(sqlite3.connect(operator.state_dir / "history.db")) as history:
        wait_until(lambda: history.execute("SELECT name FROM sqlite_schema").fetchall()
                   and history.execute("SELECT id FROM day").fetchall(), "the day's samples")
    service.stop()


def record(fixture: Path) -> None:
    fixture.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as folder, Bench(Path(folder)) as bench:
        _live_through_two_days(bench, equip(bench)[0])
        state_dir = bench.folder / "state"
        for name in DATABASES:
            (fixture / f"{name}.sql").write_text(_dump(state_dir / f"{name}.db"), "utf-8")
        state_dir.rename(bench.folder / "recorded")
        restore(fixture, state_dir)
        for name, arguments in PRINTOUTS.items():
            (fixture / name).write_text(read_back(bench, *arguments), "utf-8")
        (fixture / "discharges.csv").write_text(discharges(bench), "utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
