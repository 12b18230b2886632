"""LiBat BMS: pack values, and one page that shows whichever module register 129 selects."""
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pymodbus.pdu import ModbusExceptions, ModbusRequest, ModbusResponse

from .device import SERIAL, Layout, Registers, SingleUnit
from .readings import LFP_MV

PACK: Layout = {
    "model": (102, 1), "voltage": (103, 1), "current": (104, 1), "soc": (107, 1),
    "min_cell": (108, 1), "max_cell": (109, 1), "min_temperature": (110, 1),
    "max_temperature": (111, 1), "status": (114, 4), "address": (154, 1),
}
IDENTITY, SELECT, PAGE, ADDRESS = 88, 129, 130, 154
CELL_SLOTS, SENSOR_SLOTS = 18, 5
NOT_FITTED = 0xFFFF
POWER_ON = 1 << 32


@dataclass(frozen=True)
class Module:
    cells_mv: Sequence[int]
    temperatures_dc: Sequence[int] = (215, 220)

    def page(self) -> list[int]:
        return [len(self.cells_mv),
                *self.cells_mv, *[NOT_FITTED] * (CELL_SLOTS - len(self.cells_mv)),
                *self.temperatures_dc, *[NOT_FITTED] * (SENSOR_SLOTS - len(self.temperatures_dc))]


def lfp_modules(first: int = 0) -> dict[int, Module]:
    """The real LFP readings as three modules of five cells."""
    return {first + n: Module(LFP_MV[5 * n:5 * n + 5], (215 + 10 * n, 220 + 10 * n))
            for n in range(3)}


class Pack(SingleUnit):
    """`absent` is what selecting a module that is not there does: refuse, empty or repeat."""

    driver = "libat"
    transport = SERIAL

    def __init__(self, modules: Mapping[int, Module] | None = None, unit: int = 1,
                 absent: str = "empty") -> None:
        self.registers = Registers()
        super().__init__(unit, {3: self.registers, 6: self.registers})
        self.modules = dict(lfp_modules() if modules is None else modules)
        self.absent = absent
        # How long the page takes to follow the select.
        self.page_lag_s = 0.0
        self._selected_at = 0.0
        cells = [cell for module in self.modules.values() for cell in module.cells_mv]
        # Software 2.4.1, hardware 1.3.0, the serial number, bootloader 1.0.2.7.
        self.registers.put(IDENTITY, [2, 4, 1, 1, 3, 0, 0x1234, 0x5678, 0x9ABC, 0xDEF0, 1, 0, 2, 7])
        self.registers.put(SELECT, [min(self.modules), *self.modules[min(self.modules)].page()])
        self.set(model=1820, voltage=round(sum(cells) / 100), current=-35, soc=87,
                 min_cell=min(cells), max_cell=max(cells), min_temperature=215,
                 max_temperature=240, status=POWER_ON, address=unit)

    def set(self, **values: int) -> None:
        self.registers.put_named(PACK, values)

    def select(self, module: int) -> None:
        """As a write to 129 does, whichever master sends it."""
        self.registers.put(SELECT, [module])
        self._selected_at = time.monotonic()

    def answer(self, request: ModbusRequest) -> ModbusResponse | None:
        self._turn_page()
        is_select = request.function_code == 6 and request.address - self.shift == SELECT
        if is_select and not self.is_silent:
            if self.absent == "refuse" and request.value not in self.modules:
                return request.doException(ModbusExceptions.IllegalValue)
            self.select(request.value)
        return super().answer(request)

    def _turn_page(self) -> None:
        if time.monotonic() - self._selected_at < self.page_lag_s:
            return
        module = self.modules.get(self.registers.get(SELECT)[0])
        if module is not None:
            self.registers.put(PAGE, module.page())
        elif self.absent != "repeat":
            self.registers.put(PAGE, Module((), ()).page())
