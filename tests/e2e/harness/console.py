"""A terminal for the console: one pane of a private tmux server."""
import re
import subprocess
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from .wait import PATIENCE_S, wait_until

# The pane outlives the program, so that its last screen can be read.
_TMUX_CONF = """\
set -g status off
set -g remain-on-exit on
set -g remain-on-exit-format ""
set -g default-terminal tmux-256color
set -s escape-time 0
"""
# tmux 3.3 sometimes misses a pane's exit status, so a shell notes it.
_LAUNCHER = """\
trap : INT QUIT
sh -c 'echo $$ >pid; exec env "$@"' sh "$@"
echo $? >exit
"""


class Console:
    def __init__(self, command: Sequence[str], folder: Path, environment: Mapping[str, str],
                 size: tuple[int, int]) -> None:
        folder.mkdir()
        (folder / "conf").write_text(_TMUX_CONF)
        self._folder = folder
        self._environment = environment
        self.tmux("-f", "conf", "new-session", "-d", "-x", str(size[0]), "-y", str(size[1]),
                  "sh", "-c", _LAUNCHER, "sh", *command)

    def tmux(self, *arguments: str) -> str:
        # A relative socket path stays short however deep the test's folder is.
        return subprocess.run(["tmux", "-u", "-S", "socket", *arguments], cwd=self._folder,
                              env=self._environment, stdout=subprocess.PIPE, encoding="utf-8",
                              check=True, timeout=PATIENCE_S).stdout

    def press(self, *keys: str) -> None:
        """Keys by tmux's names: "Enter", "Escape", "Down", "F1", "a"."""
        self.tmux("send-keys", "--", *keys)

    def resize(self, columns: int, rows: int) -> None:
        self.tmux("resize-window", "-x", str(columns), "-y", str(rows))

    def screen(self, colours: bool = False) -> str:
        """With `colours`, attributes are kept as escape sequences."""
        return self.tmux("capture-pane", "-p", *(["-e"] if colours else []))

    def wait_until(self, holds: Callable[[str], object], what: str) -> str:
        """Returns the first screen for which `holds` is true."""
        return wait_until(lambda: screen if holds(screen := self.screen()) else "",
                          lambda: f"{what} on this screen:\n{self.screen()}")

    def wait_for(self, *texts: str | re.Pattern[str]) -> str:
        """Until one screen has all of them."""
        patterns = [re.compile(re.escape(text)) if isinstance(text, str) else text
                    for text in texts]
        return self.wait_until(lambda screen: all(each.search(screen) for each in patterns),
                               repr(texts))

    def wait_for_no(self, text: str) -> str:
        return self.wait_until(lambda screen: text not in screen, f"the end of {text!r}")

    def wait_for_exit(self) -> int:
        """The exit code as a shell gives it: 128 more than a fatal signal's number."""
        return self._noted("exit")

    @property
    def pid(self) -> int:
        return self._noted("pid")

    def close(self) -> None:
        self.tmux("kill-server")

    def _noted(self, name: str) -> int:
        path = self._folder / name
        return int(wait_until(lambda: path.read_text() if path.exists() else "",
                              lambda: f"the console's {name}:\n{self.screen()}"))
