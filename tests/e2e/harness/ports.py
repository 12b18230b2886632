"""Loopback ports that stay a test's own, also while its server is stopped."""
import random
import socket

HOST = "127.0.0.1"

# Below the kernel's ephemeral range, so that no outgoing connection takes one meanwhile.
_CANDIDATES = range(20000, 32000)
_claims: list[socket.socket] = []


def free_port() -> int:
    """An abstract socket named after the port keeps other test processes off it."""
    for port in random.SystemRandom().sample(_CANDIDATES, 200):
        claim = socket.socket(socket.AF_UNIX)
        try:
            claim.bind(f"\0batterytop-test-port-{port}")
            with socket.socket() as trial:
                trial.bind((HOST, port))
        except OSError:
            claim.close()
            continue
        _claims.append(claim)
        return port
    raise OSError("found no free port")


def is_listening(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex((HOST, port)) == 0
