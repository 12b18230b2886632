"""Every screen of the real console, at two sizes and in both alphabets, with three strings."""
import re
from collections.abc import Sequence
from dataclasses import dataclass

from harness import factstar, sbau
from harness.bench import Bench
from harness.bmgw import Gateway
from harness.console import Console
from harness.libat import Pack
from harness.readings import LEAD_ACID_MV
from harness.wait import wait_until

VOLTAGE_LOW = 1 << 1
# A row of a plot that has a piece of the line, and a time under its axis.
LINE = r"[┤│+|][ ·.]*[⠁-⣿*]"
TIME_AXIS = r"[╰+][─┬┴+^-]{20,}.*\n.*\d\d:\d\d"
# Its last point is blank if the engine was too busy to store it.
SPARKLINE = r"voltage, 24h +[▁-▇_.~^-]+ +"


@dataclass(frozen=True)
class Battery:
    """Discharging, with its last cell low."""

    name: str
    cells: int
    volts: str
    amperes: str
    cell_volts: str
    last_volts: str
    sag_volts: str


BATTERIES = (Battery("Segments", 4, "48.50", "-12.00", "12.500", "11.000", "1.500"),
             Battery("Gateway", 120, "245.65", "-19.90", "2.050", "1.700", "0.350"),
             Battery("Stack", 416, "1372.00", "-50.00", "3.300", "2.500", "0.800"))


def add_batteries(bench: Bench) -> None:
    monitor = factstar.Monitor([1250, 1250, 1250, 1100])
    monitor.set(status=factstar.DISCHARGING, current=-12000, event_duration=60)
    bench.add(monitor, name="Segments")
    gateway = Gateway().add_string(1, [2050] * 119 + [1700], state=2, current=-1990)
    gateway.set_cell(1, 120, alarm=VOLTAGE_LOW)
    bench.add(gateway, name="Gateway", strings=1)
    stack = sbau.Stack(clusters=1)
    stack.put(1001, 13720, sbau.IDLE_CURRENT - 500)
    stack.put(1037, 26, 16)
    stack.put(sbau.STATUS, sbau.DISCHARGING)
    stack.put(sbau.cluster_page(1) + 1, 13720, sbau.IDLE_CURRENT - 500)
    stack.set_cells(1, [3300] * 415 + [2500])
    stack.set_temperatures(1, [25] * 26 * sbau.SENSORS_PER_BMU)
    bench.add(stack, name="Stack")


def has_whole_frames(screen: str, columns: int, rows: int) -> bool:
    """Boxes fill the space between the header and the key bar, but for one line of alarms."""
    lines = screen.splitlines()
    body = lines[1:-2] if "UNACKED" in lines[-2] else lines[1:-1]
    shape = "".join(line[0] + line[-1] if len(line) == columns else "?" for line in body)
    return len(lines) == rows and re.fullmatch(r"(╭╮(││)+╰╯|\+\+(\|\|)+\+\+)+", shape) is not None


class Wall:
    """Four consoles on one engine, which are given the same keys."""

    def __init__(self, bench: Bench) -> None:
        self.consoles: list[tuple[Console, tuple[int, int], bool]] = [
            (bench.console(*(["--ascii"] if is_ascii else []), size=size), size, is_ascii)
            for size in ((80, 24), (160, 48)) for is_ascii in (False, True)]

    def look(self, keys: Sequence[str], *patterns: str) -> None:
        for console, _, _ in self.consoles:
            if keys:
                console.press(*keys)
        for console, size, is_ascii in self.consoles:
            screen = console.wait_until(
                lambda screen: all(re.search(each, screen) for each in patterns)
                and has_whole_frames(screen, *size), f"whole frames and {patterns}")
            assert screen.isascii() == is_ascii, screen


def look_at_battery(wall: Wall, battery: Battery) -> None:
    name, cells, last = battery.name, battery.cells, battery.last_volts
    wall.look(["/", name, "Enter", "i"], rf"voltage +{battery.volts} V", SPARKLINE + battery.volts)
    wall.look(["Enter"], rf"cells +{cells}\b", rf"current +{battery.amperes} A", SPARKLINE)
    wall.look(["c", "+", "+"], r"\[1h\]", f"mean {battery.volts} V", LINE, TIME_AXIS)
    wall.look(["c", "i"], "Strings of " + name, rf"lowest {last} V #{cells}\b",
              f"median {battery.cell_volts} V")
    wall.look(["Enter", "End"], f"Cell {cells}  {last} V")
    wall.look(["t", "Home"], rf"\b1 +{battery.cell_volts} V")
    wall.look(["t", "End", "Enter"], f"cell {cells} ", rf"voltage +{last} V", SPARKLINE + last)
    wall.look(["c", "Left"], f"{last} V  median {battery.cell_volts} V", "string median", LINE,
              TIME_AXIS)
    wall.look(["D"], "Cells by sag")
    wall.look(["/", name, "Enter"],
              rf"[▸>]RUNNING .*{name}.* at least [\d.]+ Ah .* {battery.volts} V +#{cells}\b",
              f"mean {battery.volts} V", LINE)
    wall.look(["Enter"], rf"[▸>] *{cells} +{last} V +{battery.sag_volts} V", f"mean {last} V",
              "string median", LINE)
    wall.look(["D", "c", "i"], f"Cell {cells}  {last} V")


def test_each_screen_shows_each_string_whole(bench):
    add_batteries(bench)
    bench.serve()
    for battery, device in zip(BATTERIES, ("factstar", "bmgw", "sbau")):
        wait_until(lambda: battery.last_volts in bench.run("history", device).stdout,
                   f"the history of {battery.name}")
    wall = Wall(bench)
    wall.look([], "ON BATTERY", "attached", *(battery.name for battery in BATTERIES))
    for battery in BATTERIES:
        look_at_battery(wall, battery)
    wall.look(["w"], "Of 540 cells, 3 are bad",
              *(rf"bad +{each.name}.*cell {each.cells} .*\n.*{each.last_volts} V"
                for each in BATTERIES))
    wall.look(["L"], r"cell 120 +voltage low.*UNACKED")
    wall.look(["J"], r"raised .*cell 120", *(f"discharge +{each.name}" for each in BATTERIES))
    wall.look(["d"], *(f"{battery.name} .*online" for battery in BATTERIES))
    wall.look(["?"], "w +the weakest cells", "c +chart of selected")


def test_the_four_bad_lead_acid_cells_head_the_weakest_list(bench):
    bench.add(Gateway().add_string(1, LEAD_ACID_MV))
    bench.add(Pack())
    console = bench.console()
    console.wait_for("49.60 V")
    console.press("w")
    screen = console.wait_for("Of 31 cells, 4 are bad.", "no voltage (0.000 V)", "voltage 1.400 V")
    assert re.findall(r"\d bad .* cell (\d+)", screen) == ["16", "11", "8", "4"]
    console.press("Down", "Enter")
    console.wait_for("S1 / cell 11", re.compile(r"voltage +1\.400 V"))


def test_the_lfp_pack_is_called_healthy(bench):
    bench.add(Pack())
    console = bench.console()
    console.wait_for("Cells")
    console.press("w")
    console.wait_for("Healthy: nothing weak among 15 cells.")


def test_a_stored_baseline_gives_a_rise_and_a_line_on_the_chart(bench):
    gateway = Gateway().add_string(1)
    bench.add(gateway)
    bench.serve()
    bench.status()
    console = bench.console()
    console.wait_for("#4")
    console.press("B")
    console.wait_for("resistance of 4 cells")
    console.press("y")
    console.wait_for("Stored the baseline of 4 cells")
    gateway.set_cell(1, 2, resistance=6300)
    console.press("w")
    console.wait_for("resistance +50 % since", "baseline 4.200 mΩ")
