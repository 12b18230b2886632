"""/metrics of the running program: what it says, and how it treats its clients."""
import socket
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest

from harness.bench import Bench
from harness.bmgw import Gateway
from harness.factstar import Monitor
from harness.libat import Pack
from harness.metrics import RULES, Metrics, Prometheus, fetch, promtool
from harness.ports import HOST, is_listening
from harness.sbau import Stack
from harness.site import low
from harness.wait import PATIENCE_S, wait_until

DEVICE = 'site="plant",device="bmgw"'
STRING = f'{{{DEVICE},string="1"}}'
UPS = '{site="plant",ups="1"}'
MAX_CLIENTS = 8


def cell(number: int) -> str:
    return f'{{site="plant",string="1",cell="{number}"}}'


def alarms(active: int, unacknowledged: int, shelved: int) -> dict[str, int]:
    counts = {"active": active, "unacknowledged": unacknowledged, "shelved": shelved}
    return {f'alarms_{name}{{{DEVICE},severity="{severity}"}}': count * (severity == "critical")
            for name, count in counts.items() for severity in ("warning", "critical")}


@pytest.fixture
def metrics(bench: Bench) -> Metrics:
    return Metrics(bench)


def test_values_are_in_base_units_and_pass_promtool(bench, site, metrics):
    site.gateway.set_string(1, current=-35, state=2, soc=81, balance=125)
    site.gateway.set_cell(1, 3, voltage=11020, temperature=-5)
    site.gateway.set_cell(1, 4, status=0)
    for device in (Pack(), Stack(), Monitor()):
        bench.add(device)
    bench.serve()
    version = bench.run_bare("--version").stdout.split()[1]
    samples = metrics.wait_for({
        f'build_info{{version="{version}",demo="false"}}': 1, 'problem{problem="not_storing"}': 0,
        'slave_up{site="plant"}': 1, f"device_up{{{DEVICE}}}": 1,
        f"device_crc_errors_total{{{DEVICE}}}": 0, f"ups_voltage_volts{UPS}": 54.06,
        f"string_fresh{STRING}": 1, f"string_voltage_volts{STRING}": 54.06,
        f"string_current_amperes{STRING}": -0.35, f"string_charge_ratio{STRING}": 0.81,
        f"string_health_ratio{STRING}": None, f"string_ambient_celsius{STRING}": 22.5,
        f"string_humidity_ratio{STRING}": 0.41, f"string_balance_ratio{STRING}": 0.0125,
        f'string_state{{{DEVICE},string="1",state="discharging"}}': 1,
        f'string_state{{{DEVICE},string="1",state="float"}}': 0,
        f"string_cells{STRING}": 3, f"string_cell_temperature_max_celsius{STRING}": 23.5,
        f"cell_voltage_volts{cell(3)}": 11.02, f"cell_resistance_ohms{cell(3)}": 0.0042,
        f"cell_temperature_celsius{cell(3)}": -0.5, f"cell_charge_ratio{cell(3)}": 1,
        f"cell_health_ratio{cell(3)}": 0.98, f"cell_remaining_seconds{cell(3)}": 9.5 * 3600,
        f"cell_fresh{cell(3)}": 1, f"cell_fresh{cell(4)}": None,
        'sensor_temperature_celsius{site="plant",device="libat",string="2",sensor="6"}': 22.5,
        'cell_voltage_volts{site="plant",string="35",cell="4"}': 13.53})
    assert samples[f"device_requests_total{{{DEVICE}}}"] >= 3
    page = metrics.page()
    assert "# TYPE batterytop_device_requests_total counter\n" in page
    promtool("check", "metrics", text=page)


def test_stale_values_are_absent(bench, site, metrics):
    bench.sections["device bmgw"]["stale_after"] = "1s"
    site.serve()
    site.gateway.registers(101).refused.add(301)
    metrics.wait_for({f"string_fresh{STRING}": 1, f"cell_fresh{cell(3)}": 0,
                      f"cell_voltage_volts{cell(3)}": None, f"string_cells_fresh{STRING}": 2,
                      f"string_cell_voltage_max_volts{STRING}": 13.51})
    site.server.stop()
    samples = metrics.wait_for({f"device_up{{{DEVICE}}}": 0, f"ups_fresh{UPS}": 0,
                                f"string_fresh{STRING}": 0, f"cell_fresh{cell(1)}": 0})
    assert samples[f"string_age_seconds{STRING}"] >= 1
    measures = ("_volts", "_amperes", "_ohms", "_celsius", "_ratio", "_state", "est_cell")
    assert [series for series in samples if series.split("{")[0].endswith(measures)] == []


def test_alarms_are_counted_from_zero(site, operator, metrics):
    site.serve()
    metrics.wait_for(alarms(0, 0, 0))
    site.sag(1, 2, 3)
    metrics.wait_for(alarms(3, 3, 0))
    operator.do("ack", low(1))
    operator.do("shelve", low(2), "--for", "1h", "--note", "being replaced")
    site.recover(3)
    metrics.wait_for(alarms(2, 1, 1))


def test_a_reload_opens_changes_moves_and_closes_it(bench, site, operator):
    service = site.serve()
    assert "microhttpd" not in Path(f"/proc/{service.process.pid}/maps").read_text()
    first = Metrics(bench)
    operator.reload(service)
    first.wait_for({f"cell_voltage_volts{cell(1)}": 13.5})

    bench.sections["batterytop"]["metrics_cells"] = "no"
    second = Metrics(bench)
    operator.reload(service)
    samples = second.wait_for({
        f"string_cell_voltage_min_volts{STRING}": 13.5, f"string_lowest_cell{STRING}": 1,
        f"string_cell_voltage_max_volts{STRING}": 13.53, f"string_highest_cell{STRING}": 4})
    assert [series for series in samples if series.startswith("cell_")] == []
    assert not is_listening(first.port)

    bench.sections["batterytop"].update(metrics=None, metrics_cells=None)
    operator.reload(service)
    wait_until(lambda: not is_listening(second.port), "the port to close")


def test_a_taken_port(bench, site, metrics):
    with socket.create_server((HOST, metrics.port)):
        done = bench.run("serve")
        assert done.returncode == 3
        assert f"cannot listen on {metrics.address}: the port is already in use" in done.stderr
        assert "change `metrics`" in done.stderr
        assert bench.status().json["problems"] == {}
        console = bench.console(size=(160, 48))
        console.wait_for("NO METRICS", "already in use")
    metrics.wait_for({f"device_up{{{DEVICE}}}": 1})


def test_only_get_and_head_of_a_small_request(site, metrics):
    site.serve()
    metrics.page()
    assert fetch(metrics.port, "/metrics", "HEAD") == (200, "")
    assert fetch(metrics.port, "/")[0] == 404
    for method in ("POST", "PUT", "DELETE", "OPTIONS"):
        assert fetch(metrics.port, "/metrics", method)[0] == 405
    for rest in (b"X: " + b"x" * 9000 + b"\r\n\r\n", b"Content-Length: 2\r\n\r\nhi"):
        with socket.create_connection((HOST, metrics.port), PATIENCE_S) as client:
            client.sendall(b"GET /metrics HTTP/1.1\r\nHost: h\r\n" + rest)
            try:
                assert client.recv(12) in (b"HTTP/1.1 431", b"")
            except ConnectionResetError:
                pass
    metrics.page()


def test_one_client_too_many_displaces_the_idlest(bench, site, metrics):
    def scrape(client: HTTPConnection) -> None:
        client.request("GET", "/metrics")
        assert b"batterytop_build_info" in client.getresponse().read()

    site.serve()
    metrics.page()
    clients = [bench.enter_context(closing(HTTPConnection(HOST, metrics.port, PATIENCE_S)))
               for _ in range(MAX_CLIENTS + 1)]
    for client in [*clients[:MAX_CLIENTS], clients[0], clients[MAX_CLIENTS]]:
        scrape(client)
    assert clients.pop(1).sock.recv(1) == b""
    for client in clients:
        scrape(client)
    for _ in range(10 * MAX_CLIENTS):
        bench.enter_context(socket.create_connection((HOST, metrics.port))).sendall(b"GET /met")
    metrics.page()


def test_the_alert_rules():
    promtool("check", "rules", RULES)
    promtool("test", "rules", Path(__file__).with_name("alerts_test.yml"))


def test_prometheus_finds_the_lowest_cell_of_two_instances(bench, site, metrics):
    name = 'Süd "A" \\n} 1'
    (bench.folder / "other").mkdir()
    other = bench.enter_context(Bench(bench.folder / "other"))
    other_metrics = Metrics(other)
    other.add(Gateway().add_string(7, [13500, 11020, 13520], state=2), name=name)
    prometheus = Prometheus(bench, metrics, other_metrics)
    site.serve()
    other.serve()
    prometheus.ask("count(batterytop_cell_voltage_volts) == 7")
    [(labels, volts)] = prometheus.ask("bottomk(1, batterytop_cell_voltage_volts)")
    assert (labels["instance"], labels["string"], labels["cell"], volts) == (
        other_metrics.address, "7", "2", 11.02)
    assert prometheus.ask("min(batterytop_string_cell_voltage_min_volts)") == [({}, 11.02)]
    assert {labels["name"] for labels, _ in prometheus.ask("batterytop_device_info")} == {
        "bmgw", name}
    [(labels, _)] = prometheus.ask('ALERTS{alertname="BatterytopOnBattery",alertstate="firing"}')
    assert labels["instance"] == other_metrics.address
