"""Robotina BM-GW: UPS u is unit u, and string s is unit 100 + s with cell c at 100 c."""
from collections.abc import Sequence

from pymodbus.pdu import ModbusExceptions, ModbusRequest, ModbusResponse

from .device import TCP, Device, Layout, Registers, Unit

UPS: Layout = {"status": (0, 1), "voltage": (1, 2), "current": (3, 2), "soc": (5, 1)}
STRING: Layout = {
    "ups_id": (0, 1), "status": (1, 1), "voltage": (2, 2), "current": (4, 2), "soc": (6, 1),
    "balance": (7, 1), "state": (8, 1), "alarm": (9, 1), "cell_count": (10, 1),
    "ambient_temperature": (11, 1), "ambient_humidity": (12, 1), "relay_status": (13, 1),
    "aux_input_status": (14, 1),
}
CELL: Layout = {
    "status": (0, 1), "voltage": (1, 1), "resistance": (2, 2), "temperature": (4, 1),
    "soc": (5, 1), "soh": (6, 1), "alarm": (7, 1), "remaining_time": (8, 1),
}
HEALTHY_CELL = {"status": 1, "resistance": 4200, "temperature": 235, "soc": 100, "soh": 98,
                "alarm": 0, "remaining_time": 95}
BLOCKS_MV = (13500, 13510, 13520, 13530)

# By bit: the alarm's code and severity. A bit that the vendor does not name is critical.
STRING_ALARMS = [
    ("current_high", "critical"), ("current_low", "critical"), ("voltage_high", "critical"),
    ("voltage_low", "critical"), ("soc_low", "warning"), ("soh_low", "warning"),
    ("hall_disconnected", "warning"), *[(f"bit_{bit}", "critical") for bit in range(7, 16)]]
CELL_ALARMS = [
    ("voltage_high", "critical"), ("voltage_low", "critical"), ("resistance_high", "warning"),
    ("soc_low", "warning"), ("soh_low", "warning"), ("temperature_high", "critical"),
    *[(f"bit_{bit}", "critical") for bit in range(6, 16)]]


class Gateway(Device):
    """Starts empty. `absent` is how unused units behave: zeros, exception or silence."""

    driver = "bmgw"
    transport = TCP

    def __init__(self, function: int = 3, low_first: bool = False, absent: str = "zeros",
                 gaps_read: bool = True, shift: int = 0) -> None:
        self.units: dict[int, Unit] = {}
        self.absent = absent
        self._function = function
        self._low_first = low_first
        self._gaps_read = gaps_read
        self._shift = shift

    def add_string(self, index: int, cells_mv: Sequence[int] = BLOCKS_MV, ups: int = 1,
                   **values: int) -> "Gateway":
        """Adds a healthy floating string, and its UPS if that is new."""
        string = {**dict.fromkeys(STRING, 0), "ups_id": ups, "status": 1,
                  "voltage": sum(cells_mv) // 10, "current": 35, "soc": 100,
                  "cell_count": len(cells_mv), "ambient_temperature": 225,
                  "ambient_humidity": 410, **values}
        unit = self._new_unit()
        table = unit.tables[self._function]
        table.put_named(STRING, string)
        for number, voltage in enumerate(cells_mv, 1):
            table.put_named(CELL, {**HEALTHY_CELL, "voltage": voltage}, 100 * number)
        self.units[100 + index] = unit
        if ups != 0 and ups not in self.units:
            self.units[ups] = self._new_unit()
            self.set_ups(ups, **{name: string[name] for name in UPS})
        return self

    def set_ups(self, index: int, **values: int) -> None:
        self.registers(index).put_named(UPS, values)

    def set_string(self, index: int, **values: int) -> None:
        self.registers(100 + index).put_named(STRING, values)

    def set_cell(self, index: int, number: int, **values: int) -> None:
        self.registers(100 + index).put_named(CELL, values, 100 * number)

    def registers(self, unit: int) -> Registers:
        return self.units[unit].tables[self._function]

    def answer_unit(self, request: ModbusRequest) -> ModbusResponse | None:
        if request.unit_id in self.units:
            return self.units[request.unit_id].answer(request)
        if self.absent == "zeros":
            return Unit({self._function: Registers()}).answer(request)
        if self.absent == "exception":
            return request.doException(ModbusExceptions.GatewayNoResponse)
        return None

    def _new_unit(self) -> Unit:
        table = Registers(self._low_first)
        table.gaps_read = self._gaps_read
        unit = Unit({self._function: table})
        unit.shift = self._shift
        return unit
