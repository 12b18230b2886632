"""Clients that do not behave, for the attach socket and the slave."""
import os
import socket
import struct
from pathlib import Path

from .ports import HOST
from .wait import PATIENCE_S

# An attach message's length, protocol version and type.
HEADER = struct.Struct("=IHH")
SNAPSHOT, ORDER, FOCUS, JOURNAL = range(4)


def attach_socket(state_dir: Path, listens: bool = False) -> socket.socket:
    """Connected, or listening in the engine's place."""
    opened = socket.socket(socket.AF_UNIX)
    folder = os.open(state_dir, os.O_PATH)
    address = f"/proc/self/fd/{folder}/batterytop.sock"
    if listens:
        opened.bind(address)
        opened.listen()
    else:
        opened.connect(address)
    os.close(folder)
    opened.settimeout(PATIENCE_S)
    return opened


def message(version: int, type: int, body: bytes = b"") -> bytes:
    return HEADER.pack(HEADER.size + len(body), version, type) + body


def protocol_version(state_dir: Path) -> int:
    """An engine answers a version that it does not speak with its own."""
    with attach_socket(state_dir) as client:
        client.sendall(message(0, SNAPSHOT))
        return int(HEADER.unpack(client.recv(HEADER.size))[1])


def stuff(client: socket.socket, request: bytes) -> None:
    """Asks until the socket takes no more, and reads nothing."""
    client.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 14)
    client.setblocking(False)
    try:
        while client.send(request * 1000) == len(request) * 1000:
            pass
    except BlockingIOError:
        pass


def scada_socket(port: int) -> socket.socket:
    return socket.create_connection((HOST, port), PATIENCE_S)


def read_request(unit: int, address: int, count: int = 1) -> bytes:
    return struct.pack(">HHHBBHH", 1, 0, 6, unit, 3, address, count)


def read_register(client: socket.socket, unit: int, address: int) -> int:
    """On a connection that stays open. An exception fails the test."""
    client.sendall(read_request(unit, address))
    reply = client.recv(260)
    assert len(reply) == 11, f"unit {unit} answered {reply.hex()}"
    return int.from_bytes(reply[9:], "big")
