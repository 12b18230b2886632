"""How close polling comes to what the device and the wire allow."""
from itertools import pairwise
from statistics import median

from .figure import Figure, Figures, medians
from .rig import FULL_STRINGS, PROGRAMS, PYMODBUS, Helper, Rig


def _sweep_s(device: Helper, sweeps: int) -> float:
    """As the device sees it: from one visit to its last cell or module to the next."""
    ends_s = [device.next_time_s("swept") for _ in range(sweeps + 1)]
    return median(later - earlier for earlier, later in pairwise(ends_s))


def status(rig: Rig) -> Figures:
    gateway = rig.gateway()
    site = rig.site(gateway)
    times_s = medians(3, {
        "ours": lambda: rig.time_s(*site.command, "status"),
        "bare loop": lambda: rig.time_s(PROGRAMS / "bare_loop", gateway.port),
        "pymodbus, cell by cell": lambda: rig.time_s(*PYMODBUS, "read", gateway.port)})
    yield Figure(f"`status` of {FULL_STRINGS * 120:,} cells", times_s.pop("ours"), "s", 1.1,
                 times_s, is_relative=True)


def sweep(rig: Rig) -> Figures:
    gateway, twin = rig.gateway(), rig.gateway()
    rig.serve(rig.site(gateway))
    bare_s = medians(4, {"bare loop": lambda: rig.time_s(PROGRAMS / "bare_loop", twin.port)})
    yield Figure("A sweep of them in `serve`", _sweep_s(gateway, 3), "s", 1.25, bare_s,
                 is_relative=True)


def libat(rig: Rig) -> Figures:
    byte_s, gap_s, page_wait_s = 10 / 115200, 0.010, 0.100

    def read_s(registers: int) -> float:
        return (8 + 5 + 2 * registers) * byte_s + gap_s

    # The gap after a select passes during the page wait. A page is 129-153, and the pack 103-117.
    least_s = 16 * ((8 + 8) * byte_s + page_wait_s + read_s(25)) + read_s(15)
    device = rig.libat()
    rig.serve(rig.site(device, driver="libat", limits="lfp"))
    # The search for modules visits the last one too.
    device.next_time_s("swept")
    yield Figure("A sweep of 16 LiBat modules", _sweep_s(device, 3), "s", 1.15,
                 {"wire, gaps and page waits": least_s}, is_relative=True)
