from collections.abc import Iterator
from pathlib import Path

import pytest

from harness.bench import Bench
from products import Products


@pytest.fixture(scope="session")
def products(tmp_path_factory: pytest.TempPathFactory) -> Products:
    return Products(tmp_path_factory.mktemp("products"))


@pytest.fixture
def prefix(request: pytest.FixtureRequest, products: Products) -> Path:
    """The package's, unless a test asks for "install"."""
    return {"deb": products.deb_root / "usr",
            "install": products.prefix}[getattr(request, "param", "deb")]


@pytest.fixture
def bench(prefix: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Iterator[Bench]:
    monkeypatch.setattr("harness.bench.BINARY", prefix / "bin/batterytop")
    with Bench(tmp_path) as opened:
        yield opened
