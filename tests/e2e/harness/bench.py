"""One test's world: its devices, its sites.ini, and the program run against them.

    gateway = Gateway().add_string(1)
    server = bench.add(gateway, stale_after="2s")
    scada = bench.serve().scada       # or bench.status(), or bench.console()
    gateway.set_cell(1, 3, alarm=2)
    scada.wait_for(101, 307, [2])
"""
import os
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from .console import Console
from .device import Device
from .ports import HOST, free_port, is_listening
from .scada import Scada
from .server import Server
from .status import Status
from .wait import PATIENCE_S, wait_until

ROOT = Path(__file__).resolve().parents[3]
BINARY = Path(os.environ.get("BATTERYTOP", ROOT / "build" / "batterytop")).resolve()

# Quick polling, with limits so wide that load cannot trip them. Tests of time-outs narrow them.
_DEVICE_DEFAULTS = {"interval": "100ms", "timeout": "3s", "stale_after": "30s"}


class Service:
    """A running `batterytop serve`."""

    def __init__(self, process: subprocess.Popen[bytes], log_path: Path, scada: Scada) -> None:
        self.process = process
        self.scada = scada
        self._log_path = log_path
        self._is_killed = False

    def log(self) -> str:
        return self._log_path.read_text()

    def wait_for_log(self, text: str, count: int = 1) -> None:
        wait_until(lambda: self.log().count(text) >= count, lambda: f"{text!r} in:\n{self.log()}")

    def kill(self) -> None:
        assert self.process.poll() is None, f"serve ended:\n{self.log()}"
        self._is_killed = True
        self.process.kill()
        self.process.wait()

    def stop(self) -> None:
        """It must still be running, and end cleanly: a sanitizer's report fails the test here."""
        if self.process.returncode == 0 or self._is_killed:
            return
        self.process.terminate()
        try:
            assert self.process.wait(PATIENCE_S) == 0, f"serve failed:\n{self.log()}"
        finally:
            self.process.kill()


class Bench(ExitStack):
    """Ends whatever it started, latest first."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        self.ini = folder / "sites.ini"
        self.scada = Scada(free_port())
        self.listen = f"{HOST}:{self.scada.port}"
        self.site: dict[str, object] = {"listen": self.listen}
        # Written to sites.ini before each command. A value of None leaves its key out.
        self.sections: dict[str, dict[str, object]] = {
            "batterytop": {"state_dir": folder / "state"}, "site plant": self.site}
        self.environment = {"PATH": os.environ["PATH"], "LANG": "C.UTF-8"}
        # A sanitizer's usual exit code, 1, would pass for a warning.
        self.environment.update(ASAN_OPTIONS="exitcode=99", UBSAN_OPTIONS="exitcode=99")
        for name in ("HOME", "TMPDIR", "XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME",
                     "XDG_CACHE_HOME", "XDG_RUNTIME_DIR"):
            self.environment[name] = str(folder / name.lower())
            (folder / name.lower()).mkdir(mode=0o700)
        self._names = 0

    def server(self, transport: str, *devices: Device) -> Server:
        """A running link that sites.ini does not mention."""
        server = Server(transport, self._new_path("tty"))
        self.callback(server.close)
        server.devices.extend(devices)
        server.start()
        return server

    def add(self, device: Device, id: str = "", on: Server | str = "",
            **settings: object) -> Server:
        """Serves a device and gives it a section, named after its driver unless `id` is given.

        `on` is a server to share, or a transport other than the device's usual one.
        """
        server = on if isinstance(on, Server) else self.server(on or device.transport)
        server.devices.append(device)
        self.sections[f"device {id or device.driver}"] = {
            **device.settings(), "connect": server.connect, **_DEVICE_DEFAULTS, **settings}
        return server

    def write_ini(self) -> Path:
        text = "".join(
            f"[{title}]\n" + "".join(f"{key} = {value}\n" for key, value in keys.items()
                                     if value is not None) + "\n"
            for title, keys in self.sections.items())
        # A program that is still starting must not find the file empty.
        if not self.ini.exists() or self.ini.read_bytes() != text.encode():
            self.ini.write_text(text, encoding="utf-8")
        return self.ini

    def run_bare(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        """Runs the program to its end with exactly these arguments."""
        return subprocess.run([BINARY, *map(str, arguments)], cwd=self.folder, env=self.environment,
                              stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
                              timeout=4 * PATIENCE_S)

    def run(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        return self.run_bare("-c", self.write_ini(), *arguments)

    def status(self) -> Status:
        return Status(self.run("status", "--json"))

    def serve(self, *arguments: object, demo: bool = False,
              launcher: Sequence[str] = ()) -> Service:
        """Returns once the slave listens. A `launcher` must exec the words that follow it."""
        service = self.launch(*arguments, demo=demo, launcher=launcher)
        wait_until(lambda: service.process.poll() is not None or is_listening(self.scada.port),
                   "the slave to listen")
        assert service.process.poll() is None, f"serve ended:\n{service.log()}"
        return service

    def launch(self, *arguments: object, demo: bool = False,
               launcher: Sequence[str] = ()) -> Service:
        """Starts `serve`, and waits for nothing."""
        log_path = self._new_path("serve.log")
        with log_path.open("w") as log:
            process = subprocess.Popen(
                [*launcher, *self._command(demo), "serve", *map(str, arguments)], cwd=self.folder,
                env=self.environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        service = Service(process, log_path, self.scada)
        self.callback(service.stop)
        return service

    def console(self, *arguments: str, size: tuple[int, int] = (80, 24), demo: bool = False,
                environment: Mapping[str, str] | None = None) -> Console:
        """`size` is columns and rows. `environment` adds variables, such as TERM or NO_COLOR."""
        variables = [f"{name}={value}" for name, value in (environment or {}).items()]
        console = Console([*variables, *self._command(demo), *arguments], self._new_path("tmux"),
                          self.environment, size)
        self.callback(console.close)
        return console

    def _command(self, demo: bool) -> list[str]:
        source = ["--demo", "--listen", self.listen] if demo else ["-c", str(self.write_ini())]
        return [str(BINARY), *source]

    def _new_path(self, name: str) -> Path:
        self._names += 1
        return self.folder / f"{self._names}-{name}"
