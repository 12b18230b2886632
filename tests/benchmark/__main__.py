"""Runs the rows named, or all, and prints a table. Exits with 1 if a target is missed."""
import sys
import tempfile
import time
from pathlib import Path

from . import polling, response, serving, weight
from .figure import HEADING
from .rig import Rig

ROWS = {
    "status": polling.status,
    "sweep": polling.sweep,
    "libat": polling.libat,
    "alarm": response.alarm,
    "slave": serving.rate,
    "crowd": serving.crowd,
    "memory": weight.memory,
    "console": weight.console,
    "start": response.start,
    "keys": response.keys,
    "scale": weight.scale,
}


def main(names: list[str]) -> int:
    if not set(names) <= set(ROWS):
        print(f"usage: tests/bench [ROW...], where the rows are: {' '.join(ROWS)}", file=sys.stderr)
        return 2
    started_s = time.monotonic()
    missed = 0
    print(HEADING, flush=True)
    for name in names or ROWS:
        with tempfile.TemporaryDirectory() as folder, Rig(Path(folder)) as rig:
            for figure in ROWS[name](rig):
                print(figure.line(name), flush=True)
                missed += not figure.holds()
    print(f"\nTargets missed: {missed}. It took {time.monotonic() - started_s:.0f} s.")
    return 1 if missed else 0


sys.exit(main(sys.argv[1:]))
