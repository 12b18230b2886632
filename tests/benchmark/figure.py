"""A measured figure against its target, as a line of a Markdown table."""
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from statistics import median

_LINE = "| {:7} | {:48} | {:20} | {:8} | {:5} | {} |"
HEADING = "\n".join([_LINE.format("Row", "What", "Figure", "Target", "Holds", "Beside"),
                     _LINE.format(*("-" * width for width in (7, 48, 20, 8, 5, 6)))])


def amount(value: float, unit: str) -> str:
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:#.3g} {unit}"


@dataclass
class Figure:
    what: str
    value: float
    unit: str
    target: float
    beside: Mapping[str, float]
    # The target is then a multiple of the first figure beside it.
    is_relative: bool = False
    is_minimum: bool = False

    def holds(self) -> bool:
        judged = self._ratio(self.value) if self.is_relative else self.value
        return judged >= self.target if self.is_minimum else judged <= self.target

    def line(self, row: str) -> str:
        sign = "≥" if self.is_minimum else "≤"
        target = f"{sign} {self.target:g}" + ("×" if self.is_relative else f" {self.unit}")
        beside = [f"{name} {self._words(value) if at else amount(value, self.unit)}"
                  for at, (name, value) in enumerate(self.beside.items())]
        return _LINE.format(row, self.what, self._words(self.value), target,
                            "yes" if self.holds() else "NO", "; ".join(beside))

    def _ratio(self, value: float) -> float:
        return value / next(iter(self.beside.values()))

    def _words(self, value: float) -> str:
        ratio = f" ({self._ratio(value):.2f}×)" if self.is_relative else ""
        return amount(value, self.unit) + ratio


Figures = Iterator[Figure]


def medians(rounds: int, trials: Mapping[str, Callable[[], float]]) -> dict[str, float]:
    """The trials take turns, so that the machine's other work hits them alike."""
    results = [{name: trial() for name, trial in trials.items()} for _ in range(rounds)]
    return {name: median(result[name] for result in results) for name in trials}
