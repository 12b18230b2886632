"""Registers as a pymodbus data store, and what all device families have in common."""
import threading
from collections.abc import Iterable, Mapping

from pymodbus.interfaces import IModbusSlaveContext
from pymodbus.pdu import ModbusExceptions, ModbusRequest, ModbusResponse

TCP, TUNNEL, SERIAL = TRANSPORTS = ("tcp", "rtu+tcp", "serial")

# A vendor's table: name -> (wire address, registers).
Layout = Mapping[str, tuple[int, int]]


def words(value: int, count: int = 1, low_first: bool = False) -> list[int]:
    """A signed or unsigned number as registers."""
    assert -(1 << (16 * count - 1)) <= value < 1 << (16 * count), f"{value} does not fit"
    low_to_high = [(value >> (16 * place)) & 0xFFFF for place in range(count)]
    return low_to_high if low_first else low_to_high[::-1]


class Registers:
    """A sparse table that a test may change while it is served. Values are raw."""

    def __init__(self, low_first: bool = False) -> None:
        self.low_first = low_first
        # Whether addresses that were never put read as 0 or are refused.
        self.gaps_read = True
        # Reads that touch these get exception 02 in any case.
        self.refused: set[int] = set()
        self._words: dict[int, int] = {}
        self._lock = threading.RLock()

    def put(self, address: int, values: Iterable[int], size: int = 1) -> None:
        """Stores consecutive numbers of `size` registers each."""
        flat = [word for value in values for word in words(value, size, self.low_first)]
        with self._lock:
            self._words.update(enumerate(flat, address))

    def put_named(self, layout: Layout, values: Mapping[str, int], base: int = 0) -> None:
        with self._lock:
            for name, value in values.items():
                address, size = layout[name]
                self.put(base + address, [value], size)

    def get(self, address: int, count: int = 1) -> list[int]:
        with self._lock:
            return [self._words.get(at, 0) for at in range(address, address + count)]

    def has(self, address: int, count: int) -> bool:
        wanted = range(address, address + count)
        return self.refused.isdisjoint(wanted) and (
            self.gaps_read or all(at in self._words for at in wanted))


class Unit(IModbusSlaveContext):
    """One Modbus unit: a table for each function code that it knows."""

    def __init__(self, tables: Mapping[int, Registers], max_read: int = 125) -> None:
        self.tables = dict(tables)
        self.max_read = max_read
        # Firmware that counts differently has every register this much higher.
        self.shift = 0
        self.is_silent = False

    def answer(self, request: ModbusRequest) -> ModbusResponse | None:
        if self.is_silent:
            return None
        if request.function_code not in self.tables:
            return request.doException(ModbusExceptions.IllegalFunction)
        if getattr(request, "count", 1) > self.max_read:
            return request.doException(ModbusExceptions.IllegalValue)
        return request.execute(self)

    def validate(self, function: int, address: int, count: int = 1) -> bool:
        return self.tables[function].has(address - self.shift, count)

    def getValues(self, function: int, address: int, count: int = 1) -> list[int]:
        return self.tables[function].get(address - self.shift, count)

    def setValues(self, function: int, address: int, values: list[int]) -> None:
        self.tables[function].put(address - self.shift, values)


class Device:
    """Something on a link."""

    driver: str
    transport: str

    def answer_unit(self, request: ModbusRequest) -> ModbusResponse | None:
        """None is silence, which is also what a request for another device gets."""
        raise NotImplementedError

    def settings(self) -> dict[str, object]:
        """What its [device] section needs beside `connect`."""
        return {"driver": self.driver}


class SingleUnit(Unit, Device):
    """A device that is one unit."""

    def __init__(self, unit: int, tables: Mapping[int, Registers], max_read: int = 125) -> None:
        super().__init__(tables, max_read)
        self.unit = unit

    def answer_unit(self, request: ModbusRequest) -> ModbusResponse | None:
        return self.answer(request) if request.unit_id == self.unit else None

    def settings(self) -> dict[str, object]:
        return {**super().settings(), "unit": self.unit}
