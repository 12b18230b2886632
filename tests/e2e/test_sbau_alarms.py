"""The SBAU's status word, and its ten alarm words in each of their two documented layouts."""
import pytest

from harness.sbau import ALARM_WORDS, READY, STATUS, Stack

# Alarm codes by bit; "-" is reserved.
LEVEL = """hot_discharging cold_discharging cell_voltage_high cell_voltage_low cell_spread soc_low
    soc_high - charge_current discharge_current temperature_spread insulation_low voltage_high
    voltage_low hot_charging cold_charging"""
MAINTENANCE_1 = """cluster_voltage_gap controller_link ems_link relay_forced_by_ems pcs_link
    display_link not_enabled too_few_clusters too_many_clusters fire - - precharge_resistor_hot
    fan"""
MAINTENANCE_2 = """sbmu_hardware - sbmu_link - negative_relay positive_relay precharge -
    emergency_stop - voltage_sampling - cell_extremely_high cell_extremely_low extremely_hot
    relay_forced"""

# By setting: how many words from 1105 on are warnings, then each word's name and bits.
LAYOUTS = {
    None: (2, [(f"register_{address}", "") for address in range(1105, 1115)]),
    "single": (2, [("level_1", LEVEL), ("level_2", LEVEL), ("level_3", LEVEL),
                   ("communication", ""), ("hardware", ""), ("software", ""),
                   ("maintenance_1", MAINTENANCE_1), ("register_1112", ""),
                   ("auxiliary_1", ""), ("auxiliary_2", "")]),
    "paired": (4, [("level_1_high", ""), ("level_1", LEVEL), ("level_2_high", ""),
                   ("level_2", LEVEL), ("level_3_high", ""), ("level_3", LEVEL),
                   ("maintenance_1", MAINTENANCE_1), ("maintenance_2", MAINTENANCE_2),
                   ("auxiliary_1", ""), ("auxiliary_2", "")]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_alarm_bit(bench, layout):
    warning_words, alarm_words = LAYOUTS[layout]
    server = bench.server("tcp")
    expected = {}
    # Each stack has another bit in each word, and together they have every bit of every word.
    for number in range(16):
        stack = Stack(clusters=1, unit=number + 1)
        for place, (word, table) in enumerate(alarm_words):
            bit = (number + place) % 16
            stack.put(ALARM_WORDS + place, 1 << bit)
            code = dict(enumerate(table.split())).get(bit, "-").replace("-", f"bit_{bit}")
            expected[f"stack{number}/u1/{word}_{code}"] = (
                "warning" if place < warning_words else "critical")
        bench.add(stack, f"stack{number}", on=server, strings=1, alarm_layout=layout)
    assert bench.status().severities() == expected

    scada = bench.serve().scada
    for ups in range(1, 17):
        scada.wait_for(ups, 21, [10, 10, 2])
    assert scada.read_units(range(1, 17), 0, 1) == [2] * 16


@pytest.mark.parametrize("bit, served", [(8, 1 << 0), (9, 1 << 1), (12, 1 << 2), (13, 1 << 3),
                                         (5, 1 << 4)])
def test_stack_alarm_is_served_on_the_nearest_bit_of_its_strings(bench, bit, served):
    stack = Stack()
    stack.put(ALARM_WORDS + 2, 1 << bit)
    bench.add(stack, alarm_layout="single")
    scada = bench.serve().scada
    scada.wait_for(102, 9, [served])
    assert scada.read(102, 1) == [2]


def test_status_word(bench):
    for bit in range(8):
        stack = Stack(clusters=1)
        stack.put(STATUS, READY | 1 << bit)
        bench.add(stack, f"bit{bit}", strings=1)
    status = bench.status()
    assert status.severities() == {"bit5/u1/stack_fault": "critical",
                                   "bit7/u1/stack_bit_7": "critical"}
    assert [set(ups["flags"]) - {"stack_ready"} for ups in status.ups] == [
        {"stack_starting"}, set(), {"stack_discharging"}, {"stack_charging"}, {"stack_alarm"},
        set(), {"stack_not_enabled"}, set()]
    assert [ups["state"] for ups in status.ups[1:4]] == ["idle", "discharging", "charging"]
