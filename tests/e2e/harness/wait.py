"""Waiting for a condition instead of for a time."""
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

# Only a failing test waits this long.
PATIENCE_S = 30.0


def wait_until(condition: Callable[[], T], what: str | Callable[[], str],
               timeout_s: float = PATIENCE_S) -> T:
    """Returns the first true result of `condition`. `what` names it in the failure."""
    deadline = time.monotonic() + timeout_s
    pause_s = 0.02
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what() if callable(what) else what}")
        time.sleep(pause_s)
        pause_s = min(pause_s * 1.3, 0.2)
    return result
