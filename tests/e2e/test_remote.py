"""One batterytop polls another's slave with the bmgw driver."""
import pytest

from harness.bench import Bench
from harness.bmgw import BLOCKS_MV, Gateway
from harness.bmss import Sensor
from harness.factstar import Monitor
from harness.libat import POWER_ON, Pack
from harness.operator import ACKED, CLEARED, UNACKED, Operator
from harness.readings import LFP_MV
from harness.sbau import Stack, cells_mv
from harness.scada import MISSING, STALE
from harness.status import pick
from harness.wait import wait_until

both_ways = pytest.mark.parametrize("when_stale", ["exception", "flag"])


@pytest.fixture
def far(bench: Bench) -> Bench:
    """The remote site. `bench` is the one that polls it."""
    (bench.folder / "far").mkdir()
    remote = bench.enter_context(Bench(bench.folder / "far"))
    bench.sections["device far"] = {"driver": "bmgw", "connect": f"tcp://{remote.listen}",
                                    "remote": "yes", "interval": "100ms", "timeout": "3s"}
    return remote


@pytest.mark.parametrize("word_order", ["high_first", "low_first"])
def test_all_five_families_and_the_highest_numbers(bench, far, word_order):
    far.site["word_order"] = word_order
    blocks = [48000, 32768, 70010, 12000] * 6
    monitor = Monitor([each // 10 for each in blocks])
    monitor.set(voltage=0xFFFF)
    many = [2200 + cell % 90 for cell in range(500)]
    far.add(Gateway().add_string(1, many, current=-8410, state=2), strings=1)
    far.add(Pack())
    far.add(Stack(), strings="1-2")
    far.add(monitor, serve_ups=60, serve_string=100)
    far.add(Sensor(), serve_ups=100, serve_string=147)
    far.serve()
    wait_until(lambda: [len(string["cells"]) for string in far.status().strings
                        if all(cell["fresh"] for cell in string["cells"])]
               == [500, 15, 16, 16, 24, 4], "every cell at the remote site")
    bench.sections["device far"].update(strings="1-147", remote_ups=100)
    if word_order == "low_first":
        bench.serve().scada.wait_for(247, 51001, BLOCKS_MV)
        wait_until(lambda: len(bench.status().ups) == 5 and all(
            cell["fresh"] for string in bench.status().strings for cell in string["cells"]), "all")
    status = bench.status()
    assert (status.exit_code, status.alarms, status.devices[0]["error"]) == (0, [], None)
    assert [ups["number"] for ups in status.ups] == [1, 33, 34, 60, 100]
    assert {string["number"]: (string["ups"], status.cells_mv(string["number"]))
            for string in status.strings} == {
        1: (1, many), 2: (33, list(LFP_MV)), 3: (34, cells_mv(1)), 4: (34, cells_mv(2)),
        100: (60, [each // 10 * 10 for each in blocks]), 147: (100, list(BLOCKS_MV))}
    expected = {"voltage_v": sum(many) // 10 / 100, "current_a": -84.1, "state": "discharging"}
    assert pick(status.string(1), expected) == expected
    assert status.string(2)["ambient_c"] is None
    assert status.cells("resistance_mohm", 2) == [None] * 15
    assert status.cells("resistance_mohm", 147) == [4.2] * 4


def test_a_voltage_that_looks_likelier_with_its_words_swapped(bench, far):
    far.add(Gateway().add_string(1, [48000] * 2, voltage=0x00020001), word_order="high_first")
    far.serve().scada.wait_for(101, 201, [48000])
    assert bench.status().string(1)["voltage_v"] == 1310.73


def test_the_numbers_taken_up_are_a_gateways_unless_stated(bench, far):
    bench.add(Sensor())
    assert ",33,0,int16,1,,ups33_status" in bench.run("points").stdout
    assert ",133,1,int16,1,,string33_status" in bench.run("points").stdout
    assert "string32_cell500_voltage" in bench.run("points").stdout
    bench.sections["device far"].update(remote=None, strings=33, remote_ups=33)
    done = bench.run("check")
    assert done.returncode == 3 and "strings:" in done.stderr and "remote = yes" in done.stderr


@both_ways
def test_a_stale_string_goes_stale_and_is_no_error(bench, far, operator, when_stale):
    far.site["when_stale"] = when_stale
    gateway = Gateway().add_string(1).add_string(2)
    far.add(gateway, stale_after="1s", strings="1-2")
    far.serve().scada.wait_for(102, 51001, BLOCKS_MV)
    bench.sections["device far"]["stale_after"] = "3s"
    scada = bench.serve().scada
    scada.wait_for(102, 51001, BLOCKS_MV)
    gateway.units[102].is_silent = True
    scada.wait_for(102, 2, STALE)
    wait_until(lambda: "far/s2/no_contact" in operator.states(), "no-contact")
    assert {id for id in operator.states() if id.startswith("far/s2")} == {"far/s2/no_contact"}
    gateway.units[102].is_silent = False
    scada.wait_for(102, 51001, BLOCKS_MV)


def test_a_reading_does_not_stay_young_by_being_read_again(bench, far):
    server = far.add(Sensor(), stale_after="1h")
    far.serve().scada.wait_for(101, 51001, BLOCKS_MV)
    bench.sections["device far"]["stale_after"] = "1h"
    scada = bench.serve().scada
    scada.wait_for(101, 51001, BLOCKS_MV)
    server.stop()
    wait_until(lambda: scada.read(101, 20)[0] >= 1, "the reading to age")
    wait_until(lambda: far.scada.read(101, 20)[0] >= 2, "it to pass a stale_after of 1 s")
    bench.sections["device far"]["stale_after"] = "1s"
    bench.sections["batterytop"]["state_dir"] = bench.folder / "other"
    assert not bench.status().string(1)["fresh"]


def test_a_site_with_a_ups_alone(bench, far):
    stack = Stack()
    stack.keep_only_stack_page()
    far.add(stack)
    far.serve().scada.wait_for(1, 1, [0, 5310])
    assert bench.status().ups[0]["voltage_v"] == 53.1


@pytest.mark.parametrize("when_stale, remote", [("exception", "yes"), ("flag", "yes"),
                                                ("flag", None)])
def test_a_string_that_is_stale_from_the_start(bench, far, when_stale, remote):
    far.site["when_stale"] = when_stale
    server = far.add(Sensor(), stale_after="1s")
    scada = far.serve().scada
    scada.wait_for(101, 51001, BLOCKS_MV)
    server.stop()
    scada.wait_for(101, 28, [1])
    bench.sections["device far"]["remote"] = remote
    status = bench.status()
    assert (status.string(1)["fresh"], status.string(1)["voltage_v"]) == (False, None)
    assert set(status.severities()) == {"far/u1/no_contact", "far/s1/no_contact"}


@both_ways
def test_a_gateway_that_never_answered_is_one_alarm(bench, far, when_stale):
    far.site["when_stale"] = when_stale
    far.add(Sensor())
    far.add(Gateway(), stale_after="1s").stop()
    scada = far.serve().scada
    scada.wait_for(101, 51001, BLOCKS_MV)
    scada.wait_for(102, 21, [1])
    assert bench.status().severities() == {"far/s2/no_contact": "critical"}


def test_a_stale_cell_is_not_a_cell_in_error(bench, far, operator):
    gateway = Gateway().add_string(1)
    far.add(gateway, stale_after="2s")
    far.serve().scada.wait_for(101, 51001, BLOCKS_MV)
    bench.sections["device far"]["stale_after"] = "2s"
    scada = bench.serve().scada
    scada.wait_for(101, 51001, BLOCKS_MV)
    gateway.registers(101).refused.add(301)
    gateway.set_cell(1, 1, status=2)
    scada.wait_for(101, 51001, [*BLOCKS_MV[:2], MISSING, MISSING])
    expected = {"far/s1/c1/status_error", "far/s1/c3/no_contact", "far/s1/c4/no_contact"}
    wait_until(lambda: {id for id in operator.states() if "/c" in id} == expected,
               lambda: f"{expected}, not {operator.states()}")


def test_alarms_that_have_no_bit(bench, far, operator):
    pack = Pack()
    far.add(pack)
    far.serve().scada.wait_for(101, 51001, LFP_MV)
    scada = bench.serve().scada
    scada.wait_for(101, 51001, LFP_MV)
    pack.set(status=POWER_ON | 1 << 62)
    scada.wait_for(101, 24, [0x4000, 1, 0, 0])
    assert scada.read(101, 9) == [0]
    standing = ["far/s1/remote_critical", "far/s1/status_error", "far/u1/status_error"]
    operator.wait_for(dict.fromkeys(standing, UNACKED))
    operator.do("ack", "--all")
    pack.set(status=POWER_ON | 3 << 62)
    operator.wait_for({**dict.fromkeys(standing, ACKED), "far/s1/remote_new_critical": CLEARED})
    operator.do("ack", "--all")
    pack.set(status=POWER_ON)
    operator.wait_for({"far/s1/remote_warning": UNACKED})
    Operator(far).do("ack", "--all")
    operator.wait_for({"far/s1/remote_warning": CLEARED})


def test_a_real_gateway_is_asked_for_nothing_of_ours(bench):
    server = bench.add(Gateway().add_string(1, ups=0, status=2))
    assert bench.status().severities() == {"bmgw/s1/status_error": "critical"}
    assert {(request.address, request.count) for request in server.requests} == {
        (0, 15), (0, 6), (100, 109), (300, 109)}
