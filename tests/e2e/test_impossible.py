"""Figures that no battery can give are missing, and alarming ones that it can are shown."""
from harness.bmgw import Gateway
from harness.bmss import Sensor
from harness.factstar import Monitor
from harness.libat import Pack
from harness.operator import CLEARED, UNACKED
from harness.sbau import Stack, cluster_page
from harness.scada import MISSING
from harness.status import Json, Status, pick


def noted(status: Status) -> Json:
    return {key.removeprefix("impossible_"): value
            for key, value in status.devices[0]["details"].items()
            if key.startswith("impossible_") and key != "impossible_values"}


def test_gateway(bench):
    gateway = Gateway().add_string(1, ambient_temperature=-3000, ambient_humidity=4000)
    gateway.set_ups(1, soc=250, current=2_000_000_000 // 10)
    gateway.set_string(1, soc=250, voltage=900_000)
    gateway.set_cell(1, 2, temperature=32767, soc=-50, soh=250, resistance=-7, remaining_time=-9,
                     alarm=1 << 5)
    bench.add(gateway, word_order="high_first")

    status = bench.status()
    assert noted(status) == {
        "u1_soc_pct": 250, "u1_current_a": 2_000_000, "s1_soc_pct": 250, "s1_voltage_v": 9000,
        "s1_ambient_c": -300, "s1_humidity_pct": 400, "s1_c2_temperature_c": 3276.7,
        "s1_c2_soc_pct": -50, "s1_c2_soh_pct": 250, "s1_c2_resistance_mohm": -0.007,
        "s1_c2_remaining_h": -0.9}
    string = {"voltage_v": None, "current_a": 0.35, "soc_pct": None, "ambient_c": None,
              "humidity_pct": None}
    assert pick(status.string(), string) == string
    assert status.cells("temperature_c") == [23.5, None, 23.5, 23.5]
    assert status.ups[0]["soc_pct"] is None
    assert status.severities() == {"bmgw/s1/c2/temperature_high": "critical"}

    scada = bench.serve().scada
    scada.wait_for(101, 200, [1, 13510, MISSING, 0, MISSING, MISSING, MISSING, 1 << 5, MISSING])
    assert scada.read(101, 6) == [MISSING]


def test_alarming_readings_are_served_as_read(bench):
    gateway = Gateway().add_string(1, current=-2_000_000, soc=0, ambient_temperature=-600,
                                   ambient_humidity=1020)
    gateway.set_cell(1, 1, voltage=0, resistance=3_000_000, soc=0, soh=0, remaining_time=0)
    gateway.set_cell(1, 2, voltage=-1900, temperature=9000, soc=104, soh=118)
    bench.add(gateway)
    assert noted(bench.status()) == {}
    scada = bench.serve().scada
    for address, count in ((100, 9), (200, 9), (0, 15)):
        scada.wait_for(101, address, gateway.registers(101).get(address, count))


def test_string_sensor(bench):
    sensor = Sensor()
    sensor.set(soc=250)
    sensor.set_cell(4, soh=40000, temperature=-2800)
    bench.add(sensor)
    status = bench.status()
    assert noted(status) == {"s1_soc_pct": 250, "s1_c4_soh_pct": 40000,
                             "s1_c4_temperature_c": -280}
    assert (status.string()["soc_pct"], status.cells("soh_pct")) == (None, [98, 98, 98, None])


def test_pack(bench):
    pack = Pack()
    pack.registers.put(107, [250])
    pack.registers.put(111, [30000])
    bench.add(pack, page_wait="10ms")
    status = bench.status()
    assert noted(status) == {"s1_soc_pct": 250, "s1_max_temperature_c": 3000}
    assert status.string()["soc_pct"] is status.string()["details"]["max_temperature_c"] is None


def test_stack(bench):
    stack = Stack(clusters=1)
    stack.put(1032, 2500)
    stack.put(cluster_page(1) + 4, 2500)
    stack.set_temperatures(1, [20, 9000, 22, 23, 24, 25])
    bench.add(stack)
    status = bench.status()
    assert noted(status) == {"u1_highest_cluster_soc_pct": 250, "s1_soh_pct": 250,
                             "s1_sensor2_temperature_c": 9000}
    assert status.ups[0]["details"]["highest_cluster_soc_pct"] is None
    assert status.string()["temperatures_c"] == [20, None, 22, 23, 24, 25]


def test_monitor(bench):
    monitor = Monitor()
    monitor.set(ambient=-5000)
    bench.add(monitor)
    status = bench.status()
    assert (noted(status), status.string()["ambient_c"]) == ({"s1_ambient_c": -500}, None)


def test_flood_of_them_is_counted_and_the_last_is_named(bench):
    gateway = Gateway().add_string(1, [2250] * 120)
    for number in range(1, 121):
        gateway.set_cell(1, number, soh=255)
    bench.add(gateway)
    status = bench.status()
    details = status.devices[0]["details"]
    assert len(noted(status)) == 32 and details["impossible_values"] >= 120
    assert details["last_impossible"].endswith("_soh_pct 255.0")


def test_a_failed_sensor_still_breaks_its_limit(bench):
    """Or a cell whose sensor has burnt through would be the one cell that nobody watches."""
    gateway = Gateway().add_string(1)
    gateway.set_cell(1, 1, temperature=32767)
    gateway.set_cell(1, 2, temperature=-3000)
    stack = Stack(clusters=1)
    stack.set_temperatures(1, [20, 9000, 22, 23, 24, 25])
    bench.sections["limits own"] = {"temperature_high_critical": 45,
                                    "temperature_low_critical": -15}
    bench.add(gateway, strings=1, limits="own")
    bench.add(stack, limits="own")
    status = bench.status()
    assert set(status.severities()) == {
        "bmgw/s1/c1/limit_temperature_high_critical", "bmgw/s1/c2/limit_temperature_low_critical",
        "sbau/s1/m1/limit_temperature_high_critical"}
    assert status.cells("temperature_c") == [None, None, 23.5, 23.5]


def test_a_failed_sensor_clears_no_alarm(bench, site, operator):
    hot, cold = (f"bmgw/s1/c1/limit_temperature_{side}_critical" for side in ("high", "low"))
    bench.sections["limits own"] = {"temperature_high_critical": 45,
                                    "temperature_low_critical": -15, "delay": 0}
    bench.sections["device bmgw"]["limits"] = "own"
    site.gateway.set_cell(1, 1, temperature=900)
    site.serve()
    operator.wait_for({hot: UNACKED})
    site.gateway.set_cell(1, 1, temperature=-3000)
    operator.wait_for({hot: UNACKED, cold: UNACKED})
    site.gateway.set_cell(1, 1, temperature=235)
    operator.wait_for({hot: CLEARED, cold: CLEARED})


def test_people_are_told_once(bench, site, operator):
    site.gateway.set_cell(1, 2, soh=250)
    assert "bmgw gave an impossible value, s1_c2_soh_pct 250.0" in bench.run("status").stderr
    assert bench.run("status", "--json").stderr == ""
    service = site.serve()
    site.wait_for_sweeps(3)
    service.stop()
    assert service.log().count("s1_c2_soh_pct 250.0") == 1
    assert [event["note"] for event in operator.journal() if "impossible" in event["text"]] == [
        "s1_c2_soh_pct 250.0; check the sensor, and the device's settings in sites.ini"]
