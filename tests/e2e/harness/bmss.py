"""Robotina BM-SS string sensor: the gateway's values, with one block for each cell quantity."""
from collections.abc import Sequence

from .bmgw import BLOCKS_MV, HEALTHY_CELL
from .device import SERIAL, Layout, Registers, SingleUnit

STRING: Layout = {
    "voltage": (0, 2), "current": (2, 2), "soc": (4, 1), "balance": (6, 1), "state": (7, 1),
    "cell_count": (10, 1), "alarm": (13, 1),
}
CELL_BLOCKS: Layout = {
    "status": (1300, 1), "voltage": (1600, 1), "resistance": (1900, 2), "temperature": (2500, 1),
    "soc": (2800, 1), "soh": (3100, 1), "alarm": (3400, 1), "remaining_time": (3700, 1),
}


class Sensor(SingleUnit):
    driver = "bmss"
    transport = SERIAL

    def __init__(self, cells_mv: Sequence[int] = BLOCKS_MV, unit: int = 1,
                 low_first: bool = True) -> None:
        self.registers = Registers(low_first)
        super().__init__(unit, {3: self.registers})
        self.set(voltage=sum(cells_mv) // 10, current=35, soc=100, balance=0, state=0,
                 cell_count=len(cells_mv), alarm=0)
        for number, voltage in enumerate(cells_mv, 1):
            self.set_cell(number, voltage=voltage, **HEALTHY_CELL)

    def set(self, **values: int) -> None:
        self.registers.put_named(STRING, values)

    def set_cell(self, number: int, **values: int) -> None:
        for name, value in values.items():
            address, size = CELL_BLOCKS[name]
            self.registers.put(address + (number - 1) * size, [value], size)
