"""One reply goes wrong, at each point of a first reading in turn. The reading must not change."""
import pytest

from harness.bmgw import Gateway
from harness.bmss import Sensor
from harness.factstar import Monitor
from harness.libat import Pack
from harness.sbau import Stack
from harness.server import Server
from harness.status import Status
from harness.wire import Fault

FAMILIES = {
    "bmgw": (lambda: Gateway().add_string(1).add_string(2, ups=2), {"strings": "1-3"}),
    "bmss": (Sensor, {}),
    "factstar": (Monitor, {}),
    "libat": (Pack, {"page_wait": "10ms"}),
    "sbau": (Stack, {"strings": "1-2"}),
}
# A LiBat's search goes on for longer, among modules that are not there.
MOST_POINTS = 24
UNCOMPARED = {"age_s", "state_since", "site", "device", "name"}


def spoil(server: Server, position: int, how: str) -> None:
    def is_the_one(request) -> bool:
        return server.requests[position:position + 1] == [request]

    if how == "busy":
        server.is_busy = is_the_one
    else:
        server.wire.inject(
            Fault(is_the_one, drop=how == "missed", until_next_request=how == "late"))


def facts(value: object, path: str = "") -> set[str]:
    """JSON as lines such as "/strings/0/soc_pct = 87", which make a readable difference."""
    if not isinstance(value, (dict, list)):
        return {f"{path} = {value}"}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {fact for key, part in parts if key not in UNCOMPARED
            for fact in facts(part, f"{path}/{key}")}


def reading_of(status: Status, site: str) -> set[str]:
    return facts({kind: [item for item in status.json[kind] if item["site"] == site]
                  for kind in ("ups", "strings", "alarms")})


@pytest.mark.parametrize("how", ["missed", "late", "busy"])
@pytest.mark.parametrize("family", FAMILIES)
def test_reading_is_whole_and_right(bench, family, how):
    make, settings = FAMILIES[family]
    undisturbed = bench.add(make(), site="plant", **settings)
    expected = reading_of(bench.status(), "plant")
    assert "/strings/0/cells/0/fresh = True" in expected

    positions = range(min(len(undisturbed.requests), MOST_POINTS))
    for position in positions:
        bench.sections[f"site at{position}"] = {"listen": "off"}
        spoil(bench.add(make(), f"at{position}", site=f"at{position}", **settings), position, how)
    status = bench.status()
    differences = [
        f"{undisturbed.requests[position]}: lost {sorted(expected - reading)[:4]}, "
        f"gained {sorted(reading - expected)[:4]}"
        for position in positions if (reading := reading_of(status, f"at{position}")) != expected]
    if differences:
        pytest.fail("\n".join(differences))
