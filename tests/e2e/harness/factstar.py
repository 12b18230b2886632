"""Polytronics FACTSTAR. The vendor counts from 30001 and 40001, and lists a long's low word."""
from collections.abc import Sequence

from .device import SERIAL, Layout, Registers, SingleUnit


def _wire(listed: Layout) -> Layout:
    return {name: (number % 10000 - size, size) for name, (number, size) in listed.items()}


INPUTS = _wire({
    "reserved": (30001, 1), "scan_time": (30002, 1), "device_time": (30004, 2),
    "event_duration": (30008, 2), "stored_samples": (30009, 1), "status": (30010, 1),
    "alarm": (30011, 1), "changed": (30012, 1), "sample_time": (30014, 2),
    "used_capacity": (30016, 2), "effective_capacity": (30018, 1), "current": (30020, 2),
    "ripple_current": (30021, 1), "ripple_voltage": (30022, 1), "ambient": (30023, 1),
    "voltage": (30101, 1), "parametric": (30401, 1),
})
HOLDING = _wire({
    "system_time": (40004, 2), "reference_date": (40006, 2), "buffering": (40008, 1),
    "buffered_records": (40009, 1), "segments": (40010, 1),
})
# Reading this wire address, by either function, consumes a record of the device's log.
LOG_POINTER = 8
CONFIGURATION_MEMORY = 99
FLOATING, DISCHARGING = 2, 6
STORED_RECORD = 0x8000


class Monitor(SingleUnit):
    """Segments are in 0.01 V."""

    driver = "factstar"
    transport = SERIAL

    def __init__(self, segments: Sequence[int] = (1350, 1351, 1352, 1353), unit: int = 31) -> None:
        self.inputs, self.holding = Registers(), Registers()
        super().__init__(unit, {4: self.inputs, 3: self.holding}, max_read=64)
        self.set(**dict.fromkeys(INPUTS, 0))
        self.set(scan_time=1, device_time=197963, sample_time=197963, event_duration=86400,
                 status=FLOATING, effective_capacity=100, current=350, ripple_current=4,
                 ambient=225, voltage=min(sum(segments), 0xFFFF))
        self.holding.put_named(HOLDING, {
            "system_time": 197963, "reference_date": 0x00031524, "buffering": 0,
            "buffered_records": 0, "segments": len(segments)})
        self.set_segments(segments)
        self.set_parametric([0] * len(segments))

    def set(self, **values: int) -> None:
        self.inputs.put_named(INPUTS, values)

    def set_segments(self, values: Sequence[int]) -> None:
        self.inputs.put(INPUTS["voltage"][0] + 1, values)

    def set_parametric(self, values: Sequence[int]) -> None:
        self.inputs.put(INPUTS["parametric"][0] + 1, values)
