"""The smallest site with something to alarm about: one gateway, one string of four blocks."""
from collections.abc import Sequence

from .bench import Bench, Service
from .bmgw import BLOCKS_MV, Gateway

VOLTAGE_LOW = 1 << 1


def low(cell: int) -> str:
    """The id of the alarm that `sag` raises."""
    return f"bmgw/s1/c{cell}/voltage_low"


class Site:
    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self.gateway = Gateway().add_string(1)
        self.server = bench.add(self.gateway, strings=1)

    def serve(self, launcher: Sequence[str] = ()) -> Service:
        """Returns once the cells have been read."""
        service = self._bench.serve(launcher=launcher)
        service.scada.wait_for(101, 51004, [self.gateway.registers(101).get(401)[0]])
        return service

    def sag(self, *cells: int) -> None:
        for cell in cells:
            self.gateway.set_cell(1, cell, voltage=11020, alarm=VOLTAGE_LOW)

    def recover(self, *cells: int) -> None:
        for cell in cells:
            self.gateway.set_cell(1, cell, voltage=BLOCKS_MV[cell - 1], alarm=0)

    def wait_for_sweeps(self, count: int) -> None:
        """Until all cells have been read that many more times."""
        self.server.wait_for_requests(count + 1, lambda request: request.reads(407))
