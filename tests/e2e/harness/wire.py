"""What lies between a device and the program: a record of requests, and faults for replies."""
import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Request:
    time_s: float
    unit: int
    function: int
    address: int
    count: int
    # Of a single-register write.
    value: int | None

    @property
    def is_read(self) -> bool:
        return self.function in (3, 4)

    def reads(self, address: int) -> bool:
        return self.is_read and self.address <= address < self.address + self.count


@dataclass
class Fault:
    """Befalls the reply to the next request that `matches`, once."""

    matches: Callable[[Request], bool] = lambda request: True
    drop: bool = False
    delay_s: float = 0.0
    # The worst lateness: it arrives when the master waits for the reply to a later request.
    until_next_request: bool = False
    # Two frames in one write.
    twice: bool = False
    has_struck: bool = False


@dataclass
class Wire:
    """Replies leave in order, as on a bus. A test may change any field at any time."""

    delay_s: float = 0.0
    # By unit: seconds that its replies take without holding up the others', as a gateway's may.
    slow_units: dict[int, float] = field(default_factory=dict)
    # Replies go a byte at a time.
    dribble: bool = False
    # The master hears its own request first.
    echo: bool = False
    _faults: list[Fault] = field(default_factory=list)
    _held: Callable[[], None] | None = None

    def inject(self, fault: Fault) -> Fault:
        self._faults.append(fault)
        return fault

    async def carry(self, request: Request, reply: bytes, send: Callable[[bytes], None]) -> None:
        """`reply` is empty where no device answered."""
        if self._held is not None:
            self._held()
            self._held = None
        if not reply:
            return
        fault = next((fault for fault in self._faults
                      if not fault.has_struck and fault.matches(request)), Fault())
        fault.has_struck = True
        if fault.until_next_request:
            self._held = lambda: send(reply)
        if fault.until_next_request or fault.drop:
            return
        if request.unit in self.slow_units:
            asyncio.get_running_loop().call_later(self.slow_units[request.unit], send, reply)
            return
        await asyncio.sleep(self.delay_s + fault.delay_s)
        if self.dribble:
            for byte in reply:
                send(bytes([byte]))
                await asyncio.sleep(0.001)
        else:
            send(reply * 2 if fault.twice else reply)
