"""A disk that fills, and one that must be spared."""
import os
import re
import resource
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pytest

from harness.bench import Service
from harness.bmgw import Gateway
from harness.operator import ACKED, CLEARED, UNACKED
from harness.site import low
from harness.wait import wait_until


# Less than a page of the database, and enough for the working copy of sites.ini.
LIMIT_BYTES = 2048


class SizeLimit:
    """Refuses even to write over a file, as a disk may whose last blocks are kept for root."""

    def __init__(self) -> None:
        self._limit = "unlimited"

    def launcher(self) -> list[str]:
        # The log goes through a pipe, which the limit does not touch.
        return ["bash", "-c", f'exec prlimit --fsize={self._limit}: "$@" 2> >(cat >&2)', "bash"]

    def fill(self, service: Service | None = None) -> None:
        self._limit = str(LIMIT_BYTES)
        if service is not None:
            resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (LIMIT_BYTES, -1))

    def free(self, service: Service) -> None:
        resource.prlimit(service.process.pid, resource.RLIMIT_FSIZE, (-1, -1))


class SmallDisk:
    def __init__(self, folder: Path) -> None:
        self._filler = folder / "filler"

    def launcher(self) -> list[str]:
        return []

    def fill(self, service: Service | None = None) -> None:
        with self._filler.open("ab", buffering=0) as filler, suppress(OSError):
            while filler.write(bytes(4096)):
                pass

    def free(self, service: Service) -> None:
        self._filler.unlink()


@pytest.fixture
def small_disk(operator) -> Iterator[SmallDisk | SizeLimit]:
    """A real one where this user may mount it."""
    folder = operator.state_dir
    folder.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=1m,mode=750", "tmpfs", folder],
                      capture_output=True).returncode != 0:
        yield SizeLimit()
        return
    yield SmallDisk(folder)
    subprocess.run(["umount", "--lazy", folder], check=True)


def test_storing_stops_and_resumes_with_nothing_lost(bench, site, operator):
    disk = SizeLimit()
    site.sag(1)
    service = site.serve(disk.launcher())
    console = bench.console()
    operator.wait_for_story(low(1), "raised")
    disk.fill(service)

    assert "cannot be stored" in operator.refusal("ack", low(1))
    assert "cannot be stored" in operator.refusal("shelve", low(1), "--for", "1h", "--note", "x")
    console.wait_for("NOT STORING")
    site.sag(2)
    service.scada.wait_for(101, 21, [2, 2])
    site.recover(2)
    operator.wait_for({low(1): UNACKED, low(2): CLEARED})
    assert "journal.db" in operator.problems()["not_storing"]

    disk.free(service)
    console.wait_for_no("NOT STORING")
    service.wait_for_log("storing works again")
    assert 1 <= service.log().count("not storing") <= 2
    service.kill()
    assert operator.states() == {low(1): UNACKED, low(2): CLEARED}
    assert (operator.story(low(1)), operator.story(low(2))) == (["raised"], ["raised", "cleared"])


def test_a_disk_that_is_full_at_the_first_start(small_disk, site, operator):
    small_disk.fill()
    site.sag(1)
    service = site.serve(small_disk.launcher())
    site.recover(1)
    operator.wait_for({low(1): CLEARED})
    assert "disk" in operator.problems()["not_storing"]

    small_disk.free(service)
    service.wait_for_log("storing works again")
    service.kill()
    assert (operator.states(), operator.story(low(1))) == ({low(1): CLEARED}, ["raised", "cleared"])


def test_a_flood_on_a_disk_that_fills(small_disk, bench, operator):
    gateway = Gateway().add_string(1, [13500] * 120)
    bench.add(gateway, strings=1)
    service = bench.serve(launcher=small_disk.launcher())
    service.scada.wait_for(101, 51120, [13500])
    small_disk.fill(service)
    for cell in range(1, 121):
        gateway.set_cell(1, cell, alarm=0b111111)
    service.scada.wait_for(101, 21, [720, 720])
    operator.wait_for_problem("not_storing")

    small_disk.free(service)
    assert operator.do("ack", "--all") == "Acknowledged 720 alarms.\n"
    service.kill()
    told = [(event["event"], event["id"]) for event in operator.journal() if event["id"]]
    assert len(told) == len(set(told)) == 2 * 720
    assert list(operator.states().values()) == [ACKED] * 720


def test_what_a_stop_leaves_unstored_is_in_the_log(bench, operator):
    disk = SizeLimit()
    gateway = Gateway().add_string(1, [13500] * 120)
    bench.add(gateway, strings=1)
    gateway.set_cell(1, 1, alarm=1 << 15)
    service = bench.serve(launcher=disk.launcher())
    operator.wait_for_story("bmgw/s1/c1/bit_15", "raised")
    disk.fill(service)
    for cell in range(2, 121):
        gateway.set_cell(1, cell, alarm=0xFFF)
    service.scada.wait_for(101, 21, [1 + 119 * 12])
    service.stop()

    service.wait_for_log("never stored: 1428, of which 1428 are listed")
    unstored = re.findall(r"never stored: \d{4}-\S+Z raised (\S+): ", service.log())
    assert len(set(unstored)) == 119 * 12 and low(120) in unstored


def test_a_console_prints_what_it_leaves_unstored(bench, site, operator):
    operator.state_dir.mkdir()
    operator.database.mkdir()
    site.sag(1)
    console = bench.console(size=(160, 24))
    console.wait_for("NOT STORING", "1 unacked")
    console.press("q")
    console.wait_for(re.compile(f"never stored: .* raised {low(1)}"))


def test_a_restart_on_a_full_disk_still_knows_what_was_stored(site, operator):
    site.sag(1, 2)
    service = site.serve()
    site.recover(2)
    operator.wait_for({low(1): UNACKED, low(2): CLEARED})
    operator.do("ack", low(1))
    service.kill()

    disk = SizeLimit()
    disk.fill()
    site.sag(3)
    service = site.serve(disk.launcher())
    expected = {low(1): ACKED, low(2): CLEARED, low(3): UNACKED}
    assert operator.states() == expected
    disk.free(service)
    service.wait_for_log("storing works again")
    service.kill()
    assert operator.states() == expected
    assert (operator.story(low(1)), operator.story(low(3))) == (["raised", "acked"], ["raised"])


def test_a_state_dir_that_cannot_be_made_is_tried_again(bench, site, operator):
    obstacle = bench.folder / "disk"
    obstacle.touch()
    bench.sections["batterytop"]["state_dir"] = obstacle / "state"
    site.sag(1)
    service = site.serve()
    service.wait_for_log("not storing")
    obstacle.unlink()
    wait_until((obstacle / "state" / "batterytop.sock").exists, "the socket")
    operator.do("ack", low(1))
    assert operator.story(low(1)) == ["raised", "acked"]


@pytest.mark.parametrize("is_failing", [False, True], ids=["calm", "failing"])
def test_polls_cause_no_write_and_no_log_line(bench, site, operator, is_failing):
    site.sag(1)
    if is_failing:
        bench.sections["device bmgw"]["stale_after"] = "1s"
    service = site.serve()
    site.server.is_busy = lambda request: is_failing
    if is_failing:
        wait_until(lambda: "bmgw/no_contact" in operator.states(), "no contact")
    operator.do("ack", "--all")
    service.wait_for_log("acked", 2 if is_failing else 1)
    # Even an order that changes nothing writes all that is waiting.
    operator.do("ack", "--all")

    def traces() -> object:
        return service.log(), {path.name: os.stat(path).st_mtime_ns
                               for path in operator.state_dir.glob("journal.db*")
                               if not path.name.endswith("-shm")}

    before = traces()
    # Longer than the store's own rounds of two seconds.
    until_s = site.server.requests[-1].time_s + 2.5
    site.server.wait_for_requests(1, lambda request: request.time_s > until_s)
    assert traces() == before
