"""The console on odd terminals, and how it leaves them."""
import os
import re
import select
import signal
import subprocess
import termios
from collections.abc import Iterator
from dataclasses import dataclass

import pytest

from harness.bench import BINARY, Bench
from harness.bmgw import Gateway
from harness.wait import PATIENCE_S, wait_until


@pytest.fixture
def gateway(bench: Bench) -> Gateway:
    device = Gateway().add_string(1)
    device.set_cell(1, 3, alarm=2)
    bench.add(device, name="Café 電池")
    return device


@pytest.mark.parametrize("environment, arguments", [
    ({"LANG": "C"}, []), ({"LANG": "C", "TERM": "vt100"}, []), ({"LANG": "xx_XX"}, []),
    ({}, ["--ascii"])])
def test_ascii_loses_nothing(bench, gateway, environment, arguments):
    console = bench.console(*arguments, environment=environment)
    console.wait_for("! 1 unacked", "Cafe ??")
    console.press("!")
    assert console.wait_for("13.520 V  4.200 mOhm  23.5 C", "voltage low", "UNACKED").isascii()


@pytest.mark.parametrize("environment", [
    {"LANG": "xx_XX.UTF-8"}, {"LC_TIME": "xx_XX"}, {"TERM": "xterm-unheard-of"}, {"TERM": "xterm"}])
def test_unknown_locales_and_terminals_keep_the_glyphs(bench, gateway, environment):
    console = bench.console(environment=environment)
    console.wait_for("▲ 1 unacked", "Café 電池")
    console.press("!")
    console.wait_for("4.200 mΩ  23.5 °C")


def test_a_terminal_that_cannot_draw_is_refused(bench, gateway):
    console = bench.console(environment={"TERM": "dumb"})
    assert console.wait_for_exit() == 3
    console.wait_for("cannot show the console")
    piped = bench.run()
    assert piped.returncode == 3 and "needs a terminal" in piped.stderr


def test_unknown_key_sequences_do_not_act_as_their_last_letter(bench, gateway):
    console = bench.console()
    console.wait_for("1 unacked")
    # Shift-Up on rxvt, keypad 1 in application mode, and F1 on PuTTY.
    console.press("\x1b[a", "\x1bOq", "\x1b[11~")
    console.wait_for("drill down", "1 unacked")


def test_resizing(bench, gateway):
    console = bench.console()
    console.wait_for("1 unacked")
    console.resize(1, 1)
    console.resize(40, 10)
    console.wait_for("Too small: 40x10", "1 unacked")
    for columns, rows in (300, 100), (60, 18), (160, 48):
        console.resize(columns, rows)
        console.wait_for(re.compile(rf"^╰─{{{columns - 2}}}╯$", re.M), "voltage low",
                         re.compile(rf"\A(.*\n){{{rows - 1}}}.*q Quit"))


def test_a_users_theme_overrides_the_built_in_one(bench, gateway):
    themes = bench.folder / "xdg_config_home" / "batterytop" / "themes"
    themes.mkdir(parents=True)
    (themes / "default.ini").write_text("[theme]\ncritical_unacked = white on #ff00ff\n")
    console = bench.console()
    console.wait_for("1 unacked")
    assert "48;5;201m" in console.screen(colours=True)

    (themes / "night.ini").write_text("[theme]\ncriticl = red\n")
    refused = bench.run("--theme", "night")
    assert refused.returncode == 3 and "night.ini:2: " in refused.stderr
    assert "colorblind, default, light, mono" in bench.run("--theme", "nope").stderr


@dataclass
class Session:
    """The console on a bare pty, whose two ends the test holds."""

    process: subprocess.Popen[bytes]
    near_end: int
    far_end: int
    first_modes: list[object]

    def read_until(self, text: bytes) -> None:
        seen = b""
        while text not in seen:
            assert select.select([self.near_end], [], [], PATIENCE_S)[0], f"no {text!r} in {seen!r}"
            seen += os.read(self.near_end, 65536)


@pytest.fixture
def session(bench: Bench, gateway: Gateway) -> Iterator[Session]:
    near_end, far_end = os.openpty()
    modes = termios.tcgetattr(far_end)
    # Not its controlling terminal, so that a hang-up brings no signal.
    with subprocess.Popen([BINARY, "-c", bench.write_ini()], stdin=far_end, stdout=far_end,
                          env={**bench.environment, "TERM": "xterm"},
                          start_new_session=True) as process:
        try:
            opened = Session(process, near_end, far_end, modes)
            opened.read_until(b"UNACKED")
            yield opened
        finally:
            process.kill()
            os.close(near_end)
            os.close(far_end)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_restores_the_terminal(session, number):
    session.process.send_signal(number)
    session.read_until(b"\x1b[?1049l")
    assert session.process.wait(PATIENCE_S) == 0
    assert termios.tcgetattr(session.far_end) == session.first_modes


def test_a_hang_up_ends_it(session):
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), session.near_end)
    assert session.process.wait(PATIENCE_S) == 0


def test_a_stalled_terminal_holds_up_neither_scada_nor_leaving(bench, gateway, session):
    os.write(session.near_end, b"\x13")
    wait_until(lambda: not select.select([], [session.far_end], [], 0)[1], "Ctrl-S to take hold")
    gateway.set_cell(1, 1, voltage=12345)
    bench.scada.wait_for(101, 101, [12345])
    session.process.terminate()
    assert session.process.wait(PATIENCE_S) == 0
    assert termios.tcgetattr(session.far_end) == session.first_modes


def test_leaving_does_not_wait_for_a_terminal_that_stalled_in_mid_paint(session):
    # One paint of this size is more than a pty holds.
    termios.tcsetwinsize(session.near_end, (300, 1000))
    session.process.send_signal(signal.SIGWINCH)
    session.read_until(b"\x1b[2J")
    wait_until(lambda: not select.select([], [session.far_end], [], 0)[1], "the pty to fill")
    session.process.terminate()
    assert session.process.wait(PATIENCE_S) == 0
    assert termios.tcgetattr(session.far_end) == session.first_modes
