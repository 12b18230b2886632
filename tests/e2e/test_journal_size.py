"""`journal_mb`, and a journal that grows without it."""
import sqlite3
import time
from contextlib import closing

from harness.operator import CLEARED, UNACKED, Operator
from harness.site import low

MEGABYTE = 1_000_000


def add_events(operator: Operator, count: int, id: str, time_ms: int, note: str = "") -> None:
    with closing(sqlite3.connect(operator.database)) as database, database:
        database.executemany(
            "INSERT INTO journal VALUES (NULL, ?, 'raised', ?, 'bmgw', 'Hall A / S1 / cell 17',"
            " 'voltage low', 'critical', '11.020 V', '', ?)", [(time_ms, id, note)] * count)


def count_events(operator: Operator, id: str) -> int:
    with closing(sqlite3.connect(operator.database)) as database:
        return database.execute("SELECT count(*) FROM journal WHERE alarm = ?", [id]).fetchone()[0]


def now_ms() -> int:
    return time.time_ns() // 1_000_000


def test_the_oldest_events_go_but_none_of_a_listed_alarm(bench, site, operator):
    site.serve().stop()
    # Earlier occurrences of cell 1's alarm, which were dealt with.
    with closing(sqlite3.connect(operator.database)) as database, database:
        database.execute("DELETE FROM journal")
    add_events(operator, 50, low(1), now_ms() - 86_400_000)
    site.sag(1, 2, 3, 4)
    service = site.serve()
    operator.do("ack", low(3), low(4))
    site.recover(2, 4)
    service.wait_for_log("cleared", 2)
    service.stop()
    # The clock has been set back since.
    add_events(operator, 1, low(2), 0)
    add_events(operator, 120_000, "bmgw/s1/c9/soc_low", now_ms())
    assert operator.database.stat().st_size > 12 * MEGABYTE

    bench.sections["batterytop"]["journal_mb"] = 10
    service = site.serve()
    service.wait_for_log("old events removed")
    service.stop()
    assert 8 * MEGABYTE < operator.database.stat().st_size <= 9.1 * MEGABYTE
    assert [count_events(operator, low(cell)) for cell in (1, 2, 3, 4)] == [1, 3, 2, 0]


def test_an_alarm_that_nobody_acknowledges_outgrows_the_cap(bench, site, operator):
    site.sag(1, 2)
    service = site.serve()
    site.recover(1)
    operator.wait_for({low(1): CLEARED, low(2): UNACKED})
    service.stop()
    add_events(operator, 110_000, low(1), now_ms())
    add_events(operator, 10, low(3), now_ms())

    bench.sections["batterytop"]["journal_mb"] = 10
    service = site.serve()
    service.wait_for_log("acknowledge them")
    assert [count_events(operator, low(cell)) for cell in (1, 3)] == [110_002, 10]

    operator.do("ack", low(1))
    operator.reload(service)
    service.wait_for_log("keep within journal_mb", 2)
    assert count_events(operator, low(1)) < 100_000
    assert operator.states() == {low(2): UNACKED}


def test_with_no_cap_a_large_journal_is_pointed_out_and_kept(site, operator):
    site.serve().stop()
    add_events(operator, 101, low(1), 0, "x" * MEGABYTE)
    service = site.serve()
    service.wait_for_log("journal.db has grown to 101 MB: set journal_mb")
    service.stop()
    assert (service.log().count("has grown"), count_events(operator, low(1))) == (1, 101)
    operator.database.unlink()
