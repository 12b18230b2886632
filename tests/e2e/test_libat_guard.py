"""The page select is the program's only write. It must never reach anything but a LiBat's 129."""
import pytest

from harness.bmss import Sensor
from harness.libat import ADDRESS, Pack
from harness.readings import LFP_MV
from harness.sbau import Stack
from harness.scada import STALE

QUICK = {"modules": "0-2", "page_wait": "10ms"}


def renumbered_pack() -> Pack:
    """Reached as unit 1 through a gateway, while it knows itself as 9."""
    pack = Pack()
    pack.set(address=9)
    return pack


@pytest.mark.parametrize("device", [Sensor, Stack, renumbered_pack])
@pytest.mark.parametrize("modules", [None, "0-2"])
def test_wrong_driver_never_writes(bench, device, modules):
    server = bench.add(device(), "wrong", driver="libat", modules=modules)
    status = bench.status()
    assert status.exit_code == 2
    assert "154" in status.devices[0]["error"]
    bench.serve()
    server.wait_for_requests(2, lambda request: request.reads(ADDRESS))
    assert server.writes() == []


def test_other_makes_registers_are_not_shown_as_a_pack(bench):
    bench.add(Sensor(), "wrong", driver="libat")
    assert all(string["voltage_v"] is None for string in bench.status().strings)


def test_unreadable_address_register_blocks_the_write(bench):
    pack = Pack()
    pack.registers.refused.add(ADDRESS)
    server = bench.add(pack, **QUICK)
    assert bench.status().exit_code == 2
    assert server.writes() == []


def test_guard_can_be_waived_for_a_gateway_that_renumbers(bench):
    bench.add(renumbered_pack(), write_guard="no", **QUICK)
    assert bench.status().cells_mv() == list(LFP_MV)


@pytest.mark.parametrize("shift, offset", [(1, None), (-1, None), (0, 1), (0, -1)])
def test_wrong_address_offset_never_writes(bench, shift, offset):
    pack = Pack()
    pack.shift = shift
    server = bench.add(pack, address_offset=offset, **QUICK)
    assert bench.status().exit_code == 2
    assert server.writes() == []


def test_address_offset_needs_the_guard(bench):
    server = bench.add(Pack(), address_offset=1, write_guard="no")
    done = bench.run("status")
    assert done.returncode == 3
    assert "write_guard" in done.stderr
    assert server.requests == []


@pytest.mark.parametrize("outage", ["unplugged", "silent"])
def test_device_swapped_during_an_outage_is_checked_again(bench, outage):
    pack = Pack()
    server = bench.add(pack, timeout="300ms", stale_after="1500ms", **QUICK)
    scada = bench.serve().scada
    scada.wait_for(101, 51001, LFP_MV)
    pack.is_silent = True
    if outage == "unplugged":
        server.stop()
    scada.wait_for(101, 2, STALE)

    def swap(request) -> None:
        server.devices[:] = [Sensor()]
        writes.extend([] if request.is_read else [request])

    writes = []
    server.on_request = swap
    if outage == "unplugged":
        server.start()
    server.wait_for_requests(2, lambda request: request.reads(ADDRESS))
    assert writes == []
