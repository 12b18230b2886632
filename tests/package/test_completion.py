"""The completion, by pressing Tab in a real bash."""
import re
from collections.abc import Callable
from pathlib import Path

import pytest

from harness.bench import Bench
from harness.bmgw import Gateway
from harness.console import Console

Completes = Callable[[str, str], None]


@pytest.fixture
def completes(bench: Bench, prefix: Path) -> Completes:
    """Asserts that Tab turns the first line into the second. bash finds the script by itself."""
    start = bench.folder / "bashrc"
    start.write_text(f"PS1='> '; PATH={prefix}/bin:$PATH; XDG_DATA_DIRS={prefix}/share; cd ..\n"
                     ". /usr/share/bash-completion/bash_completion\n")
    shell = Console(["bash", "--rcfile", str(start)], bench.folder / "shell", bench.environment,
                    (200, 24))
    bench.callback(shell.close)
    shell.wait_for(">")

    def check(typed: str, expected: str) -> None:
        # The mark shows that Tab has been dealt with, and whether it added a space.
        shell.press("C-u", "C-l", f"batterytop {typed}", "Tab", "%")
        shell.wait_for(re.compile(rf"\A> batterytop {re.escape(expected)}%\s*\Z"))
    return check


def test_commands_and_options(completes):
    completes("stat", "status ")
    completes("--theme mono unsh", "--theme mono unshelve ")
    completes("--read", "--read-only ")
    completes("status --cs", "status --csv ")
    completes("serve --js", "serve --js")
    completes("status stat", "status stat")
    completes("ack --note stat", "ack --note stat")
    completes("probe rtu", "probe rtu+tcp://")


def test_files_and_themes(bench, completes):
    themes = Path(bench.environment["XDG_CONFIG_HOME"]) / "batterytop/themes"
    themes.mkdir(parents=True)
    (themes / "night shift.ini").touch()
    bench.write_ini()
    completes("-c sit", "-c sites.ini ")
    completes("--theme colo", "--theme colorblind ")
    completes("--theme=li", "--theme=light ")
    completes("--theme ni", r"--theme night\ shift ")


def test_alarm_ids_and_devices(bench, completes):
    gateway = Gateway().add_string(1)
    gateway.set_cell(1, 3, alarm=2)
    bench.add(gateway, id="hall-a")
    bench.serve().scada.wait_for(101, 307, [2])
    completes("-c sites.ini ack ", "-c sites.ini ack hall-a/s1/c3/voltage_low ")
    completes("shelve --config=sites.ini h", "shelve --config=sites.ini hall-a/s1/c3/voltage_low ")
    completes("-c sites.ini accept ", "-c sites.ini accept hall-a ")
