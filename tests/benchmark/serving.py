"""The Modbus slave under load, while it polls a full gateway."""
import time
from contextlib import ExitStack
from functools import partial

from harness.clients import read_request, scada_socket, stuff
from harness.ports import is_listening
from harness.wait import wait_until

from .figure import Figure, Figures, medians
from .rig import PROGRAMS, PYMODBUS, Rig

_UNIT = 101
# Where the 125 registers of a read begin.
_BLOCKS = {"string and first cell": 0, "packed voltages": 51001, "packed alarm words": 53001}


def _slave_port(rig: Rig) -> int:
    site = rig.site(rig.gateway())
    rig.serve(site)
    site.wait_until_swept()
    return site.ports[0]


def _load(rig: Rig, port: int, address: int) -> list[float]:
    """Replies a second, and their p99 in microseconds."""
    output = rig.run(PROGRAMS / "slave_load", port, 16, _UNIT, address, 400)
    return [float(word) for word in output.split()]


def rate(rig: Rig) -> Figures:
    def replies(port: int, address: int = 0) -> float:
        return _load(rig, port, address)[0]

    peers = {"bare epoll": rig.helper(PROGRAMS / "peer_slave", "epoll").port,
             "libmodbus": rig.helper(PROGRAMS / "peer_slave", "select").port,
             "pymodbus": rig.helper(*PYMODBUS, "serve").port}
    port = _slave_port(rig)
    wait_until(lambda: is_listening(peers["pymodbus"]), "pymodbus")
    rates = medians(25, {name: partial(replies, port, at) for name, at in _BLOCKS.items()} |
                    {name: partial(replies, peer) for name, peer in peers.items()})
    for block in _BLOCKS:
        yield Figure(f"16 connections, {block}", rates[block], "/s", 0.9,
                     {name: rates[name] for name in peers}, is_relative=True, is_minimum=True)


def crowd(rig: Rig) -> Figures:
    def quiet_p99_us() -> float:
        return _load(rig, port, 0)[1]

    def crowded_p99_us() -> float:
        request = read_request(_UNIT, 0, 125)
        with ExitStack() as clients:
            sockets = [clients.enter_context(scada_socket(port)) for _ in range(200)]
            for half_sent in sockets[1::3]:
                half_sent.send(request[:6])
            for not_reading in sockets[2::3]:
                stuff(not_reading, request)
            # The slave answers those until the kernel's buffers are full.
            time.sleep(1)
            p99_us = quiet_p99_us()
        return p99_us

    port = _slave_port(rig)
    p99_us = medians(7, {"quiet": quiet_p99_us, "crowded": crowded_p99_us})
    yield Figure("p99 among 200 idle and stuck clients", p99_us.pop("crowded"), "µs", 2, p99_us,
                 is_relative=True)
