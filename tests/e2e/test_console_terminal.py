"""The console on odd terminals, and how it leaves them."""
import os
import re
import resource
import select
import signal
import socket
import subprocess
import termios
import time
from collections.abc import Iterator
from dataclasses import dataclass

import pytest

from harness.bench import BINARY, Bench
from harness.bmgw import Gateway
from harness.ports import HOST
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
    console.wait_for("! 1 unacked", re.compile(r"Cafe \?[0-9a-f]{4} "))
    console.press("!")
    assert console.wait_for("13.520 V  4.200 mOhm  23.5 C", "voltage low", "UNACKED").isascii()


@pytest.mark.parametrize("environment", [
    {"LANG": "xx_XX.UTF-8"}, {"LC_TIME": "xx_XX"}, {"TERM": "xterm-unheard-of"}, {"TERM": "xterm"},
    {"TERM": "putty-256color"}])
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
    console.wait_for("shelve selected", "1 unacked")


def test_the_keys_of_putty(bench, gateway):
    console = bench.console(environment={"TERM": "xterm"})
    console.wait_for("1 unacked")
    console.press("!", "\x1b[4~")
    console.wait_for("Cell 4 ")
    console.press("\x1b[1~")
    console.wait_for("Cell 1 ")
    # The keypad's 2 and Enter.
    console.press("/", "\x1bOr", "\x1bOM")
    console.wait_for("Cell 2 ")
    console.press("\x1b[21~")
    assert console.wait_for_exit() == 0


def place_of(screen: str, text: str) -> tuple[int, int]:
    """The column and row, from 1, of text with nothing wide before it."""
    before = screen[:screen.index(text)].split("\n")
    return len(before[-1]) + 1, len(before)


@pytest.mark.parametrize("terminal", ["xterm", "tmux-256color"])
def test_the_mouse_in_both_forms_of_report(bench, gateway, terminal):
    console = bench.console(environment={"TERM": terminal})
    screen = console.wait_for("1 unacked", "13.510")
    assert console.tmux("display", "-p", "#{mouse_standard_flag}#{mouse_sgr_flag}") == "11\n"
    x, y = place_of(screen, "13.510")
    console.press(f"\x1b[<0;{x};{y}M", f"\x1b[<0;{x};{y}m")
    console.wait_for("Cell 2 ")
    # In the old form, a release in column 65 holds an `a`.
    x, y = place_of(screen, "L List")
    console.press("!", "\x1b[M#aa", f"\x1b[M {chr(32 + x)}{chr(32 + y)}")
    console.wait_for("Selected", "1 unacked")
    console.press("d", "\x1b[<65;9;9M")
    console.wait_for("slave listens on")
    console.press("q")
    assert console.wait_for_exit() == 0
    assert console.tmux("display", "-p", "#{mouse_any_flag}") == "0\n"


def test_no_mouse_leaves_it_to_the_terminal(bench, gateway):
    console = bench.console("--no-mouse")
    console.wait_for("1 unacked")
    assert console.tmux("display", "-p", "#{mouse_any_flag}") == "0\n"


@pytest.mark.parametrize("bell, rung", [("yes", "1\n"), (None, "0\n")])
def test_the_bell_and_fahrenheit(bench, gateway, bell, rung):
    bench.sections["batterytop"].update(bell=bell, temperature_unit="f")
    console = bench.console()
    console.wait_for("1 unacked")
    gateway.set_cell(1, 1, temperature=500, alarm=1 << 5)
    console.wait_for("2 unacked")
    console.press("L")
    console.wait_for("Selected", "temperature high at 122.0 °F")
    wait_until(lambda: console.tmux("display", "-p", "#{window_bell_flag}") == rung, "the bell")


def test_without_colour_a_critical_alarm_differs_from_a_warning(bench, gateway):
    gateway.set_cell(1, 1, alarm=1 << 2)
    console = bench.console("--ascii", environment={"NO_COLOR": "1"})
    console.wait_for("2 unacked")
    console.press("A", "y")
    console.wait_for("*13.500 V", "*13.520 V")
    underlined = re.findall(r"\x1b\[(?:\d;)*4m(?:\x1b\[\d+m)*\*([\d.]+) V",
                            console.screen(colours=True))
    assert underlined == ["13.520"]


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

    def read_until(self, text: bytes) -> bytes:
        seen = b""
        # One deadline for all reads, since the clock in the header keeps output coming.
        deadline = time.monotonic() + PATIENCE_S
        while text not in seen:
            left_s = max(deadline - time.monotonic(), 0)
            assert select.select([self.near_end], [], [], left_s)[0], f"no {text!r} in {seen!r}"
            seen += os.read(self.near_end, 65536)
        return seen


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
    assert b"\x1b[?1006l\x1b[?1000l" in session.read_until(b"\x1b[?1049l")
    assert session.process.wait(PATIENCE_S) == 0
    assert termios.tcgetattr(session.far_end) == session.first_modes


def test_a_crash_restores_the_terminal(session):
    resource.prlimit(session.process.pid, resource.RLIMIT_CORE, (0, 0))
    session.process.send_signal(signal.SIGABRT)
    assert b"\x1b[?1000l" in session.read_until(b"\x1b[?1049l")
    assert session.process.wait(PATIENCE_S) == -signal.SIGABRT
    assert termios.tcgetattr(session.far_end) == session.first_modes


def test_a_signal_or_a_hang_up_never_asks_about_scada(bench, session):
    with socket.create_connection((HOST, bench.scada.port)):
        bench.scada.wait_for(101, 22, [1])
        os.write(session.near_end, b"q")
        session.read_until(b"SCADA client")
        session.process.send_signal(signal.SIGHUP)
        session.read_until(b"\x1b[?1049l")
        assert session.process.wait(PATIENCE_S) == 0


def test_painting_resumes_after_a_stall_and_keys_are_kept(bench, gateway, session):
    os.write(session.near_end, b"\x13")
    wait_until(lambda: not select.select([], [session.far_end], [], 0)[1], "Ctrl-S to take hold")
    os.write(session.near_end, b"?\x11")
    session.read_until(b"shelve selected")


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
