"""Finding a LiBat's modules, and keeping each page with the module that it belongs to."""
import pytest

from harness.libat import PAGE, SELECT, Module, Pack, lfp_modules
from harness.readings import LFP_MV
from harness.scada import MISSING


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("absent", ["refuse", "empty", "repeat"])
def test_modules_are_discovered(bench, first, absent):
    bench.add(Pack(lfp_modules(first), absent=absent), page_wait="10ms")
    status = bench.status()
    assert status.cells_mv() == list(LFP_MV)
    assert status.string()["temperatures_c"] == [21.5, 22, 22.5, 23, 23.5, 24]
    assert status.alarms == []


def test_page_left_by_an_earlier_run_is_not_taken_for_module_0(bench):
    pack = Pack(lfp_modules(first=1), absent="repeat")
    pack.select(3)
    bench.add(pack, page_wait="10ms")
    assert bench.status().cells_mv() == list(LFP_MV)


@pytest.mark.parametrize("absent", ["empty", "repeat"])
def test_modules_that_read_alike_are_not_taken_for_repeats(bench, absent):
    bench.add(Pack(dict.fromkeys(range(3), Module([3300] * 8)), absent=absent), page_wait="10ms")
    status = bench.status()
    assert (status.cells_mv(), status.alarms) == ([3300] * 24, [])


def test_repeats_are_rejected_while_the_readings_move(bench):
    pack = Pack(absent="repeat")
    server = bench.add(pack, page_wait="10ms")

    def drift(request) -> None:
        pack.modules[2] = Module([3300 + len(server.requests) % 7] * 5)
        if pack.registers.get(SELECT)[0] >= 2:
            pack.registers.put(PAGE, pack.modules[2].page())

    server.on_request = drift
    assert bench.status().cells("number") == list(range(1, 16))


@pytest.mark.parametrize("ids", [range(16), range(1, 17), (0, 3, 15)], ids=str)
def test_largest_and_sparse_packs(bench, ids):
    modules = {n: Module([3000 + 20 * n + cell for cell in range(18 - n % 15)], [200 + n] * 5)
               for n in ids}
    bench.add(Pack(modules, absent="repeat"), page_wait="10ms")
    status = bench.status()
    assert status.cells_mv() == [cell for module in modules.values() for cell in module.cells_mv]
    assert len(status.string()["temperatures_c"]) == 5 * len(ids)


def test_cells_that_do_not_add_up_to_the_pack_raise_a_warning(bench):
    server = bench.add(Pack(), modules="0-1", page_wait="10ms")
    status = bench.status()
    assert status.cells_mv() == list(LFP_MV[:10])
    assert [alarm["severity"] for alarm in status.alarms] == ["warning"]
    assert {write.value for write in server.writes()} == {0, 1}


@pytest.mark.parametrize("page_wait, lag_s", [(None, 0.095), ("300ms", 0.295)])
def test_page_is_given_time_to_follow(bench, page_wait, lag_s):
    pack = Pack()
    pack.page_lag_s = lag_s
    bench.add(pack, modules="0-2", page_wait=page_wait)
    assert bench.status().cells_mv() == list(LFP_MV)


@pytest.mark.parametrize("modules", [None, "0-2"])
def test_page_that_another_master_turned_is_thrown_away(bench, modules):
    pack = Pack()
    server = bench.add(pack, modules=modules, page_wait="10ms")
    turned = []

    def other_master(request) -> None:
        if request.reads(PAGE) and pack.registers.get(SELECT) == [1] and not turned:
            turned.append(request)
            pack.select(2)

    server.on_request = other_master
    assert bench.status().cells_mv() == list(LFP_MV)
    assert turned
    assert all(request.reads(SELECT) for request in server.requests if request.reads(PAGE))


@pytest.mark.parametrize("absent", ["refuse", "empty", "repeat"])
def test_module_that_drops_out_keeps_its_numbers(bench, absent):
    pack = Pack(absent=absent)
    bench.add(pack, page_wait="10ms", stale_after="2s")
    scada = bench.serve().scada
    scada.wait_for(101, 51001, LFP_MV)
    module = pack.modules.pop(1)
    scada.wait_for(101, 51001, [*LFP_MV[:5], *[MISSING] * 5, *LFP_MV[10:]])
    assert scada.read(101, 600) == [2]
    scada.wait_for(101, 23, [2])

    pack.modules[1] = module
    scada.wait_for(101, 51001, LFP_MV)
    scada.wait_for(101, 21, [0])
