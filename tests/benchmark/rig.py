"""Starts devices, batterytop and its peers for one row, and ends them afterwards."""
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from harness.clients import read_request, scada_socket
from harness.ports import HOST, free_port, is_listening
from harness.wait import wait_until

from .terminal import Terminal

_BUILD = Path(os.environ["BENCH_BUILD"])
BATTERYTOP = _BUILD / "batterytop"
PROGRAMS = _BUILD / "tests"
PYMODBUS = (sys.executable, "-m", "benchmark.pymodbus_peers")
FULL_STRINGS = 32


class Helper:
    """A program that says where it listens on its first line."""

    def __init__(self, process: subprocess.Popen[str]) -> None:
        assert process.stdin and process.stdout
        self._input, self._output = process.stdin, process.stdout
        self.address = self._output.readline().strip()

    @property
    def port(self) -> int:
        return int(self.address.split(":")[-1])

    def tell(self, line: str) -> None:
        print(line, file=self._input, flush=True)

    def next_time_s(self, event: str) -> float:
        """Of a paced_device."""
        return next(int(line.split()[1]) / 1e6 for line in self._output if line.startswith(event))


@dataclass
class Site:
    """A sites.ini, and the port of each of its slaves."""
    command: tuple[object, ...]
    ports: list[int]

    def wait_until_swept(self, strings: int = FULL_STRINGS) -> None:
        """Until the last cell of each site's first gateway is served as good."""
        for port in self.ports:
            wait_until(lambda: is_listening(port), "the slave")
            with scada_socket(port) as client:
                wait_until(lambda: client.send(read_request(100 + strings, 12000)) and
                           client.recv(260)[7:] == b"\3\2\0\1", "the first sweep")


class Rig(ExitStack):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        # A home of their own gives htop and btop their default settings.
        self._environment = {"PATH": os.environ["PATH"], "PYTHONPATH": os.environ["PYTHONPATH"],
                             "HOME": str(folder), "TERM": "tmux-256color", "LANG": "C.UTF-8"}

    def __enter__(self) -> "Rig":
        return self

    def run(self, *command: object) -> str:
        return subprocess.run([str(word) for word in command], env=self._environment, text=True,
                              stdout=subprocess.PIPE, check=True).stdout

    def time_s(self, *command: object) -> float:
        started_s = time.monotonic()
        self.run(*command)
        return time.monotonic() - started_s

    def helper(self, *command: object) -> Helper:
        return Helper(self._start(command, subprocess.PIPE, subprocess.PIPE, None))

    def gateway(self, strings: int = FULL_STRINGS) -> Helper:
        return self.helper(PROGRAMS / "paced_device", "bmgw", strings)

    def libat(self) -> Helper:
        return self.helper(PROGRAMS / "paced_device", "libat", self._folder / "tty")

    def site(self, *devices: Helper, driver: str = "bmgw", limits: str = "vrla-2v") -> Site:
        """Two devices to a site. History is on, and `interval` is 1s, by default."""
        folder = Path(tempfile.mkdtemp(dir=self._folder))
        ports = [free_port() for _ in devices[::2]]
        lines = ["[batterytop]", f"state_dir = {folder}/state"]
        for at, port in enumerate(ports):
            lines += [f"[site plant-{at}]", f"listen = {HOST}:{port}"]
        for at, device in enumerate(devices):
            lines += [f"[device hall-{at}]", f"site = plant-{at // 2}", f"driver = {driver}",
                      f"connect = {device.address}", f"limits = {limits}"]
        (folder / "sites.ini").write_text("\n".join(lines))
        return Site((BATTERYTOP, "-c", folder / "sites.ini"), ports)

    def serve(self, site: Site) -> int:
        """Returns its pid."""
        return self._start((*site.command, "serve"), *[subprocess.DEVNULL] * 3).pid

    def terminal(self, *command: object) -> Terminal:
        terminal = Terminal(lambda fd: self._start(("setsid", "--ctty", *command), fd, fd, fd).pid)
        self.callback(terminal.close)
        return terminal

    def inner(self) -> "Rig":
        """For what must end before the row does."""
        return Rig(self._folder)

    def _start(self, command: Sequence[object], stdin: int, stdout: int,
               stderr: int | None) -> subprocess.Popen[str]:
        process = self.enter_context(subprocess.Popen(
            [str(word) for word in command], env=self._environment, text=True,
            stdin=stdin, stdout=stdout, stderr=stderr))
        self.callback(process.terminate)
        return process
