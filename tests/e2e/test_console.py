"""The console on real polling: what a technician sees and does."""
import re
import socket

from harness.bmgw import Gateway
from harness.libat import Pack
from harness.ports import HOST
from harness.readings import LEAD_ACID_MV, LFP_MV

VOLTAGE_LOW = 1 << 1


def test_drill_to_an_alarmed_cell_acknowledge_it_and_read_it_back(bench):
    gateway = Gateway().add_string(1).add_string(2, [13270] * 20, state=2, current=-1990)
    gateway.set_cell(2, 17, voltage=11020, resistance=9810, temperature=315, alarm=VOLTAGE_LOW)
    bench.add(gateway, name="Hall A")
    bench.add(Pack(), name="Telecom", serve_ups=40, serve_string=40)
    console = bench.console()
    console.wait_for("▲ 1 unacked", "ON BATTERY", "Hall A", re.compile(r"Telecom .* 49\.60 V"))
    bench.scada.wait_for(102, 21, [1, 1, 2])

    console.press("Enter", "Enter")
    console.wait_for("Cells of S2", "Cell 17  11.020 V  9.810 mΩ  31.5 °C", "UNACKED")
    console.press("Enter")
    console.wait_for("S2 / cell 17", re.compile(r"voltage low +SET"), "temperature high")
    console.press("a")
    screen = console.wait_for("Acknowledged 1 alarm", "acknowledged", "1 active")
    assert "unacked" not in screen
    assert bench.scada.read(102, 21, 3) == [1, 0, 2]
    assert bench.scada.read(102, 1701, 4) == [11020, 0, 9810, 315]

    console.press("Escape", "/", "telecom", "Enter")
    shown = [f"{mv / 1000:.3f}" for mv in LFP_MV]
    screen = console.wait_until(lambda screen: tiles(screen, r"3\.30\d") == shown, "the LFP cells")
    assert tiles(screen, "[↓↑▲△?]") == []
    assert bench.scada.read(140, 51001, 15) == list(LFP_MV)
    console.press("q")
    assert console.wait_for_exit() == 0


def tiles(screen: str, pattern: str) -> list[str]:
    """What matches in the heatmap, without its border and the line under the tiles."""
    pane = re.search(r"Cells of .*\n((?:│.*\n)*)│.*\n╰", screen)
    return re.findall(pattern, pane[1]) if pane else []


def test_a_full_gateway_is_usable_at_80x24(bench):
    gateway = Gateway()
    for index in range(1, 33):
        gateway.add_string(index, [2200 + index] * 120, ups=index)
    gateway.set_cell(27, 113, voltage=1700, alarm=VOLTAGE_LOW)
    # At the usual pace, 64 summary reads would leave a slow machine little time for the cells.
    bench.add(gateway, interval="2s", stale_after="30s")
    console = bench.console()
    console.wait_for("of 32", "S27 / cell 113", "lowest 1.700 V #113")
    console.press("!")
    console.wait_until(lambda screen: tiles(screen, r"\d\.\d{3}") ==
                       ["2.227"] * 112 + ["1.700"] + ["2.227"] * 7, "all 120 numbers")
    console.press("Escape", "Escape", "End", "Enter", "Enter", "End")
    console.wait_for("Cells of S32", "Cell 120  2.232 V")


def test_bad_cells_stand_out_without_colour(bench):
    bench.add(Gateway().add_string(1, LEAD_ACID_MV))
    console = bench.console(environment={"NO_COLOR": "1"})
    console.wait_until(lambda screen: tiles(screen, r"[↓↑▲]([\d.]+)") ==
                       ["1.750", "1.700", "1.400", "0.000"], "four marked cells")
    assert not re.search(r"\x1b\[(\d+;)*[34][0-8][;m]", console.screen(colours=True))
    console.press("m")
    console.wait_for("resistance, mΩ", "median 4.200 mΩ")


def test_a_pulled_cable_marks_the_values_and_keeps_the_alarms(bench):
    gateway = Gateway().add_string(1)
    gateway.set_cell(1, 3, alarm=VOLTAGE_LOW)
    server = bench.add(gateway, stale_after="4s")
    console = bench.console()
    console.wait_for("54.06 V ", "cell 3")
    server.stop()
    console.wait_for(re.compile(r"STALE \d+ s +54\.06 V\?"), "refused", "2 active")
    console.press("L")
    console.wait_for("no contact", re.compile(r"voltage low .* UNACKED"))
    server.start()
    console.wait_for(re.compile(r"no contact .* cleared, UNACKED"), "1 active")
    console.press("A")
    console.wait_for("Acknowledge 2 alarms?")
    console.press("y", "Escape")
    assert "STALE" not in console.wait_for("54.06 V ", "△ 1")


def test_a_device_that_is_down_from_the_start_shows_no_zeros(bench):
    bench.add(Gateway().add_string(1), name="Yard", stale_after="4s").stop()
    bench.add(Pack(), name="Telecom")
    console = bench.console()
    screen = console.wait_for(re.compile(r"Yard +NO DATA .*refused"), "NO DATA from Yard",
                              re.compile(r"33 Telecom .* 49\.60 V"), "no contact", "1 active")
    assert not re.search(r"Yard .*\d V", screen)


def test_a_string_that_was_removed_can_be_forgotten(bench):
    gateway = Gateway().add_string(1).add_string(2)
    bench.add(gateway, stale_after="4s")
    console = bench.console()
    console.wait_for("2 strings", "no alarms")
    del gateway.units[102]
    console.wait_for("1/2 stale", "no contact")
    console.press("F", "y")
    console.wait_for("1 string ", "cleared, UNACKED")


def test_a_taken_port_is_explained_and_the_console_runs(bench):
    bench.add(Gateway().add_string(1))
    with socket.create_server((HOST, bench.scada.port)):
        screen = bench.console().wait_for("SCADA down", "NO SCADA", "54.06 V")
    reason = " ".join(screen[:screen.index("╭")].split())
    assert bench.listen in reason and "in use" in reason and "…" not in reason


def test_read_only_refuses_to_acknowledge(bench):
    bench.add(Gateway().add_string(1, alarm=1))
    console = bench.console("--read-only")
    console.wait_for("1 unacked")
    console.press("a")
    console.wait_for("This console is read-only")
    assert bench.scada.read(101, 22) == [1]


def test_diagnostics_show_what_was_detected_and_what_went_wrong(bench):
    bench.add(Gateway(function=4, low_first=True).add_string(1), name="Hall A")
    dead = bench.add(Gateway(), id="yard")
    dead.stop()
    console = bench.console()
    console.wait_for("54.06 V")
    with socket.create_connection((HOST, bench.scada.port)):
        console.press("d", "Home")
        console.wait_for(re.compile(r"Hall A +bmgw +online +[1-9]\d*"), "1 client", "SCADA 1",
                         re.compile(r"word order +low.first"), re.compile(r"function code +4"),
                         re.compile(r"reply time +[\d.]+ ms"))
    console.press("Down")
    console.wait_for(re.compile(r"yard +bmgw +offline"), dead.connect, "has never answered",
                     re.compile("Problem now: .*refused"), "What to try: ")
