"""The result of `status --json`."""
import json
import subprocess
from typing import Any

Json = dict[str, Any]


class Status:
    def __init__(self, done: subprocess.CompletedProcess[str]) -> None:
        assert done.returncode in (0, 1, 2), f"exit code {done.returncode}: {done.stderr}"
        self.exit_code = done.returncode
        self.json: Json = json.loads(done.stdout)
        self.devices: list[Json] = self.json["devices"]
        self.ups: list[Json] = self.json["ups"]
        self.strings: list[Json] = self.json["strings"]
        self.alarms: list[Json] = self.json["alarms"]

    def string(self, number: int = 1) -> Json:
        found = [string for string in self.strings if string["number"] == number]
        assert len(found) == 1, f"no single string {number}; devices: {self.devices}"
        return found[0]

    def cells(self, key: str, string: int = 1) -> list[Any]:
        """One value of each cell."""
        return [cell[key] for cell in self.string(string)["cells"]]

    def cells_mv(self, string: int = 1) -> list[int | None]:
        return [None if volts is None else round(volts * 1000)
                for volts in self.cells("voltage_v", string)]

    def severities(self) -> dict[str, str]:
        """By alarm id."""
        return {alarm["id"]: alarm["severity"] for alarm in self.alarms}


def pick(item: Json, expected: Json) -> Json:
    """The part of `item` that `expected` speaks of, so that a failure shows a short difference."""
    return {key: item.get(key, "<absent>") for key in expected}
