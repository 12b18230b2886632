"""The program's Modbus slave as a SCADA system sees it, through mbpoll."""
import re
import subprocess
from collections.abc import Sequence

from .device import words
from .ports import HOST
from .wait import PATIENCE_S, wait_until

MISSING = 0x8000
MISSING_LONG = [0x8000, 0]

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, NO_SUCH_UNIT, STALE = 0x01, 0x02, 0x0A, 0x0B
_EXCEPTIONS = {
    "Illegal function": ILLEGAL_FUNCTION,
    "Illegal data address": ILLEGAL_ADDRESS,
    "Gateway path unavailable": NO_SUCH_UNIT,
    "Target device failed to respond": STALE,
}

# Registers, or an exception code.
Answer = list[int] | int


class Scada:
    def __init__(self, port: int) -> None:
        self.port = port

    def ask(self, unit: int, address: int, count: int = 1, function: int = 3) -> Answer:
        table = {3: "4:hex", 4: "3:hex"}[function]
        return self._mbpoll("-a", unit, "-r", address, "-c", count, "-t", table, HOST)

    def read(self, unit: int, address: int, count: int = 1) -> list[int]:
        """Unsigned registers. An exception fails the test."""
        answer = self.ask(unit, address, count)
        assert isinstance(answer, list), f"exception {answer:02X} at {address} of unit {unit}"
        return answer

    def read_units(self, units: range, address: int, count: int) -> Answer:
        """The same block of each unit, joined."""
        return self._mbpoll("-a", f"{units[0]}:{units[-1]}", "-r", address, "-c", count,
                            "-t", "4:hex", HOST)

    def write(self, unit: int, address: int, *values: int) -> Answer:
        return self._mbpoll("-a", unit, "-r", address, HOST, *values)

    def wait_for(self, unit: int, address: int, expected: Sequence[int] | int) -> None:
        """Until the registers from `address` on, signed or not, or the exception, are these."""
        wanted = expected if isinstance(expected, int) else [words(each)[0] for each in expected]
        count = 1 if isinstance(expected, int) else len(expected)
        wait_until(lambda: self.ask(unit, address, count) == wanted,
                   lambda: f"{wanted} at {address} of unit {unit}, "
                           f"which gives {self.ask(unit, address, count)}")

    def _mbpoll(self, *arguments: object) -> Answer:
        done = subprocess.run(
            ["mbpoll", "-1", "-0", "-o", "10", "-p", str(self.port), *map(str, arguments)],
            capture_output=True, text=True, timeout=PATIENCE_S)
        for text, code in _EXCEPTIONS.items():
            if text in done.stderr:
                return code
        assert done.returncode == 0, f"mbpoll: {done.stderr}"
        return [int(word, 16) for word in re.findall(r"^\[\d+\]:\s+0x(\w+)", done.stdout, re.M)]
