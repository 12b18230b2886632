"""What one would write with pymodbus: `read PORT` reads a full BM-GW, `serve` is a slave."""
import logging
import sys

from harness.ports import HOST, free_port
from pymodbus.client import ModbusTcpClient
from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext
from pymodbus.server import StartTcpServer


def read(port: int) -> None:
    client = ModbusTcpClient(HOST, port)
    for string in range(1, 33):
        cells = [(100 + string, 100 * cell, 9) for cell in range(1, 121)]
        for unit, address, count in [(string, 0, 6), (100 + string, 0, 15), *cells]:
            assert len(client.read_holding_registers(address, count, unit).registers) == count


def serve() -> None:
    # It logs an error for every client that leaves.
    logging.disable()
    port = free_port()
    print(port, flush=True)
    StartTcpServer(context=ModbusServerContext(ModbusSlaveContext(zero_mode=True)),
                   address=(HOST, port))


if sys.argv[1] == "read":
    read(int(sys.argv[2]))
else:
    serve()
