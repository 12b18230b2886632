"""Parts that vanish while nothing is watching."""
import pytest

from harness.bmgw import BLOCKS_MV, Gateway
from harness.libat import Pack
from harness.operator import CLEARED, UNACKED
from harness.readings import LFP_MV
from harness.site import VOLTAGE_LOW
from harness.wait import wait_until

IMPATIENT = {"stale_after": "2s"}


@pytest.mark.parametrize("remedy", ["accept", "sites.ini"])
def test_a_vanished_string_is_missed(bench, operator, remedy):
    gateway = Gateway().add_string(1).add_string(2).add_string(3)
    gateway.set_cell(2, 1, alarm=VOLTAGE_LOW)
    server = bench.add(gateway, **IMPATIENT)
    service = bench.serve()
    assert len(bench.status().strings) == 3
    service.stop()
    del gateway.units[102]
    ids = ["bmgw/s2/no_contact", "bmgw/s2/c1/voltage_low"]
    assert sorted(bench.status().severities()) == sorted(ids)

    server.stop()
    service = bench.serve()
    assert "does not answer" in operator.refusal("accept", "bmgw")
    server.start()
    wait_until(lambda: operator.states().get(ids[0]) == UNACKED, "the string to be missed")
    status = bench.status()
    assert [string["fresh"] for string in status.strings] == [True, False, True]
    assert status.cells_mv(2) == [None] * 4

    if remedy == "accept":
        wait_until(lambda: operator.run("accept", "bmgw", "--note", "scrapped").returncode == 0,
                   "the first reading")
        assert "scrapped" in operator.do("alarms", "--history")
    else:
        bench.sections["device bmgw"]["strings"] = "1, 3"
        operator.reload(service)
    wait_until(lambda: [operator.states()[id] for id in ids] == [CLEARED] * 2, "both to clear")
    service.stop()
    bench.serve()
    assert [string["number"] for string in bench.status().strings] == [1, 3]


def test_vanished_cells_are_missed(bench, operator):
    gateway = Gateway().add_string(1)
    bench.add(gateway, strings=1, **IMPATIENT)
    service = bench.serve()
    service.scada.wait_for(101, 51001, BLOCKS_MV)
    service.stop()
    gateway.add_string(1, BLOCKS_MV[:3])
    service = bench.serve()
    operator.wait_for({"bmgw/s1/c4/no_contact": UNACKED})
    operator.do("accept", "bmgw")
    service.scada.wait_for(101, 10, [3])
    assert operator.states() == {"bmgw/s1/c4/no_contact": CLEARED}


@pytest.mark.parametrize("remedy", ["accept", "sites.ini"])
def test_a_vanished_module_keeps_its_numbers(bench, operator, remedy):
    pack = Pack()
    bench.add(pack, **IMPATIENT)
    service = bench.serve()
    assert bench.status().cells_mv() == list(LFP_MV)
    service.stop()
    del pack.modules[1]
    rest = [*LFP_MV[:5], *LFP_MV[10:]]
    pack.set(voltage=round(sum(rest) / 100))

    service = bench.serve()
    operator.wait_for({"libat/s1/m1/no_contact": UNACKED})
    assert bench.status().cells_mv() == [*rest[:5], *[None] * 5, *rest[5:]]
    if remedy == "accept":
        operator.do("accept", "libat")
    else:
        bench.sections["device libat"]["modules"] = "0, 2"
        operator.reload(service)
    service.scada.wait_for(101, 51001, rest)
    operator.wait_for({"libat/s1/m1/no_contact": CLEARED})
    service.stop()
    assert bench.status().cells_mv() == rest


def test_an_accepted_layout_is_on_the_disk_when_accept_returns(bench, operator):
    gateway = Gateway().add_string(1).add_string(2)
    server = bench.add(gateway, timeout="20s")
    service = bench.serve()
    assert len(bench.status().strings) == 2
    service.stop()
    del gateway.units[102]
    service = bench.serve()
    assert len(bench.status().strings) == 2
    # The poller is then held up by a reply that never comes.
    gateway.absent = "silence"
    server.on_request = lambda request: gateway.units.clear()
    wait_until(lambda: not gateway.units, "a request")
    operator.do("accept", "bmgw")
    service.kill()
    server.stop()
    assert len(bench.status().strings) == 1
