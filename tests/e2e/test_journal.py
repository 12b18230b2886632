"""What the journal holds, orders on the command line, and what a restart takes up again."""
import json
import sqlite3
from contextlib import closing
from datetime import datetime, timedelta, timezone
from pathlib import Path

import pytest

from harness.bmgw import Gateway
from harness.clock import faked
from harness.operator import ACKED, CLEARED, UNACKED, USER
from harness.site import VOLTAGE_LOW, low
from harness.status import pick
from harness.wait import wait_until

FLOAT, DISCHARGE = 0, 2
AWKWARD = "it's \"fine\"'); DROP TABLE journal; -- $(touch x) `id` %s%n \\ é電"


def time_of(item: dict[str, str], key: str = "time") -> datetime:
    return datetime.fromisoformat(item[key])


def contents(folder: Path) -> dict[str, tuple[int, bytes]]:
    return {path.name: (path.stat().st_mtime_ns, path.read_bytes()) for path in folder.iterdir()}


def test_every_event_is_journalled_with_time_value_user_and_note(site, operator):
    started = datetime.now(timezone.utc).replace(microsecond=0)
    scada = site.serve().scada
    site.gateway.set_string(1, state=DISCHARGE, voltage=5120)
    scada.wait_for(101, 8, [DISCHARGE])
    site.sag(3)
    operator.wait_for({low(3): UNACKED})
    assert operator.do("ack", low(3), "--note", AWKWARD) == "Acknowledged 1 alarm.\n"
    operator.do("shelve", low(3), "--for", "2h", "--note", "block on order")
    operator.do("unshelve", "--all", "--note", "it came")
    site.recover(3)
    operator.wait_for({low(3): CLEARED})
    site.gateway.set_string(1, state=FLOAT, voltage=5300)
    wait_until(lambda: operator.journal()[-1]["event"] == "discharge_end", "the discharge's end")

    journal = operator.journal()
    assert [(each["event"], each["id"], each["value"], each["user"], each["note"])
            for each in journal if each["event"] != "notice"] == [
        ("discharge_start", None, "51.20 V", None, None),
        ("raised", low(3), "11.020 V", None, None),
        ("acked", low(3), "11.020 V", USER, AWKWARD),
        ("shelved", low(3), "11.020 V", USER, "block on order"),
        ("unshelved", low(3), "11.020 V", USER, "it came"),
        ("cleared", low(3), "13.520 V", None, None),
        ("discharge_end", None, "53.00 V", None, None)]
    times = [started, *map(time_of, journal), datetime.now(timezone.utc)]
    assert times == sorted(times)
    assert AWKWARD in operator.do("alarms", "--history")


def test_a_bad_order_says_why_and_changes_nothing(site, operator):
    site.sag(1)
    site.serve()
    for arguments, reason in [
            (["ack"], "either ids"),
            (["ack", low(1), low(2)], f"no alarm {low(2)}"),
            (["ack", "--all", "--read-only"], "--read-only"),
            (["ack", "--all", "--note", "two\nlines"], "one line"),
            (["ack", "--all", "--note", "\x1b[2J"], "one line"),
            (["ack", "--all", "--note", "x" * 256], "longer than 255"),
            (["shelve", low(1), "--for", "1h"], "--note"),
            (["shelve", low(1), "--for", "1h", "--note", " "], "needs a reason"),
            (["shelve", low(1), "--for", "169h", "--note", "x"], "1s to 7d"),
            (["accept", "nothing"], "no such device")]:
        assert reason in operator.refusal(*arguments)
    operator.wait_for_story(low(1), "raised")
    assert operator.states() == {low(1): UNACKED}


def test_a_shelved_alarm_is_active_but_asks_for_nobody(bench, site, operator):
    site.sag(1)
    scada = site.serve().scada
    operator.do("shelve", low(1), "--for", "1h", "--note", "known")
    assert (scada.read(101, 21, 3), scada.read(101, 107)) == ([1, 0, 2], [VOLTAGE_LOW])
    assert bench.status().exit_code == 2

    operator.do("ack", low(1))
    operator.do("shelve", low(1), "--for", "1s", "--note", "nearly done")
    operator.wait_for_story(low(1), "raised", "shelved", "acked", "shelved", "unshelved")
    assert scada.read(101, 21, 3) == [1, 1, 2]


def test_chatter_does_not_fill_the_journal(site, operator):
    site.serve()

    def flip(request):
        if request.reads(107):
            site.gateway.set_cell(1, 1, alarm=site.gateway.registers(101).get(107)[0] ^ VOLTAGE_LOW)

    site.server.on_request = flip
    wait_until(lambda: operator.alarms().get(low(1), {}).get("raises", 0) >= 8, "eight raises")
    operator.wait_for_story(low(1), *["raised", "cleared"] * 2, "raised", "chattering")


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_a_restart_keeps_every_state(site, operator, ending):
    site.sag(1, 2, 3, 4)
    site.gateway.set_string(1, state=DISCHARGE)
    service = site.serve()
    site.recover(2)
    operator.wait_for({low(1): UNACKED, low(2): CLEARED, low(3): UNACKED, low(4): UNACKED})
    operator.do("shelve", low(4), "--for", "1h", "--note", "known")
    operator.do("ack", low(1))
    kept = dict.fromkeys(["active", "acked", "acked_by", "since", "value", "shelved"])
    before = {id: pick(alarm, kept) for id, alarm in operator.alarms().items()}
    told = [event for event in operator.journal() if event["event"] != "notice"]
    getattr(service, ending)()

    site.serve()
    assert {id: pick(alarm, kept) for id, alarm in operator.alarms().items()} == before
    operator.do("ack", low(2))
    assert [event for event in operator.journal() if event["event"] != "notice"][:-1] == told


def test_with_no_instance_reading_writes_nothing_and_ack_is_stored(bench, site, operator):
    site.sag(1, 2)
    assert bench.status().exit_code == 2
    assert not operator.state_dir.exists()
    service = site.serve()
    operator.do("ack", low(1))
    service.stop()
    site.sag(3)

    before = contents(operator.state_dir)
    assert {alarm["id"]: alarm["acked"] for alarm in bench.status().alarms} == {
        low(1): True, low(2): False, low(3): False}
    listed = operator.run("alarms")
    assert "nothing is monitoring" in listed.stderr
    assert low(2) in listed.stdout and low(3) not in listed.stdout
    assert operator.story(low(1)) == ["raised", "acked"]
    assert contents(operator.state_dir) == before

    assert "nothing is monitoring" in operator.refusal("accept", "bmgw")
    operator.do("ack", low(2))
    site.serve()
    assert operator.states() == {low(1): ACKED, low(2): ACKED, low(3): UNACKED}


def test_a_cell_that_went_bad_during_lost_contact_has_its_own_alarm(bench, operator):
    gateway = Gateway().add_string(1)
    server = bench.add(gateway, strings=1, stale_after="2s")
    bench.serve().scada.wait_for(101, 101, [13500])
    server.stop()
    operator.wait_for({"bmgw/no_contact": UNACKED})
    operator.do("ack", "--all")
    gateway.set_cell(1, 3, alarm=VOLTAGE_LOW)
    server.start()
    operator.wait_for({low(3): UNACKED})


@pytest.mark.parametrize("days", [1, -1])
def test_a_clock_step_moves_no_age_and_no_shelf(bench, site, operator, days):
    offset = bench.folder / "offset"
    offset.write_text("+0d")
    stepped = faked(f"FAKETIME_TIMESTAMP_FILE={offset}", "FAKETIME_NO_CACHE=1")
    site.sag(1, 2)
    service = site.serve(stepped)
    operator.do("shelve", low(1), "--for", "1h", "--note", "long")
    operator.do("shelve", low(2), "--for", "2s", "--note", "short")
    # With the device gone, no new reading can hide a wrong age.
    site.server.stop()
    offset.with_suffix(".new").write_text(f"{days:+}d")
    offset.with_suffix(".new").replace(offset)

    status = bench.status()
    ahead = time_of(status.json) - datetime.now(timezone.utc)
    assert round(ahead / timedelta(days=1)) == days
    assert status.string()["fresh"] and 0 <= status.string()["age_s"] < 30
    operator.wait_for_story(low(2), "raised", "shelved", "unshelved")
    service.stop()
    listed = json.loads(operator.do("alarms", "--json"))
    site.server.start()
    site.serve()
    for alarms in ({alarm["id"]: alarm for alarm in listed["alarms"]}, operator.alarms()):
        assert {id: alarm["shelved"] for id, alarm in alarms.items()} == {
            low(1): True, low(2): False}
        left = time_of(alarms[low(1)]["shelf"], "until") - datetime.now(timezone.utc)
        assert timedelta(minutes=50) < left <= timedelta(hours=1)


@pytest.mark.parametrize("start", [0, 4096], ids=["header", "tables"])
def test_a_damaged_database_is_set_aside(site, operator, start):
    site.sag(1)
    site.serve().stop()
    damaged = operator.database.read_bytes()[:start].ljust(operator.database.stat().st_size, b"x")
    operator.database.write_bytes(damaged)
    assert "journal.db" in operator.refusal("alarms")

    service = site.serve()
    [aside] = operator.state_dir.glob("journal.db.damaged-????-??-??")
    assert aside.read_bytes() == damaged
    assert aside.name in operator.wait_for_problem("damage")
    service.wait_for_log(aside.name)
    operator.do("ack", low(1))
    assert operator.story(low(1)) == ["raised", "acked"]


def test_ack_with_no_instance_reports_damage(bench, site, operator):
    bench.write_ini()
    operator.state_dir.mkdir()
    operator.database.write_bytes(b"x" * 4096)
    assert "set aside" in operator.refusal("ack", "--all")


def test_a_newer_database_is_left_untouched(site, operator):
    site.serve().stop()
    with closing(sqlite3.connect(operator.database)) as database:
        database.execute("PRAGMA user_version = 999")
    newer = operator.database.read_bytes()
    site.sag(1)

    service = site.serve()
    assert "newer version" in operator.problems()["not_storing"]
    assert "newer version" in operator.refusal("ack", "--all")
    assert operator.states() == {low(1): UNACKED}
    service.stop()
    assert "newer version" in operator.refusal("ack", "--all")
    assert operator.database.read_bytes() == newer


def test_a_removed_database_is_begun_again_with_the_alarms(site, operator):
    site.sag(1)
    service = site.serve()
    operator.do("ack", low(1))
    for path in operator.state_dir.glob("journal.db*"):
        path.unlink()
    site.sag(2)
    operator.wait_for_story(low(2), "raised")
    service.kill()
    assert operator.states() == {low(1): ACKED, low(2): UNACKED}


@pytest.mark.parametrize("removed", ["journal.db*", "journal.db-wal"])
def test_the_first_order_after_a_removal_is_stored(site, operator, removed):
    site.sag(1, 2)
    service = site.serve()
    # The second changes nothing, but writes all that is waiting.
    for _ in range(2):
        operator.do("ack", low(1))
    for path in operator.state_dir.glob(removed):
        path.unlink()
    operator.do("ack", low(2))
    service.kill()
    assert operator.states() == {low(1): ACKED, low(2): ACKED}


def test_a_database_that_is_removed_on_a_quiet_site_is_made_again(site, operator):
    site.sag(1)
    service = site.serve()
    for _ in range(2):
        operator.do("ack", low(1))
    for path in operator.state_dir.glob("journal.db*"):
        path.unlink()
    wait_until(lambda: "journal.db was removed" in operator.run("alarms", "--history").stdout,
               "a new journal")
    service.kill()
    assert operator.states() == {low(1): ACKED}


def test_an_alarm_whose_string_was_dropped_at_a_restart_leaves_a_notice(bench, operator):
    gateway = Gateway().add_string(1).add_string(2)
    gateway.set_cell(2, 1, alarm=VOLTAGE_LOW)
    bench.add(gateway, strings="1-2")
    service = bench.serve()
    operator.wait_for({"bmgw/s2/c1/voltage_low": UNACKED})
    service.stop()
    bench.sections["device bmgw"]["strings"] = 1
    for _ in range(2):
        bench.serve().stop()
    assert operator.story("bmgw/s2/c1/voltage_low") == ["raised", "notice"]
