from collections.abc import Iterator
from pathlib import Path

import pytest

from harness.bench import Bench
from harness.operator import Operator
from harness.site import Site


@pytest.fixture
def bench(tmp_path: Path) -> Iterator[Bench]:
    with Bench(tmp_path) as opened:
        yield opened


@pytest.fixture
def site(bench: Bench) -> Site:
    return Site(bench)


@pytest.fixture
def operator(bench: Bench) -> Operator:
    return Operator(bench)
