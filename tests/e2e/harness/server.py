"""A pymodbus server on TCP, RTU over TCP or a pty, on a thread of its own."""
import asyncio
import logging
import os
import threading
import time
import tty
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import Any

from pymodbus.datastore import ModbusServerContext
from pymodbus.pdu import ModbusExceptions, ModbusRequest
from pymodbus.server.async_io import ModbusSingleRequestHandler, ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer, ModbusSocketFramer

from .device import SERIAL, TCP, Device
from .ports import HOST, free_port
from .wait import PATIENCE_S, wait_until
from .wire import Request, Wire

# It logs every closed connection as an error.
logging.getLogger("pymodbus").setLevel(logging.CRITICAL)


class _Connection(ModbusSingleRequestHandler):
    """pymodbus frames and decodes; requests then go to the devices, and replies over the wire."""

    def __init__(self, bus: "Server", owner: ModbusTcpServer, pty: int | None = None) -> None:
        super().__init__(owner)
        self._bus = bus
        self._pty = pty

    def connection_made(self, transport: asyncio.Transport) -> None:
        super().connection_made(transport)
        self._bus.accepted += 1
        if self._bus.takes_one_connection and self._bus.connections:
            transport.abort()
        else:
            self._bus.connections.append(self)

    def connection_lost(self, error: Exception | None) -> None:
        super().connection_lost(error)
        if self in self._bus.connections:
            self._bus.connections.remove(self)

    def data_received(self, data: bytes) -> None:
        if self._bus.wire.echo:
            self.write(data)
        super().data_received(data)

    def execute(self, request: ModbusRequest, *peer: object) -> None:
        self._bus.dispatch(self, request)

    def write(self, data: bytes) -> None:
        if self.transport.is_closing():
            return
        if self._pty is None:
            self.transport.write(data)
        else:
            os.write(self._pty, data)


class Server:
    """One link with its devices. `connect` stays the same through `stop` and `start`.

    A serial link is a symlink at `path`; each `start` points it to a new pty, as replugging does.
    """

    def __init__(self, transport: str, path: Path) -> None:
        self.transport = transport
        self.path = path
        self.port = 0 if transport == SERIAL else free_port()
        self.connect = str(path) if transport == SERIAL else f"{transport}://{HOST}:{self.port}"
        self.devices: list[Device] = []
        self.wire = Wire()
        self.requests: list[Request] = []
        # Runs on the server's thread before the devices see a request.
        self.on_request: Callable[[Request], None] = lambda request: None
        # The requests that get exception 06 instead of their answer.
        self.is_busy: Callable[[Request], bool] = lambda request: False
        self.takes_one_connection = False
        self.accepted = 0
        self.connections: list[_Connection] = []
        self._listener: asyncio.Server | None = None
        self._pty_far_end: int | None = None
        self._turn = asyncio.Lock()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()

    def start(self) -> None:
        self._call(self._start())

    def stop(self) -> None:
        self._call(self._stop())

    def close(self) -> None:
        self.stop()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def writes(self) -> list[Request]:
        """Every request that is not a register read."""
        return [request for request in self.requests if not request.is_read]

    def wait_for_requests(self, count: int,
                          matches: Callable[[Request], bool] = lambda request: True) -> None:
        """Until `count` more have come: a way to let polling go on that holds under any load."""
        start = len(self.requests)
        wait_until(lambda: sum(map(matches, self.requests[start:])) >= count,
                   f"{count} more requests on {self.connect}")

    def dispatch(self, connection: _Connection, pdu: ModbusRequest) -> None:
        request = Request(time.monotonic(), pdu.unit_id, pdu.function_code,
                          getattr(pdu, "address", 0), getattr(pdu, "count", 1),
                          getattr(pdu, "value", None))
        self.requests.append(request)
        self.on_request(request)
        reply = b""
        responses = ([pdu.doException(ModbusExceptions.SlaveBusy)] if self.is_busy(request)
                     else [device.answer_unit(pdu) for device in self.devices])
        for response in responses:
            if response is not None:
                response.transaction_id, response.unit_id = pdu.transaction_id, pdu.unit_id
                reply = connection.framer.buildPacket(response)
        self._loop.create_task(self._reply(connection, request, reply))

    async def _reply(self, asker: _Connection, request: Request, reply: bytes) -> None:
        def send(data: bytes) -> None:
            # A serial server hands what the bus says to whoever is connected by then.
            for connection in [asker] if self.transport == TCP else self.connections[-1:]:
                connection.write(data)

        async with self._turn:
            await self.wire.carry(request, reply, send)

    def _call(self, work: Coroutine[Any, Any, None]) -> None:
        asyncio.run_coroutine_threadsafe(work, self._loop).result(PATIENCE_S)

    async def _start(self) -> None:
        framer = ModbusSocketFramer if self.transport == TCP else ModbusRtuFramer
        # A "single" context lets every unit through, so that requests to absent ones are recorded.
        owner = ModbusTcpServer(ModbusServerContext(single=True), framer)
        if self.transport != SERIAL:
            self._listener = await self._loop.create_server(
                lambda: _Connection(self, owner), HOST, self.port)
            return
        # Holding the far end open keeps the pty alive while the program has it closed.
        near_end, self._pty_far_end = os.openpty()
        tty.setraw(self._pty_far_end)
        await self._loop.connect_read_pipe(lambda: _Connection(self, owner, near_end),
                                           open(near_end, "rb", buffering=0))
        self.path.symlink_to(os.ttyname(self._pty_far_end))

    async def _stop(self) -> None:
        if self._listener is not None:
            self._listener.close()
            self._listener = None
        if self._pty_far_end is not None:
            self.path.unlink()
            os.close(self._pty_far_end)
            self._pty_far_end = None
        for connection in self.connections:
            connection.transport.close()
        others = asyncio.all_tasks() - {asyncio.current_task()}
        for task in others:
            task.cancel()
        await asyncio.gather(*others, asyncio.sleep(0), return_exceptions=True)
