"""A person at the command line: listing alarms, reading the journal, giving orders."""
import json
import os
import pwd
import signal
import subprocess

from .bench import Bench, Service
from .status import Json
from .wait import wait_until

USER = pwd.getpwuid(os.getuid()).pw_name

# An alarm's state: whether it is active, and whether it is acknowledged.
State = tuple[bool, bool]
UNACKED, ACKED, CLEARED = (True, False), (True, True), (False, False)


class Operator:
    """Leaves sites.ini as it is, so any thread may use it at any time."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self.state_dir = bench.folder / "state"
        self.database = self.state_dir / "journal.db"

    def run(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        return self._bench.run_bare("-c", self._bench.ini, *arguments)

    def do(self, *arguments: object) -> str:
        """It must succeed. Returns what it printed."""
        done = self.run(*arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def refusal(self, *arguments: object) -> str:
        """It must fail. Returns why."""
        done = self.run(*arguments)
        assert (done.returncode, done.stdout) == (3, ""), done
        return done.stderr

    def alarms(self) -> dict[str, Json]:
        return {alarm["id"]: alarm for alarm in json.loads(self.do("alarms", "--json"))["alarms"]}

    def states(self) -> dict[str, State]:
        return {id: (alarm["active"], alarm["acked"]) for id, alarm in self.alarms().items()}

    def wait_for(self, states: dict[str, State]) -> None:
        """Until these are all the alarms."""
        wait_until(lambda: self.states() == states, lambda: f"{states}, not {self.states()}")

    def problems(self) -> Json:
        return dict(json.loads(self.do("alarms", "--json"))["problems"])

    def wait_for_problem(self, key: str) -> str:
        return str(wait_until(lambda: self.problems().get(key), f"the problem {key}"))

    def journal(self) -> list[Json]:
        return list(json.loads(self.do("alarms", "--history", "--json"))["events"])

    def story(self, id: str) -> list[str]:
        return [event["event"] for event in self.journal() if event["id"] == id]

    def wait_for_story(self, id: str, *events: str) -> None:
        wait_until(lambda: self.story(id) == list(events),
                   lambda: f"{events} in the journal, not {self.story(id)}")

    def reload(self, service: Service) -> None:
        """Writes sites.ini, and waits until the service has taken it."""
        before = service.log().count("sites.ini reloaded")
        self._bench.write_ini()
        service.process.send_signal(signal.SIGHUP)
        service.wait_for_log("sites.ini reloaded", before + 1)
