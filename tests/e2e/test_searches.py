"""Searches for a device's parts, where replies are lost or slow, or the link comes and goes."""
import threading
import time
from collections.abc import Callable

import pytest

from harness.bmgw import BLOCKS_MV, Gateway
from harness.libat import PAGE, Module, Pack
from harness.operator import Operator
from harness.readings import LFP_MV
from harness.sbau import Stack, cluster_page
from harness.scada import MISSING, STALE
from harness.server import Server
from harness.wait import wait_until
from harness.wire import Fault, Request


def lose(server: Server, count: int, matches: Callable[[Request], bool]) -> None:
    for _ in range(count):
        server.wire.inject(Fault(matches, drop=True))


def refuse_connections_after(server: Server, unit: int, for_s: float | None) -> threading.Thread:
    """On the first request to `unit`. The caller joins the thread."""
    is_asked = threading.Event()

    def outage() -> None:
        if is_asked.wait(30):
            server.stop()
            if for_s is not None:
                time.sleep(for_s)
                server.start()

    server.on_request = lambda request: is_asked.set() if request.unit == unit else None
    thread = threading.Thread(target=outage)
    thread.start()
    return thread


def test_ups_whose_first_reply_is_lost_is_found_at_once(bench):
    gateway = Gateway().add_string(1)
    gateway.set_ups(1, status=2)
    lose(bench.add(gateway, timeout="500ms"), 1, lambda request: request.unit == 1)
    assert bench.status().severities() == {"bmgw/u1/status_error": "critical"}


@pytest.mark.parametrize("function", [3, 4])
def test_one_lost_reply_does_not_hide_a_string_among_silent_units(bench, function):
    gateway = Gateway(function, absent="silence").add_string(1).add_string(29)
    gateway.set_cell(29, 2, alarm=1 << 1)
    lose(bench.add(gateway, timeout="500ms"), 1,
         lambda request: (request.unit, request.function) == (129, function))
    assert bench.status().severities() == {"bmgw/s29/c2/voltage_low": "critical"}


def test_string_whose_replies_were_lost_does_not_wait_for_the_absent_ones(bench):
    server = bench.add(Gateway().add_string(1).add_string(29), timeout="500ms")
    lose(server, 2, lambda request: request.unit == 129)
    bench.serve().scada.wait_for(129, 51001, BLOCKS_MV)
    units = [request.unit for request in server.requests]
    third_ask = [at for at, unit in enumerate(units) if unit == 129][2]
    assert 128 not in units[units.index(1):third_ask]


def test_status_ends_when_a_gateway_goes_away_before_any_string_is_found(bench):
    server = bench.add(Gateway().add_string(32))
    server.wire.delay_s = 0.05
    outage = refuse_connections_after(server, 103, None)
    status = bench.status()
    outage.join()
    assert status.exit_code > 0 and status.strings == []
    assert "refused" in status.devices[0]["error"]


def test_search_goes_on_when_the_gateway_takes_a_moment_to_accept_a_new_connection(bench):
    gateway = Gateway(absent="silence").add_string(1)
    gateway.set_ups(1, soc=77)
    server = bench.add(gateway, strings="1-4", timeout="300ms")
    outage = refuse_connections_after(server, 102, 0.4)
    status = bench.status()
    outage.join()
    assert [ups["soc_pct"] for ups in status.ups] == [77]
    assert [string["number"] for string in status.strings] == [1, 2, 3, 4]


def test_remembered_string_is_asked_first_and_given_time(bench):
    gateway = Gateway().add_string(9)
    server = bench.add(gateway, strings="1-9")
    service = bench.serve()
    service.scada.wait_for(109, 51001, BLOCKS_MV)
    service.stop()

    gateway.absent, server.wire.delay_s = "silence", 0.6
    start = len(server.requests)
    bench.serve().scada.wait_for(109, 1, [1, 0, 5406])
    assert server.requests[start].unit == 109


def test_string_that_comes_back_slower_than_the_others_is_read_again(bench):
    gateway = Gateway().add_string(1).add_string(2)
    server = bench.add(gateway, strings="1-2", timeout="1s", stale_after="3s")
    scada = bench.serve().scada
    scada.wait_for(102, 51001, BLOCKS_MV)
    gateway.absent = "silence"
    unit = gateway.units.pop(102)
    scada.wait_for(102, 2, STALE)

    server.wire.slow_units[102] = 0.5
    gateway.units[102] = unit
    scada.wait_for(102, 1, [1, 0, 5406])


def test_gateway_whose_strings_take_longer_to_read_than_stale_after(bench):
    gateway = Gateway()
    for index in range(1, 13):
        gateway.add_string(index, [13500])
    server = bench.add(gateway, strings="1-12", stale_after="600ms")
    server.wire.delay_s = 0.06
    status = bench.status()
    assert [cell["fresh"] for string in status.strings for cell in string["cells"]] == [True] * 12
    assert status.alarms == []
    assert status.devices[0]["details"]["stale_after_s"] > 12 * 0.06


def assert_shows_clusters(status, numbers: list[int]) -> None:
    assert [string["details"].get("cluster_number") for string in status.strings
            if string["fresh"]] == numbers


@pytest.mark.parametrize("lost", [2, 1000])
def test_silent_first_cluster_does_not_make_the_stack_stand_in_for_it(bench, lost):
    server = bench.add(Stack(clusters=3), timeout="400ms")
    lose(server, lost, lambda request: request.reads(cluster_page(1) + 1))
    status = bench.status()
    assert_shows_clusters(status, [1, 2, 3] if lost == 2 else [2, 3])
    assert list(status.severities()) == ([] if lost == 2 else ["sbau/s1/no_contact"])


def test_one_lost_reply_does_not_hide_a_cluster_that_the_stack_no_longer_counts(bench):
    stack = Stack(clusters=3)
    stack.put(1036, 2)
    lose(bench.add(stack, timeout="400ms"), 1, lambda request: request.reads(cluster_page(3) + 1))
    assert_shows_clusters(bench.status(), [1, 2, 3])


def test_stack_that_falls_silent_during_the_search_does_not_stand_in(bench):
    stack = Stack()
    server = bench.add(stack, timeout="200ms")

    def fall_silent(request: Request) -> None:
        stack.is_silent |= request.reads(cluster_page(1) + 1)

    server.on_request = fall_silent
    status = bench.status()
    assert (status.strings, status.devices[0]["details"].get("pages")) == ([], None)
    assert "no reply" in status.devices[0]["error"]


def test_stack_that_is_silent_on_every_other_page_stands_in(bench):
    server = bench.add(Stack(clusters=32), timeout="300ms")
    lose(server, 1000, lambda request: request.address > 1300)
    status = bench.status()
    assert [string["voltage_v"] for string in status.strings] == [53.1]
    assert status.alarms == []


@pytest.mark.parametrize("absent", ["refuse", "empty", "repeat"])
def test_module_that_is_dead_at_the_first_start_keeps_its_numbers(bench, absent):
    pack = Pack(absent=absent)
    module = pack.modules.pop(1)
    bench.add(pack, page_wait="10ms", stale_after="2s")
    assert bench.status().severities() == {"libat/s1/m1/no_contact": "critical"}
    scada = bench.serve().scada
    scada.wait_for(101, 51001, [*LFP_MV[:5], *[MISSING] * 5, *LFP_MV[10:]])
    pack.modules[1] = module
    scada.wait_for(101, 51001, LFP_MV)


def test_place_kept_for_a_module_goes_when_the_layout_is_accepted(bench):
    pack = Pack()
    pack.modules.pop(1)
    bench.add(pack, page_wait="10ms", stale_after="2s")
    scada = bench.serve().scada
    scada.wait_for(101, 51011, LFP_MV[10:])
    wait_until(lambda: bench.run("accept", "libat").returncode == 0, "the layout to be accepted")
    scada.wait_for(101, 51001, [*LFP_MV[:5], *LFP_MV[10:], 0])


def test_load_step_does_not_turn_a_repeated_page_into_a_module(bench):
    pack = Pack(absent="repeat")
    pack.modules.pop(2)
    server = bench.add(pack, page_wait="10ms")
    scada = bench.serve().scada
    scada.wait_for(101, 51001, [*LFP_MV[:10], 0])

    def step_once(request: Request) -> None:
        if request.value is not None and request.value > 1:
            pack.registers.put(PAGE, Module([3200] * 5).page())
            server.on_request = lambda request: None

    server.on_request = step_once
    server.wait_for_requests(4, lambda request: request.value == 0)
    assert scada.read(101, 10) == [10]


def test_string_that_falls_silent_raises_no_alarm_on_the_others(bench):
    gateway = Gateway()
    for index in range(1, 5):
        gateway.add_string(index)
    server = bench.add(gateway, strings="1-4", interval="100ms", timeout="1s", stale_after="3s")
    bench.serve().scada.wait_for(104, 51001, BLOCKS_MV)
    gateway.absent = "silence"

    # In mid-sweep, so that the sweep meets the silence before the summary does.
    def fall_silent(request: Request) -> None:
        if request.unit == 104 and request.reads(101):
            gateway.units.pop(104, None)

    server.on_request = fall_silent
    operator = Operator(bench)
    wait_until(operator.alarms, "an alarm")
    server.wait_for_requests(3, lambda request: request.unit == 101 and request.reads(101))
    assert [id.split("/", 1)[1] for id in operator.alarms()] == ["s4/no_contact"]
