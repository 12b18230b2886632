"""The LiBat driver against the vendor's register map. Paging is in test_libat_pages.py."""
import pytest

from harness.device import words
from harness.libat import IDENTITY, NOT_FITTED, POWER_ON, SELECT, Module, Pack
from harness.readings import LFP_MV
from harness.scada import MISSING, MISSING_LONG
from harness.status import pick

# Skips the search for modules, where a test is about something else.
KNOWN = {"modules": "0-2", "page_wait": "10ms"}

# The alarm codes in the order of the vendor's table.
STATUS_BITS = """
    attention_required over_temperature_protection over_temperature_warning
    discharge_cold_protection discharge_cold_warning charge_cold_protection charge_cold_warning
    cell_over_voltage_protection cell_over_voltage_warning cell_under_voltage_protection
    cell_under_voltage_warning cell_spread_protection temperature_spread_protection
    discharge_current_warning discharge_current_protection discharge_current_protection_2
    charge_current_warning charge_current_protection short_circuit_protection soc_low_warning_1
    soc_low_warning_2 pcb_temperature_warning pcb_temperature_protection fet_temperature_warning
    fet_temperature_protection internal_error cell_connection_error cannot_sleep
    parallel_spread_protection module_communication_error main_contactor_fault precharge_fault
    power_on power_out_sequence multi_master_timeout multi_master_spread charge_contactor_fault
    discharge_contactor_fault balancing_temperature_warning""".split()
WARNINGS = {0, 2, 4, 6, 8, 10, 13, 16, 19, 20, 21, 23, 27, 38}
STATES = {32, 33}


@pytest.mark.parametrize("gaps_read, shift", [(True, 0), (False, 0), (False, 1), (False, -1)])
def test_every_field_reaches_json_and_scada(bench, gaps_read, shift):
    pack = Pack()
    pack.registers.gaps_read, pack.shift = gaps_read, shift
    bench.add(pack, unit=None, address_offset=shift or None, **KNOWN)

    status = bench.status()
    string = {"fresh": True, "state": "discharging", "voltage_v": 49.6, "current_a": -3.5,
              "soc_pct": 87, "soh_pct": None, "ambient_c": None,
              "temperatures_c": [21.5, 22, 22.5, 23, 23.5, 24]}
    assert pick(status.string(), string) == string
    details = {"software_version": "2.4.1", "hardware_version": "1.3.0",
               "bootloader_version": "1.0.2.7", "serial_number": "4660-22136-39612-57072",
               "model_number": 1820, "min_cell_voltage_mv": 3304, "max_cell_voltage_mv": 3308,
               "min_temperature_c": 21.5, "max_temperature_c": 24}
    assert pick(status.string()["details"], details) == details
    assert status.cells_mv() == list(LFP_MV)
    assert status.cells("number") == list(range(1, 16))
    assert status.cells("temperature_c") == [None] * 15
    assert (status.exit_code, status.alarms) == (0, [])

    scada = bench.serve().scada
    scada.wait_for(101, 51001, [*LFP_MV, 0])
    scada.wait_for(101, 0, [1, 1, 0, 4960, -1, -350, 87, MISSING, 2, 0, 15, *[MISSING] * 4])
    assert scada.read(101, 1500, 12) == [1, 3306, *MISSING_LONG, MISSING, MISSING, MISSING, 0,
                                         MISSING, 0, 0, 3306]


@pytest.mark.parametrize("first", range(0, 64, 16))
def test_every_status_bit(bench, first):
    bits = range(first, first + 16)
    for bit in bits:
        pack = Pack({0: Module(LFP_MV)})
        pack.set(status=1 << bit)
        bench.add(pack, f"bit{bit}", modules=0, page_wait="10ms", interval="1s")
    codes = dict(enumerate(STATUS_BITS))
    status = bench.status()
    assert [string["flags"] for string in status.strings] == [
        [codes[bit]] if bit in STATES else [] for bit in bits]
    assert status.severities() == {
        f"bit{bit}/s1/{codes.get(bit, f'bit_{bit}')}": "warning" if bit in WARNINGS else "critical"
        for bit in bits if bit not in STATES}

    scada = bench.serve().scada
    for unit, bit in enumerate(bits, 101):
        severity = 0 if bit in STATES else 1 if bit in WARNINGS else 2
        scada.wait_for(unit, 23, [severity, *words(1 << bit, 4)])
        assert scada.read(unit, 1) == [2 if severity == 2 else 1], f"status for bit {bit}"


@pytest.mark.parametrize("bits, served", [
    ((16, 17), 1 << 0), ((13, 14, 15), 1 << 1), ((7, 8), 1 << 2), ((9, 10), 1 << 3),
    ((19, 20), 1 << 4)], ids=str)
def test_alarms_are_served_on_the_nearest_bit(bench, bits, served):
    pack = Pack()
    bench.add(pack, **KNOWN)
    scada = bench.serve().scada
    for bit in bits:
        pack.set(status=POWER_ON | 1 << bit)
        scada.wait_for(101, 24, words(POWER_ON | 1 << bit, 4))
        assert scada.read(101, 9) == [served], f"bit {bit}"


@pytest.mark.parametrize("raw, sign, amps, state", [
    (120, None, 12, "charging"), (0, None, 0, "idle"), (120, "charge_positive", 12, "charging"),
    (120, "discharge_positive", -12, "discharging"), (-120, "discharge_positive", 12, "charging")])
def test_current_sign(bench, raw, sign, amps, state):
    pack = Pack()
    pack.set(current=raw)
    bench.add(pack, current_sign=sign, **KNOWN)
    string = bench.status().string()
    assert (string["current_a"], string["state"]) == (amps, state)


def test_older_firmware_without_identity(bench):
    pack = Pack()
    pack.registers.refused.update(range(IDENTITY, 103))
    bench.add(pack, **KNOWN)
    status = bench.status()
    assert (status.exit_code, status.cells_mv()) == (0, list(LFP_MV))
    assert status.string()["details"].get("software_version") is None


def test_extreme_temperatures_are_signed(bench):
    pack = Pack()
    pack.set(min_temperature=-200, max_temperature=-5)
    bench.add(pack, **KNOWN)
    details = {"min_temperature_c": -20, "max_temperature_c": -0.5}
    assert pick(bench.status().string()["details"], details) == details


def test_sensor_that_only_reads_ffff_is_not_fitted(bench):
    bench.add(Pack({0: Module(LFP_MV, (5, NOT_FITTED, -5))}), modules=0)
    assert bench.status().string()["temperatures_c"] == [0.5, -0.5]


@pytest.mark.parametrize("before_dc, shown", [(15, True), (-20, True), (35, False)])
def test_ffff_is_a_temperature_only_after_a_reading_near_zero(bench, before_dc, shown):
    pack = Pack({0: Module(LFP_MV, (before_dc, 111))})
    bench.add(pack, modules=0)
    scada = bench.serve().scada
    scada.wait_for(101, 52501, [before_dc & 0xFFFF, 111])
    pack.modules[0] = Module(LFP_MV, (NOT_FITTED, 122))
    scada.wait_for(101, 52502, [122])
    assert bench.status().string()["temperatures_c"] == ([-0.1, 12.2] if shown else [12.2])


def test_requests_keep_their_distance(bench):
    server = bench.add(Pack(), **KNOWN)
    bench.status()
    times = [request.time_s for request in server.requests]
    assert min(after - before for before, after in zip(times, times[1:])) >= 0.01


def test_the_only_write_is_the_select_and_the_address_is_checked_before_it(bench):
    server = bench.add(Pack(unit=7), page_wait="10ms")
    assert bench.status().cells_mv() == list(LFP_MV)
    writes = server.writes()
    assert {(write.unit, write.function, write.address) for write in writes} == {(7, 6, SELECT)}
    assert {write.value for write in writes} <= set(range(17))
    assert any(request.reads(154) for request in server.requests[:server.requests.index(writes[0])])
