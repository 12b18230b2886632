"""How soon the screen follows an alarm, a key and the program's start."""
import random
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import quantiles

from harness.clients import read_register, scada_socket
from harness.wait import PATIENCE_S

from .figure import Figure, Figures, medians
from .rig import Helper, Rig, Site
from .terminal import Terminal, watch

_KEY_BAR = "q Quit"
_ALARM_WORD, _VOLTAGE_LOW = 9, 1 << 3
_BACK = ("\x7f", "m Metric")
# Each key, and text that only its paint brings, low on the screen. The tour ends where it began.
_TOUR = [("j", "Cells of S2"), ("m", "mΩ #"), ("i", "Esc Back"), _BACK, ("L", "Esc Back"), _BACK,
         ("d", "Esc Back"), _BACK, ("k", "Cells of S1"), ("m", "°C #"), ("m", "median 100 %"),
         ("m", "median 98 %"), ("m", "V #")]


def _consoles(rig: Rig, site: Site) -> dict[str, Terminal]:
    """One that polls, and one attached to it."""
    consoles = {}
    for kind in "standalone", "attached":
        consoles[kind] = rig.terminal(*site.command)
        consoles[kind].wait_for(kind)
    return consoles


def _wait_for_served_alarm(port: int, string: int) -> float:
    deadline_s = time.monotonic() + PATIENCE_S
    with scada_socket(port) as client:
        while read_register(client, 100 + string, _ALARM_WORD) != _VOLTAGE_LOW:
            assert time.monotonic() < deadline_s, "the slave shows no alarm"
            time.sleep(0.01)
    return time.monotonic()


def _alarm_delays_s(gateway: Helper, site: Site, consoles: Sequence[Terminal]) -> list[list[float]]:
    """For each trial, to each console and to the slave."""
    delays_s = []
    with ThreadPoolExecutor(3) as pool:
        for trial, string in enumerate(range(4, 33, 4)):
            # The worst moment is just after the word has been read.
            lag_us = random.randrange(1, 1_000_000) if trial % 2 else 1
            gateway.tell(f"{string} {_VOLTAGE_LOW} {lag_us}")
            seen = [pool.submit(each.wait_for, f" {trial + 1} unacked") for each in consoles]
            seen.append(pool.submit(_wait_for_served_alarm, site.ports[0], string))
            set_s = gateway.next_time_s("set")
            delays_s.append([each.result() - set_s for each in seen])
    return delays_s


def alarm(rig: Rig) -> Figures:
    # An instance's polls keep their phase to the clock, so five start a fifth of a second apart.
    instances = []
    for at in range(5):
        gateway = rig.gateway()
        site = rig.site(gateway)
        time.sleep((at / 5 - time.time()) % 1)
        instances.append((gateway, site, list(_consoles(rig, site).values())))
    watch([console for *_, consoles in instances for console in consoles], 1)
    with ThreadPoolExecutor(len(instances)) as pool:
        trials = [trial for each in pool.map(_alarm_delays_s, *zip(*instances)) for trial in each]
    for place, delays_s in zip(("screen", "attached screen", "slave"), zip(*trials)):
        yield Figure(f"String alarm to {place}, worst of {len(trials)}", max(delays_s), "s", 1.5,
                     {})


def start(rig: Rig) -> Figures:
    def first_paint_ms(text: str, *command: object) -> float:
        with rig.inner() as inner:
            terminal = inner.terminal(*command)
            painted_s = terminal.wait_for(text)
        return 1000 * (painted_s - terminal.started_s)

    gateway = rig.gateway()
    known, served = rig.site(gateway), rig.site(rig.gateway())
    with rig.inner() as earlier:
        earlier.serve(known)
        known.wait_until_swept()
    rig.serve(served)
    served.wait_until_swept()
    times_ms = medians(9, {
        "first ever": lambda: first_paint_ms(_KEY_BAR, *rig.site(gateway).command),
        "with stored state": lambda: first_paint_ms(_KEY_BAR, *known.command),
        "attached": lambda: first_paint_ms(_KEY_BAR, *served.command),
        "htop": lambda: first_paint_ms("Quit", "htop")})
    htop = {"htop": times_ms.pop("htop")}
    for kind, time_ms in times_ms.items():
        yield Figure(f"Start to first paint, {kind}", time_ms, "ms", 100, htop)


def _key_figures(rig: Rig, gateways: int) -> Figures:
    site = rig.site(*(rig.gateway() for _ in range(gateways)))
    consoles = _consoles(rig, site)
    site.wait_until_swept()
    times_ms: dict[str, list[float]] = {kind: [] for kind in consoles}
    for key, text in _TOUR * 20:
        for kind, console in consoles.items():
            assert text not in console.text(), f"{text!r} is there before {key!r}"
            pressed_s = console.press(key)
            times_ms[kind].append(1000 * (console.wait_for(text) - pressed_s))
    for kind, each in times_ms.items():
        percentiles = quantiles(each, n=100, method="inclusive")
        yield Figure(f"Key to paint at p99, {gateways * 3840:,} cells, {kind}", percentiles[98],
                     "ms", 20, {"median": percentiles[49]})


def keys(rig: Rig) -> Figures:
    for gateways in 1, 10:
        with rig.inner() as inner:
            yield from _key_figures(inner, gateways)
