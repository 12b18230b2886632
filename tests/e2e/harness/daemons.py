"""Debian's Prometheus and collectd, as `tests/run` unpacked them or as they are installed."""
import subprocess
from pathlib import Path

from .bench import ROOT, Bench


def packaged(path: str) -> Path:
    """`path` is where the package would install a file."""
    for root in (ROOT / "build-test" / "daemons", Path("/")):
        if (root / path).exists():
            return root / path
    raise AssertionError(f"there is no {path}; `tests/run e2e` fetches it")


def start(bench: Bench, path: str, *arguments: object) -> Path:
    """Runs a daemon until the test ends, and returns its log."""
    log_path = bench.folder / f"{Path(path).name}.log"
    with log_path.open("w") as log:
        process = subprocess.Popen([packaged(path), *map(str, arguments)], cwd=bench.folder,
                                   env=bench.environment, stdin=subprocess.DEVNULL, stdout=log,
                                   stderr=log)
    bench.callback(process.wait)
    bench.callback(process.kill)
    return log_path
