"""A program on a real pty of 120x40, with the time at which each piece of its output arrives."""
import fcntl
import os
import select
import struct
import termios
import time
from collections.abc import Callable, Sequence

import pyte
from harness.wait import PATIENCE_S

COLUMNS, ROWS = 120, 40
# Output with no longer pause than this is one paint.
_PAINT_GAP_S = 0.002
# Emulating is slow, so it waits for this much silence rather than delay a reading of the clock.
_SILENCE_S = 0.025


class _Screen(pyte.Screen):
    """Adds the two scrolling sequences that curses uses and pyte lacks."""

    def scroll_up(self, count: int) -> None:
        self._scroll(self.delete_lines, count)

    def scroll_down(self, count: int) -> None:
        self._scroll(self.insert_lines, count)

    def _scroll(self, shift_lines: Callable[[int], None], count: int) -> None:
        place = self.cursor.x, self.cursor.y
        self.cursor.y = self.margins.top if self.margins else 0
        shift_lines(count)
        self.cursor.x, self.cursor.y = place


class _Stream(pyte.ByteStream):
    csi = pyte.ByteStream.csi | {"S": "scroll_up", "T": "scroll_down"}
    events = pyte.ByteStream.events | {"scroll_up", "scroll_down"}


class Terminal:
    def __init__(self, start: Callable[[int], int]) -> None:
        """`start` runs the program on the descriptor that it is given, and returns its pid."""
        self._master, slave = os.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", ROWS, COLUMNS, 0, 0))
        self._screen = _Screen(COLUMNS, ROWS)
        self._stream = _Stream(self._screen)
        self._paints: list[tuple[float, bytes]] = []
        self.byte_count = 0
        self.started_s = time.monotonic()
        self.pid = start(slave)
        os.close(slave)

    def fileno(self) -> int:
        return self._master

    def close(self) -> None:
        os.close(self._master)

    def read(self) -> None:
        output = os.read(self._master, 1 << 16)
        now_s = time.monotonic()
        self.byte_count += len(output)
        if self._paints and now_s - self._paints[-1][0] < _PAINT_GAP_S:
            output = self._paints.pop()[1] + output
        self._paints.append((now_s, output))

    def press(self, key: str) -> float:
        """Returns when."""
        pressed_s = time.monotonic()
        os.write(self._master, key.encode())
        return pressed_s

    def text(self) -> str:
        """The screen after all that has been read."""
        while self._paints:
            self._stream.feed(self._paints.pop(0)[1])
        return self._shown()

    def wait_for(self, text: str) -> float:
        """Returns when the last byte came of the first paint that leaves `text` on the screen."""
        deadline_s = time.monotonic() + PATIENCE_S
        while time.monotonic() < deadline_s:
            while select.select([self], [], [], _SILENCE_S)[0]:
                self.read()
            while self._paints:
                arrived_s, output = self._paints.pop(0)
                self._stream.feed(output)
                if text in self._shown():
                    return arrived_s
        raise TimeoutError(f"no {text!r} on this screen:\n{self._shown()}")

    def _shown(self) -> str:
        lines = (self._screen.buffer[y] for y in range(ROWS))
        return "\n".join("".join([line[x].data for x in range(COLUMNS)]) for line in lines)


def watch(terminals: Sequence[Terminal], duration_s: float) -> None:
    """Lets time pass while taking their output, as a real terminal would."""
    end_s = time.monotonic() + duration_s
    while (left_s := end_s - time.monotonic()) > 0:
        for terminal in select.select(terminals, [], [], left_s)[0]:
            terminal.read()
