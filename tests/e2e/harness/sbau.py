"""Discover SBAU: a stack page, status words, and three blocks for each cluster."""
from collections.abc import Sequence

from .device import TCP, Registers, SingleUnit

IDLE_CURRENT = 32000
STATUS, IN_OPERATION, ALARM_WORDS = 1101, 1102, 1105
READY, DISCHARGING, CHARGING = 1 << 1, 1 << 2, 1 << 3
BMUS, CELLS_PER_BMU, SENSORS_PER_BMU = 2, 8, 3
CELLS, SENSORS = BMUS * CELLS_PER_BMU, BMUS * SENSORS_PER_BMU


def cluster_page(index: int) -> int:
    return 1300 + 100 * (index - 1)


def cells_mv(index: int) -> list[int]:
    """Different in every cell of every cluster."""
    return [3280 + 20 * index + cell for cell in range(CELLS)]


def temperatures_c(index: int) -> list[int]:
    return [10 + 7 * index + sensor for sensor in range(SENSORS)]


class Stack(SingleUnit):
    """Idle and healthy. Tests change it through `put`, by the vendor's register numbers."""

    driver = "sbau"
    transport = TCP

    def __init__(self, clusters: int = 2, unit: int = 1, low_first: bool = False,
                 temperature_stride: int = 250) -> None:
        self.registers = Registers(low_first)
        super().__init__(unit, {3: self.registers}, max_read=123)
        self._temperature_stride = temperature_stride
        self.put(1001, 531, IDLE_CURRENT, 815, 972, 1200, 1350)
        self.put(1007, 2, 2, 8, 3335, 1, 1, 3, 3300)  # cluster, BMU, place, mV: highest, lowest
        self.put(1015, 2, 1, 3, 69, 1, 2, 1, 57)  # the same for the hottest and the coldest
        self.put(1023, 15, 2, 5, 1, 532, 2, 529, 1, 3, 823, 2, 807, 1)
        self.put(1036, clusters, BMUS, CELLS_PER_BMU, SENSORS_PER_BMU, 2000, 2500, 143)
        self.put(1043, 412, 398, 187, 815)
        self.registers.put(1047, [1_234_567, 1_198_765, 803], size=2)
        self.put(STATUS, READY, (1 << min(clusters, 16)) - 1)
        self.put(ALARM_WORDS, *[0] * 10)
        self.put(1116, 1)
        self.put(1118, 4321, 1)
        for index in range(1, clusters + 1):
            self._add_cluster(index)

    def put(self, address: int, *values: int) -> None:
        self.registers.put(address, values)

    def set_cells(self, index: int, voltages_mv: Sequence[int]) -> None:
        self.put(10001 + 500 * (index - 1), *voltages_mv)

    def set_temperatures(self, index: int, degrees: Sequence[int]) -> None:
        self.put(30001 + self._temperature_stride * (index - 1), *[c + 40 for c in degrees])

    def keep_only_stack_page(self) -> None:
        self.registers.refused.update(range(1053, 50000))

    def _add_cluster(self, index: int) -> None:
        cells, degrees, page = cells_mv(index), temperatures_c(index), cluster_page(index)
        self.put(page + 1, round(sum(cells) / 100), IDLE_CURRENT, 791 + 16 * index % 200,
                 960 + index, 2000 + index, 2100 + index)
        self.put(page + 7, 2, 8, max(cells), 1, 1, min(cells))
        self.put(page + 13, 2, 3, max(degrees) + 40, 1, 1, min(degrees) + 40)
        self.put(page + 19, 15, cells[8], 5, degrees[3] + 40, 1000, 1250, 140 + index, 206, 199)
        self.registers.put(page + 28, [617_000 + index, 599_000 + index], size=2)
        self.put(page + 32, index)
        self.set_cells(index, cells)
        self.set_temperatures(index, degrees)
