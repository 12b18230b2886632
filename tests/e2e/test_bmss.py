"""The BM-SS driver against the sensor's addresses in the gateway's manual."""
import pytest

from harness.bmgw import BLOCKS_MV, CELL_ALARMS, STRING_ALARMS, Gateway
from harness.bmss import Sensor
from harness.scada import MISSING
from harness.status import pick

CELLS_MV = [2200 + cell for cell in range(120)]


@pytest.mark.parametrize("low_first, gaps_read, shift, settings", [
    (True, True, 0, {"unit": None}),
    (True, False, 0, {"word_order": "low_first"}),
    (False, True, 0, {}),
    (False, False, 0, {"word_order": "high_first"}),
    (True, False, 1, {"address_offset": 1}),
], ids=str)
def test_every_field_reaches_json_and_scada(bench, low_first, gaps_read, shift, settings):
    sensor = Sensor(CELLS_MV, low_first=low_first)
    sensor.registers.gaps_read, sensor.shift = gaps_read, shift
    sensor.set(voltage=27114, current=-1993, soc=80, balance=1234, state=2)
    for number in range(1, 121):
        sensor.set_cell(number, resistance=1000 * number + 7)
    sensor.set_cell(120, temperature=-55, soc=41, soh=58, remaining_time=23)
    server = bench.add(sensor, **settings)

    status = bench.status()
    string = {"state": "discharging", "voltage_v": 271.14, "current_a": -19.93, "soc_pct": 80,
              "soh_pct": None, "ambient_c": None, "humidity_pct": None}
    assert pick(status.string(), string) == string
    assert status.string()["details"]["balance_pct"] == 12.34
    assert status.cells_mv() == CELLS_MV
    assert status.cells("resistance_mohm") == [(1000 * n + 7) / 1000 for n in range(1, 121)]
    cell = {"temperature_c": -5.5, "soc_pct": 41, "soh_pct": 58, "remaining_h": 2.3}
    assert pick(status.string()["cells"][119], cell) == cell

    scada = bench.serve().scada
    scada.wait_for(101, 0, [1, 1, 0, 27114, -1, -1993, 80, 1234, 2, 0, 120, *[MISSING] * 4])
    scada.wait_for(101, 12000, [1, 2319, 1, 120007 - 65536, -55, 41, 58, 0, 23])
    scada.wait_for(1, 0, [1, 0, 27114, -1, -1993, 80])
    assert {request.function for request in server.requests} == {3}


def test_every_alarm_bit(bench):
    cells = Sensor([2250] * 16, unit=17)
    server = bench.add(cells, "cells", serial="115200 8N1")
    for bit in range(16):
        cells.set_cell(bit + 1, alarm=1 << bit)
        sensor = Sensor(unit=bit + 1)
        sensor.set(alarm=1 << bit)
        bench.add(sensor, f"bit{bit}", on=server, serial="115200 8N1")
    assert bench.status().severities() == {
        **{f"bit{bit}/s1/{code}": severity for bit, (code, severity) in enumerate(STRING_ALARMS)},
        **{f"cells/s1/c{bit + 1}/{code}": severity
           for bit, (code, severity) in enumerate(CELL_ALARMS)}}

    scada = bench.serve().scada
    scada.wait_for(101, 53001, [1 << bit for bit in range(16)])
    scada.wait_for(117, 9, [1 << 15])
    assert scada.read_units(range(102, 118), 9, 1) == [1 << bit for bit in range(16)]


@pytest.mark.parametrize("state, name, served", [
    (0, "float", 0), (1, "equalizing", 1), (3, "idle", 3), (4, "abnormal", 5), (5, "abnormal", 5)])
def test_states(bench, state, name, served):
    sensor = Sensor()
    sensor.set(state=state)
    bench.add(sensor)
    status = bench.status()
    assert status.string()["state"] == name
    assert status.exit_code == (2 if name == "abnormal" else 0)
    bench.serve().scada.wait_for(101, 8, [served])


def test_cell_status(bench):
    sensor = Sensor()
    sensor.set_cell(2, status=0, voltage=0)
    sensor.set_cell(3, status=2)
    bench.add(sensor)
    status = bench.status()
    assert status.cells("number") == [1, 3, 4]
    assert [(alarm["cell"], alarm["severity"]) for alarm in status.alarms] == [(3, "critical")]


def test_unit_without_the_status_and_time_blocks(bench):
    sensor = Sensor()
    sensor.registers.refused.update([*range(1300, 1600), *range(3700, 4000)])
    bench.add(sensor)
    status = bench.status()
    assert (status.exit_code, status.devices[0]["error"]) == (0, None)
    assert status.cells_mv() == list(BLOCKS_MV)
    assert status.cells("remaining_h") == [None] * 4
    bench.serve().scada.wait_for(101, 100, [1, 13500, 0, 4200, 235, 100, 98, 0, MISSING])


@pytest.mark.parametrize("word_order", [None, "high_first"])
def test_a_gateway_is_not_taken_for_a_sensor(bench, word_order):
    bench.add(Gateway().add_string(1), driver="bmss", word_order=word_order)
    status = bench.status()
    assert (status.exit_code, status.devices[0]["online"]) == (2, False)
    assert "BM-GW" in status.devices[0]["error"]
    assert not any(string["fresh"] for string in status.strings)


def test_dead_last_cell_shows_on_a_unit_whose_status_column_is_zeros(bench):
    sensor = Sensor([2250] * 30 + [0])
    for number in range(1, 32):
        sensor.set_cell(number, status=0)
    bench.add(sensor, serial="115200 8N1")
    assert bench.status().severities() == {"bmss/s1/c31/zero_voltage": "critical"}


def test_disabled_last_cell_is_left_out_although_it_has_a_voltage(bench):
    sensor = Sensor([2250] * 31)
    sensor.set_cell(31, status=0)
    bench.add(sensor, serial="115200 8N1")
    assert bench.status().cells_mv() == [2250] * 30
