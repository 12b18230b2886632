"""What running costs: memory, processor time and bytes to the terminal."""
import re
import time
from collections.abc import Mapping
from pathlib import Path

from .figure import Figure, Figures
from .rig import Rig
from .terminal import Terminal, watch

# The console refreshes three times a second. This is the nearest that costs htop no more.
_SAME_REFRESH = ("htop", "--delay", 4)


def _peak_mb(pid: int) -> float:
    peak = re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    assert peak, f"process {pid} has ended"
    return int(peak[1]) * 1024 / 1e6


def _cpu_s(pid: int) -> float:
    """Of all its threads. This is the clock that clock_getcpuclockid(3) gives on Linux."""
    return time.clock_gettime(~pid << 3 | 2)


def _cpu_pct(pids: Mapping[str, int], terminals: list[Terminal],
             duration_s: float) -> dict[str, float]:
    before_s = {name: _cpu_s(pid) for name, pid in pids.items()}
    watch(terminals, duration_s)
    return {name: 100 * (_cpu_s(pid) - before_s[name]) / duration_s for name, pid in pids.items()}


def memory(rig: Rig) -> Figures:
    served, shown = rig.site(rig.gateway()), rig.site(rig.gateway())
    service = rig.serve(served)
    served.wait_until_swept()
    ours = {"console": rig.terminal(*shown.command),
            "attached console": rig.terminal(*served.command)}
    peers = {name: rig.terminal(name) for name in ("htop", "btop")}
    watch([*ours.values(), *peers.values()], 15)
    beside = {name: _peak_mb(terminal.pid) for name, terminal in peers.items()}
    for kind, pid in {"`serve`": service, **{k: each.pid for k, each in ours.items()}}.items():
        yield Figure(f"Peak resident, 3,840 cells, {kind}", _peak_mb(pid), "MB", 12, beside)


def console(rig: Rig) -> Figures:
    duration_s = 30
    terminals = {"ours": rig.terminal(*rig.site(rig.gateway(strings=2)).command),
                 "htop at 0.4 s": rig.terminal(*_SAME_REFRESH),
                 "htop at its 1.5 s": rig.terminal("htop"),
                 "btop at its 2 s": rig.terminal("btop")}
    watch(list(terminals.values()), 3)
    assert "median" in terminals["ours"].text(), "the console shows no cells"
    before = {name: each.byte_count for name, each in terminals.items()}
    cpu_pct = _cpu_pct({name: each.pid for name, each in terminals.items()},
                       list(terminals.values()), duration_s)
    rates = {name: (each.byte_count - before[name]) / duration_s
             for name, each in terminals.items()}
    yield Figure("CPU, 240 cells", cpu_pct.pop("ours"), "%", 1, cpu_pct, is_relative=True)
    # The stricter comparison comes first: htop as people run it, which refreshes less often.
    rates = {"htop at its 1.5 s": 0.0} | rates
    yield Figure("Bytes to the terminal, floating", rates.pop("ours"), "B/s", 0.5, rates,
                 is_relative=True)


def scale(rig: Rig) -> Figures:
    small, large = "3,840 cells", "38,400 cells"
    consoles = {small: rig.terminal(*rig.site(rig.gateway()).command),
                large: rig.terminal(*rig.site(*(rig.gateway() for _ in range(10))).command)}
    pids = {name: each.pid for name, each in consoles.items()}
    watch(list(consoles.values()), 6)
    cpu_pct = _cpu_pct(pids, list(consoles.values()), 12)
    peak_mb = {name: _peak_mb(pid) for name, pid in pids.items()}
    for what, values, unit in ("CPU", cpu_pct, "%"), ("Peak resident", peak_mb, "MB"):
        yield Figure(f"{what}, console, {large}", values.pop(large), unit, 10, values,
                     is_relative=True)
