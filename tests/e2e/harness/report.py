"""The inspection report, read back with Python's own parsers."""
import csv
import io
from html.parser import HTMLParser


class Page(HTMLParser):
    """The tags, attribute names and pieces of text of an HTML page, which must nest properly."""

    def __init__(self, html: str) -> None:
        super().__init__()
        self.tags: set[str] = set()
        self.attributes: set[str] = set()
        self.texts: list[str] = []
        self._open: list[str] = []
        self.feed(html)
        self.close()
        assert not self._open

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)
        if tag != "meta":
            self._open.append(tag)

    def handle_endtag(self, tag: str) -> None:
        assert self._open.pop() == tag

    def handle_data(self, data: str) -> None:
        self.texts.append(data)


class Sheet:
    """The CSV form."""

    def __init__(self, text: str) -> None:
        self.rows = list(csv.reader(io.StringIO(text.removeprefix("\ufeff")), strict=True))
        self.fields = [field for row in self.rows for field in row]

    def table(self, first_heading: str) -> list[dict[str, str]]:
        """The rows of the first table that starts with that heading; none if there is none."""
        firsts = [row[0] if row else "" for row in self.rows]
        if first_heading not in firsts:
            return []
        start = firsts.index(first_heading)
        end = self.rows.index([], start)
        return [dict(zip(self.rows[start], row, strict=True)) for row in self.rows[start + 1:end]]
