"""The FACTSTAR driver against the vendor's protocol document."""
import pytest

from harness.factstar import DISCHARGING, LOG_POINTER, STORED_RECORD, Monitor
from harness.scada import MISSING
from harness.status import pick

# By bit of 30011: code, severity, and the served string alarm.
ALARMS = {
    0: ("exhausted", "critical", 1 << 3), 1: ("string_open", "critical", 0),
    2: ("near_exhaustion", "critical", 1 << 4), 4: ("segment_voltage_low", "warning", 1 << 3),
    5: ("segment_voltage_high", "warning", 1 << 2), 6: ("float_voltage_low", "warning", 1 << 3),
    7: ("float_voltage_high", "warning", 1 << 2), 9: ("ripple_high", "warning", 0),
    10: ("temperature", "warning", 0),
    **{bit: (f"bit_{bit}", "critical", 0) for bit in (3, 8, 11, 15)},
}


@pytest.mark.parametrize("gaps_read, transport", [(True, "serial"), (False, "rtu+tcp")])
def test_every_field_reaches_json_and_scada(bench, gaps_read, transport):
    monitor = Monitor([12011, 12022, 12033, 3276])
    monitor.inputs.gaps_read = monitor.holding.gaps_read = gaps_read
    monitor.set(status=DISCHARGING, event_duration=70000, used_capacity=-4_500_000,
                effective_capacity=180, current=-84_120, ripple_current=37, ripple_voltage=21,
                ambient=-55, parametric=999, scan_time=2, sample_time=197960, changed=3)
    monitor.set_parametric([101, 202, 303, 404])
    server = bench.add(monitor, on=transport)

    status = bench.status()
    string = {"fresh": True, "state": "discharging", "voltage_v": 393.42, "current_a": -84.12,
              "ambient_c": -5.5, "humidity_pct": None, "soh_pct": None}
    assert pick(status.string(), string) == string
    # 197963 s after 15 March 2024.
    details = {"state_duration_s": 70000, "used_capacity_ah": -12.5, "effective_capacity_ah": 180,
               "ripple_current_a": 3.7, "ripple_voltage_v": 0.21, "parametric_v": 9.99,
               "scan_time_s": 0.2, "device_time": "2024-03-17T06:59:23",
               "sample_time": "2024-03-17T06:59:20", "changed_bits": 3, "buffering": 0}
    assert pick(status.string()["details"], details) == details
    assert status.cells_mv() == [120110, 120220, 120330, 32760]
    assert [each["parametric_v"] for each in status.cells("details")] == [1.01, 2.02, 3.03, 4.04]
    assert status.cells("resistance_mohm") == [None] * 4
    assert status.alarms == []

    scada = bench.serve().scada
    scada.wait_for(101, 51001, [MISSING, MISSING, MISSING, 32760])
    assert scada.read(101, 110, 2) == [1, 120110 - 65536]
    scada.wait_for(101, 0, [1, 1, 0, 39342, -1, -8412, MISSING, MISSING, 2, 0, 4, -55, MISSING])
    assert not any(request.reads(LOG_POINTER) for request in server.requests)


def test_every_alarm_bit(bench):
    for bit in range(16):
        monitor = Monitor()
        monitor.set(alarm=1 << bit)
        bench.add(monitor, f"bit{bit}", interval="1s")
    assert bench.status().severities() == {
        f"bit{bit}/s1/{code}": severity for bit, (code, severity, _) in ALARMS.items()}

    scada = bench.serve().scada
    for bit in range(16):
        _, severity, served = ALARMS.get(bit, ("", "none", 0))
        scada.wait_for(101 + bit, 23,
                       [["none", "warning", "critical"].index(severity), 0, 0, 0, 1 << bit])
        assert scada.read(101 + bit, 9) == [served], f"bit {bit}"


def test_states(bench):
    for code in range(8):
        monitor = Monitor()
        monitor.set(status=code)
        bench.add(monitor, f"state{code}")
    status = bench.status()
    assert [string["state"] for string in status.strings] == [
        "unknown", "open", "float", "charging", "charging", "equalizing", "discharging", "unknown"]
    assert 7 in status.string(8)["details"].values(), "a state with no name goes by its number"

    scada = bench.serve().scada
    for unit, served in enumerate([5, 5, 0, 1, 1, 1, 2, 5], 101):
        scada.wait_for(unit, 8, [served])


@pytest.mark.parametrize("count", [0, 1, 63, 64, 298])
def test_segment_counts(bench, count):
    segments = [200 + number % 17 for number in range(count)]
    monitor = Monitor(segments)
    monitor.inputs.gaps_read = False
    monitor.set(voltage=sum(segments) or 5400)
    monitor.set_parametric(range(count))
    server = bench.add(monitor)
    status = bench.status()
    assert status.string()["voltage_v"] == (sum(segments) or 5400) / 100
    assert status.cells_mv() == [10 * segment for segment in segments]
    assert [each["parametric_v"] for each in status.cells("details")] == [
        number / 100 for number in range(count)]
    assert max(request.count for request in server.requests) <= 64


@pytest.mark.parametrize("register", [0xFFFF, 72000 - 65536], ids=["stuck", "wrapped"])
def test_string_over_655_volts_is_the_sum_of_its_segments(bench, register):
    monitor = Monitor([18000] * 4)
    monitor.set(voltage=register)
    bench.add(monitor)
    assert bench.status().string()["voltage_v"] == 720
    bench.serve().scada.wait_for(101, 2, [1, 72000 - 65536])


def test_total_that_wraps_just_before_its_segments_reach_the_top(bench):
    monitor = Monitor([16380] * 4)
    monitor.set(voltage=65560 - 65536)
    bench.add(monitor)
    assert bench.status().string()["voltage_v"] == 655.2


@pytest.mark.parametrize("count", [6, 7])
def test_sum_that_lacks_a_segment_is_not_the_voltage(bench, count):
    monitor = Monitor([12000] * count)
    monitor.set(voltage=12000 * count - 65536)
    bench.add(monitor)
    scada = bench.serve().scada
    scada.wait_for(101, 2, [1, 12000 * count - 65536])
    monitor.set_segments([0xFFFF])
    scada.wait_for(101, 2, [MISSING, 0])


def test_all_ones_is_no_measurement(bench):
    monitor = Monitor()
    monitor.set(effective_capacity=-1, ripple_current=-1, ripple_voltage=-1, parametric=-1)
    bench.add(monitor)
    details = dict.fromkeys(
        ["effective_capacity_ah", "ripple_current_a", "ripple_voltage_v", "parametric_v"])
    assert pick(bench.status().string()["details"], details) == details


def test_total_that_has_topped_out_is_missing_without_segments(bench):
    monitor = Monitor([])
    monitor.set(voltage=0xFFFF)
    bench.add(monitor)
    assert bench.status().string()["voltage_v"] is None


def test_unit_without_parametric_values(bench):
    monitor = Monitor()
    monitor.inputs.refused.update(range(400, 700))
    bench.add(monitor)
    status = bench.status()
    assert (status.exit_code, status.cells_mv()) == (0, [13500, 13510, 13520, 13530])


def test_stored_record_is_not_fresh(bench):
    monitor = Monitor()
    monitor.set(changed=STORED_RECORD)
    bench.add(monitor)
    status = bench.status()
    assert not any(string["fresh"] for string in status.strings)
    assert "stored" in status.devices[0]["error"]


@pytest.mark.parametrize("address", [9, 101], ids=["before the status", "before the segments"])
def test_record_that_replaces_live_values_is_never_served(bench, address):
    bench.site["when_stale"] = "flag"
    monitor = Monitor()
    server = bench.add(monitor, stale_after="2s", timeout="1s")
    scada = bench.serve().scada
    scada.wait_for(101, 101, [13500])

    def start_replay(request) -> None:
        if request.function == 4 and request.reads(address):
            monitor.set(changed=STORED_RECORD, voltage=4000)
            monitor.set_segments([1000] * 4)

    server.on_request = start_replay
    scada.wait_for(101, 1, [2])
    assert (scada.read(101, 2, 2), scada.read(101, 101)) == ([0, 5406], [13500])


def test_polling_is_no_faster_than_the_devices_scan(bench):
    monitor = Monitor()
    monitor.set(scan_time=10)
    server = bench.add(monitor)
    bench.serve()

    def reads_current(request) -> bool:
        return request.function == 4 and request.reads(19)

    server.wait_for_requests(4, reads_current)
    times = [request.time_s for request in filter(reads_current, server.requests)]
    # Four reads span three scans. One is left as slack for a request that was taken in late.
    assert times[3] - times[0] >= 2


def test_address_offset_is_refused(bench):
    server = bench.add(Monitor(), address_offset=1)
    done = bench.run("status")
    assert done.returncode == 3
    assert "address_offset" in done.stderr
    assert server.requests == []
