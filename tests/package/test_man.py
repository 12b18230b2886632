"""The man pages, as man shows them."""
import re
from pathlib import Path

import pytest

from harness.bench import ROOT
from products import run


def shown(prefix: Path, page: str, columns: int = 1000) -> str:
    return run("man", "--warnings=w", "--manpath", prefix / "share/man", page,
               env={"MANWIDTH": str(columns)}, quiet=True)


@pytest.mark.parametrize("page", ["batterytop.1", "batterytop-sites.ini.5"])
def test_page_renders_with_no_warning_and_no_markup(prefix, page):
    text = shown(prefix, page, 80)
    assert "SEE ALSO" in text and "/usr/share/doc/batterytop/docs" in text
    assert re.findall(r"`|\*\*|\]\(|<!--|\|--|\\f|@DOCS@", text) == []


def test_page_has_every_row_of_help(bench, prefix):
    rows = [row.split() for row in bench.run_bare("--help").stdout.splitlines()
            if row.startswith("  ")]
    text = " ".join(shown(prefix, "batterytop.1").split())
    assert len(rows) > 20
    assert [row for row in rows if " ".join(row) not in text] == []


def test_page_has_every_key_and_value_of_the_manual(prefix):
    source = (ROOT / "docs/configuration.md").read_text()
    typed = re.findall(r"`([^`\n]+)`", re.sub(r"(?s)```.*?```", "", source))
    text = shown(prefix, "batterytop-sites.ini.5")
    assert "stale_after" in typed
    assert [each for each in typed if each not in text] == []
    assert re.search(r"\n +timeout\s+Default: 1s\n +How long to wait for a reply", text)
