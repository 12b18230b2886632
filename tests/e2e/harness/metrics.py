"""The program's /metrics, and a real Prometheus that scrapes it."""
import json
import subprocess
from collections.abc import Mapping
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlencode

from . import daemons
from .bench import ROOT, Bench
from .ports import HOST, free_port, is_listening
from .status import Json
from .wait import PATIENCE_S, wait_until

RULES = ROOT / "src" / "metrics" / "alerts.yml"


def promtool(*arguments: object, text: str = "") -> None:
    done = subprocess.run([daemons.packaged("usr/bin/promtool"), *map(str, arguments)], input=text,
                          capture_output=True, encoding="utf-8", timeout=4 * PATIENCE_S)
    assert done.returncode == 0, done.stdout + done.stderr


def fetch(port: int, path: str, method: str = "GET") -> tuple[int, str]:
    with closing(HTTPConnection(HOST, port, timeout=PATIENCE_S)) as connection:
        connection.request(method, path)
        response = connection.getresponse()
        return response.status, response.read().decode()


class Metrics:
    """Sets `metrics` in the bench's sites.ini."""

    def __init__(self, bench: Bench) -> None:
        self.port = free_port()
        self.address = f"{HOST}:{self.port}"
        bench.sections["batterytop"]["metrics"] = self.address

    def page(self) -> str:
        wait_until(lambda: is_listening(self.port), "the metrics' port")
        status, text = fetch(self.port, "/metrics")
        assert status == 200
        return text

    def samples(self) -> dict[str, float]:
        """By name and labels as they are written, without "batterytop_"."""
        pairs = [line.removeprefix("batterytop_").rsplit(" ", 1)
                 for line in self.page().splitlines() if not line.startswith("#")]
        samples = {series: float(value) for series, value in pairs}
        assert len(samples) == len(pairs), "a series comes twice"
        return samples

    def wait_for(self, expected: Mapping[str, float | None]) -> dict[str, float]:
        """None is a series that must be absent. Returns all samples of the scrape that fits."""
        samples: dict[str, float] = {}

        def differences() -> dict[str, float | None]:
            samples.clear()
            samples.update(self.samples())
            return {series: samples.get(series) for series, value in expected.items()
                    if samples.get(series) != value}

        wait_until(lambda: not differences(), lambda: f"other values than {differences()}")
        return samples


class Prometheus:
    """Loads the shipped rules."""

    def __init__(self, bench: Bench, *targets: Metrics) -> None:
        self._port = free_port()
        config = bench.folder / "prometheus.yml"
        config.write_text(json.dumps({
            "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
            "rule_files": [str(RULES)],
            "scrape_configs": [{"job_name": "batterytop", "static_configs": [
                {"targets": [target.address for target in targets]}]}]}))
        log = daemons.start(bench, "usr/bin/prometheus", f"--config.file={config}",
                            f"--storage.tsdb.path={bench.folder / 'tsdb'}",
                            f"--web.listen-address={HOST}:{self._port}")
        wait_until(lambda: is_listening(self._port) and fetch(self._port, "/-/ready")[0] == 200,
                   lambda: f"Prometheus:\n{log.read_text()}")

    def ask(self, query: str) -> list[tuple[Json, float]]:
        """Labels and values, once there are any."""
        def results() -> list[Json]:
            status, text = fetch(self._port, "/api/v1/query?" + urlencode({"query": query}))
            assert status == 200, text
            return list(json.loads(text)["data"]["result"])

        return [(each["metric"], float(each["value"][1])) for each in wait_until(results, query)]
