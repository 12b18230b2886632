"""What was stored with a release still opens, and what was written against it still works."""
import csv
import json
import re
from collections.abc import Iterator
from pathlib import Path

import pytest

from harness import release
from harness.bench import Bench
from harness.bmgw import Gateway
from harness.bmss import Sensor
from harness.factstar import Monitor
from harness.libat import Pack
from harness.metrics import Metrics
from harness.operator import Operator
from harness.sbau import Stack
from harness.site import VOLTAGE_LOW, low
from harness.status import pick

RELEASED = Path(__file__).parent / "released"
FIXTURES = sorted(path for path in RELEASED.iterdir() if path.is_dir())


def records(name: str, text: str) -> list[dict[str, object]]:
    if name.endswith(".json"):
        document = json.loads(text)
        return list(document.get("alarms") or document["events"])
    if name.endswith(".csv"):
        return list(csv.DictReader(text.splitlines()))
    return [{"words": line.split()} for line in text.splitlines()]


def assert_holds(fixture: Path, name: str, text: str) -> None:
    """A record may have gained fields, and the journal events."""
    then, now = records(name, (fixture / name).read_text("utf-8")), records(name, text)
    assert 0 < len(then) <= len(now) and (name.startswith("journal") or len(then) == len(now)), name
    assert [pick(new, old) for new, old in zip(now, then)] == then, name


@pytest.mark.parametrize("reader", ["command", "service"])
@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
def test_a_released_state_folder_opens_whole(bench, operator, fixture, reader):
    release.restore(fixture, operator.state_dir)
    # With the devices gone, all that is shown must come from the folder.
    for server in release.equip(bench)[1]:
        server.stop()
    if reader == "service":
        bench.serve(launcher=release.clock_at(release.READ_BACK))
    for name, arguments in release.PRINTOUTS.items():
        assert_holds(fixture, name, release.read_back(bench, *arguments))
    assert_holds(fixture, "discharges.csv", release.discharges(bench))
    status = bench.status()
    assert [(each["device"], each["index"], each["ups"], len(each["cells"]))
            for each in status.strings] == [("bmgw", 1, 1, 4), ("bmgw", 3, 2, 4),
                                            ("libat", 1, 33, 15)]
    assert status.json["problems"] == {}
    operator.do("ack", low(2))
    assert operator.story(low(2)) == ["raised", "cleared", "acked"]


def released(*kinds: str) -> set[str]:
    lines = (RELEASED / "names.txt").read_text("utf-8").splitlines()
    names = {line for line in lines if line.split(" ")[0] in kinds}
    assert {name.split(" ")[0] for name in names} == set(kinds)
    return names


def words_in_help(bench: Bench) -> set[str]:
    text = bench.run_bare("--help").stdout
    return {*(f"command {name}" for name in re.findall(r"^  ([a-z]+) ", text, re.M)),
            *(f"flag {name}" for name in re.findall(r"^ +(?:-\w, )?(--[\w-]+)", text, re.M)),
            *(f"flag {name}" for name in re.findall(r"^  (-\w),", text, re.M))}


def paths_in(value: object, path: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from paths_in(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from paths_in(inner, f"{path}[]")


def names_in_output(bench: Bench) -> set[str]:
    """Of a site with every family, a baseline and a shelved alarm."""
    gateway, metrics, operator = Gateway().add_string(1), Metrics(bench), Operator(bench)
    gateway.set_cell(1, 1, alarm=VOLTAGE_LOW)
    for device in (gateway, Sensor(), Monitor(), Pack(), Stack(clusters=1)):
        bench.add(device, on="tcp")
    bench.serve()
    bench.status()
    operator.do("baseline")
    operator.do("shelve", low(1), "--for", "1h", "--note", "known")
    names = set()
    for command in ("status", "alarms", "alarms --history"):
        document = json.loads(operator.run(*command.split(), "--json").stdout)
        names |= {f"json {command} {path}" for path in paths_in(document)}
    for command in ("status --csv", "history", "points"):
        header = operator.run(*command.split()).stdout.splitlines()[0].split(",")
        names |= {f"csv {command} {at} {column}" for at, column in enumerate(header, 1)}
    for series in metrics.samples():
        labels = ",".join(sorted(re.findall(r'(\w+)="', series)))
        names.add(f"metric batterytop_{series.split('{')[0]}{{{labels}}}")
    return names


def test_commands_and_flags_are_still_there(bench):
    assert released("command", "flag") - words_in_help(bench) == set()


def test_keys_columns_and_metrics_are_still_there(bench):
    assert released("json", "csv", "metric") - names_in_output(bench) == set()


def is_taken(bench: Bench, name: str) -> bool:
    """`name` is "sites.ini [SECTION] KEY", perhaps with " = WORD". A device's id is its driver."""
    section, setting = re.findall(r"\[(.*)\] (.*)", name)[0]
    key, _, word = setting.partition(" = ")
    driver = section.split()[1] if section.startswith("device") else "bmgw"
    device = {"driver": driver, "connect": "tcp://127.0.0.1:5020"}
    bench.sections = {section: {}, f"device {driver}": device}
    bench.sections[section][key] = word or "1"
    done = bench.run("check")
    return done.returncode == 0 or not (word or re.search("unknown key|belongs in", done.stderr))


def test_sites_ini_still_takes_its_keys_and_words(bench):
    assert [name for name in released("sites.ini") if not is_taken(bench, name)] == []
    assert not is_taken(bench, "sites.ini [site] allowed")
    assert not is_taken(bench, "sites.ini [site] when_stale = zero")


def test_themes_and_their_roles_are_still_there(bench, site):
    own = bench.folder / "own.ini"
    roles = [name.split()[1] for name in released("role")]
    own.write_text("[theme]\n" + "".join(f"{role} = bold\n" for role in roles))
    for theme in (own, *(name.split()[1] for name in released("theme"))):
        bench.sections["batterytop"]["theme"] = theme
        assert bench.run("check").stderr == ""
    own.write_text("[theme]\nlabels = bold\n")
    bench.sections["batterytop"]["theme"] = own
    assert "labels" in bench.run("check").stderr
