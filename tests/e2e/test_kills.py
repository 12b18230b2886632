"""kill -9 while alarms are being raised and acknowledged. KILLS and KILL_SEED change the run."""
import itertools
import os
import random
import signal
import sqlite3
import subprocess
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from harness.bench import BINARY
from harness.bmgw import Gateway
from harness.operator import Operator
from harness.site import VOLTAGE_LOW
from harness.status import Json
from harness.wait import PATIENCE_S

KILLS = int(os.environ.get("KILLS", 40))
SEED = int(os.environ.get("KILL_SEED", 1))
CELLS = 8


class Acknowledger:
    """Keeps acknowledging, and notes what it was told is stored."""

    def __init__(self, operator: Operator) -> None:
        self._operator = operator
        self._notes = itertools.count()
        self.confirmed: Counter[str] = Counter()
        self.cut_off = 0
        self.has_confirmed = threading.Event()

    def work(self, process: subprocess.Popen[bytes]) -> None:
        while process.returncode is None:
            note = f"note {next(self._notes)}"
            done = self._operator.run("ack", "--all", "--note", note)
            if done.returncode != 0:
                assert "the engine has stopped" in done.stderr
                self.cut_off += 1
            elif count := int(done.stdout.split()[1]):
                self.confirmed[note] = count
                self.has_confirmed.set()


def unacknowledged_by(journal: list[Json]) -> set[str]:
    last = {event["id"]: event["event"] for event in journal
            if event["event"] in ("raised", "acked")}
    return {id for id, event in last.items() if event == "raised"}


def journalled_so_far(operator: Operator) -> list[tuple[str, str]]:
    with closing(sqlite3.connect(f"{operator.database.as_uri()}?mode=ro", uri=True)) as database:
        return database.execute("SELECT event, alarm FROM journal ORDER BY id").fetchall()


def test_kills_lose_no_confirmed_acknowledgement_and_no_journalled_alarm(bench, operator):
    moments, bits = random.Random(SEED), random.Random(-SEED)
    gateway = Gateway().add_string(1, [13500] * CELLS)
    server = bench.add(gateway, strings=1, interval="20ms")
    server.on_request = lambda request: gateway.set_cell(
        1, bits.randint(1, CELLS), alarm=bits.choice([0, VOLTAGE_LOW]))
    command = [BINARY, "-c", bench.write_ini(), "serve"]
    person = Acknowledger(operator)
    seen: list[tuple[str, str]] = []
    for _ in range(KILLS):
        person.has_confirmed.clear()
        with subprocess.Popen(command, env=bench.environment, stderr=subprocess.PIPE) as process, \
                ThreadPoolExecutor() as pool:
            try:
                working = []
                # One in five dies while it starts up, and the others in full swing.
                if moments.random() < 0.8:
                    assert any(b"is served on" in line for line in process.stderr)
                    working = [pool.submit(person.work, process) for _ in range(2)]
                    assert person.has_confirmed.wait(PATIENCE_S)
                    seen = journalled_so_far(operator)
                time.sleep(moments.uniform(0, 0.12 if working else 0.02))
            finally:
                process.kill()
                assert process.wait() == -signal.SIGKILL
        for each in working:
            each.result()

        journal = operator.journal()
        told = [(event["event"], event["id"] or "") for event in journal]
        assert told[:len(seen)] == seen
        seen = told
        assert not person.confirmed - Counter(
            event["note"] for event in journal if event["event"] == "acked")
        assert unacknowledged_by(journal) == {
            id for id, alarm in operator.alarms().items() if not alarm["acked"]}

    assert not list(operator.state_dir.glob("*damaged*"))
    print(f"{KILLS} kills, {sum(event == 'raised' for event, _ in seen)} raises, "
          f"{person.confirmed.total()} confirmed acknowledgements, {person.cut_off} orders cut off")
