"""on_alarm."""
import os
from pathlib import Path

import pytest

from harness.bench import Bench
from harness.bmgw import Gateway
from harness.operator import CLEARED, UNACKED, USER
from harness.site import low
from harness.wait import wait_until

TELL = 'echo "$BATTERYTOP_EVENT $BATTERYTOP_ID" >>told'
# Opening a FIFO would do as a wait, but could not let all of them go at once.
HOLD = "until [ -e go ]; do sleep 0.05; done"


def set_hook(bench: Bench, script: str, interpreter: str = "/bin/sh") -> None:
    """It runs in the bench's folder. No shell would take its name for one word."""
    path = bench.folder / "page $(touch shell) me"
    path.write_text(f"#!{interpreter}\n{script}\n")
    path.chmod(0o755)
    bench.sections["batterytop"]["on_alarm"] = path


def lines(bench: Bench, at_least: int, name: str = "told") -> list[str]:
    path = bench.folder / name
    wait_until(lambda: path.exists() and path.read_text().count("\n") >= at_least,
               f"{at_least} lines in {name}")
    return path.read_text().splitlines()


def is_running(pid: str) -> bool:
    try:
        return "zombie" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


def test_the_event_is_in_the_environment_and_stays_text(bench, site, operator):
    set_hook(bench, '{ echo "arguments=$#"; env | grep ^BATTERYTOP_; } >new\n'
                    'mv new "$BATTERYTOP_EVENT"')
    bench.sections["device bmgw"]["name"] = "Hall A"
    bench.environment["BATTERYTOP_NOTE"] = "inherited"
    note = "'\"; touch shell; $(touch shell) `touch shell`"
    site.sag(3)
    site.serve()
    operator.do("ack", low(3), "--note", note)

    told = dict(line.removeprefix("BATTERYTOP_").split("=", 1) for line in lines(bench, 1, "acked"))
    assert told == {
        "arguments": "0", "EVENT": "acked", "TIME": told["TIME"], "ID": low(3), "DEVICE": "bmgw",
        "PLACE": told["PLACE"], "TEXT": "voltage low", "SEVERITY": "critical",
        "VALUE": "11.020 V", "USER": USER, "NOTE": note}
    assert told["PLACE"].startswith("Hall A") and told["PLACE"].endswith("S1 / cell 3")
    assert told["TIME"] >= operator.journal()[-1]["time"]
    assert "BATTERYTOP_NOTE=" in lines(bench, 1, "raised")
    assert not (bench.folder / "shell").exists()


def test_no_descriptor_and_no_signal_setting_is_inherited(bench, site):
    # A shell would tidy up its signals by itself.
    set_hook(bench, 'BEGIN { getline pid < "/proc/self/stat"; sub(/ .*/, "", pid)\n'
                    '  print pid > "told"; close("told"); system("' + HOLD + '") }',
             "/usr/bin/awk -f")
    site.sag(1)
    site.serve(["sh", "-c", 'trap "" USR1; exec "$@" 7<sites.ini', "sh"])
    process = Path("/proc", lines(bench, 1)[0])
    # system() holds off SIGINT, SIGQUIT and SIGCHLD, and libc keeps some from 32 on to itself.
    others = 0x7FFFFFFF & ~(1 << 1 | 1 << 2 | 1 << 16)

    def held_off() -> int:
        status = dict(line.split(":\t") for line in (process / "status").read_text().splitlines())
        return (int(status["SigBlk"], 16) | int(status["SigIgn"], 16)) & others

    # For a moment, system() blocks them all. What was inherited would stay.
    wait_until(lambda: held_off() == 0, "no signal to be blocked or ignored")
    assert [os.readlink(process / "fd" / fd) for fd in "012"] == ["/dev/null"] * 3
    wait_until(lambda: not any((process / "fd" / fd).exists() for fd in "47"), "no descriptor")


def test_one_alarms_events_run_in_order(bench, site, operator):
    set_hook(bench, f'if [ "$BATTERYTOP_EVENT $BATTERYTOP_ID" = "raised {low(1)}" ]; then\n'
                    f"{HOLD}; fi\n{TELL}")
    site.sag(1)
    site.serve()
    site.recover(1)
    operator.wait_for({low(1): CLEARED})
    operator.do("ack", low(1))
    site.sag(2)
    assert lines(bench, 1) == [f"raised {low(2)}"]
    (bench.folder / "go").touch()
    assert lines(bench, 4)[1:] == [f"{event} {low(1)}" for event in ("raised", "cleared", "acked")]


def test_a_shelved_alarm_calls_nobody(bench, site, operator):
    set_hook(bench, TELL)
    site.sag(1)
    site.serve()
    operator.do("shelve", low(1), "--for", "1h", "--note", "known")
    site.recover(1)
    operator.wait_for({low(1): CLEARED})
    site.sag(1)
    operator.wait_for({low(1): UNACKED})
    operator.do("unshelve", low(1))
    assert lines(bench, 3) == [f"{event} {low(1)}" for event in ("raised", "shelved", "unshelved")]


def test_a_flood_runs_four_at_a_time_and_says_what_it_left_out(bench, operator):
    set_hook(bench, f"{TELL}\nexec sleep 600")
    bench.sections["batterytop"]["on_alarm_timeout"] = "1h"
    gateway = Gateway().add_string(1, [13500] * 70)
    for cell in range(1, 71):
        gateway.set_cell(1, cell, alarm=0xFFFF)
    bench.add(gateway, strings=1)
    bench.serve().scada.wait_for(101, 21, [70 * 16])
    assert "left out" in operator.wait_for_problem("on_alarm")
    assert len(lines(bench, 4)) == 4


def test_a_hung_program_is_ended_with_its_children(bench, site, operator):
    set_hook(bench, "sleep 600 &\necho $! >told\nwait")
    bench.sections["batterytop"]["on_alarm_timeout"] = "2s"
    site.sag(1)
    site.serve()
    [child] = lines(bench, 1)
    assert "took too long" in operator.wait_for_problem("on_alarm")
    wait_until(lambda: not is_running(child), "its child to end")


@pytest.mark.parametrize("script, interpreter, reason", [
    ("exit 7", "/bin/sh", "exit code 7"), ("kill -TERM $$", "/bin/sh", "signal 15"),
    ("", "/nowhere", "cannot run")])
def test_a_failure_is_shown_until_a_run_succeeds(bench, site, operator, script, interpreter,
                                                 reason):
    set_hook(bench, script, interpreter)
    site.sag(1)
    service = site.serve(["env", "--ignore-signal=CHLD"])
    problem = operator.wait_for_problem("on_alarm")
    assert reason in problem and low(1) in problem
    service.wait_for_log(reason)
    set_hook(bench, "")
    operator.do("ack", low(1))
    wait_until(lambda: operator.problems() == {}, "the problem to go")
