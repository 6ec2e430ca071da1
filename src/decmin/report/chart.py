"""The geometry of the chart of loads. The template draws it as SVG."""

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from decmin.core.exact import Number
from decmin.core.words import shown
from decmin.report.facts import figure

NAMED_BARS = 40  # beyond so many members, the chart shows their sorted loads without names
WIDTH, HEIGHT = 720, 220  # of the plot, without its labels
_BAR_WIDTH = 520


class Bar(NamedTuple):
    label: str
    text: str
    start: float
    length: float
    before: tuple[float, float] | None


class Bars(NamedTuple):
    bars: list[Bar]
    zero: float


class Curves(NamedTuple):
    after: str  # SVG paths
    before: str | None
    ticks: list[tuple[float, str]]
    members: str


class _Scale:
    """From exact numbers of any size to pixels. The range always holds 0."""

    def __init__(self, values: Sequence[Number], pixels: int) -> None:
        self.low, self.high = min([0, *values]), max([0, *values])
        self._factor = Fraction(pixels) / (self.high - self.low or 1)

    def __call__(self, value: Number) -> float:
        return round(float((value - self.low) * self._factor), 1)

    def span(self, value: Number) -> tuple[float, float]:
        return min(self(0), self(value)), round(abs(self(value) - self(0)), 1)

    def ticks(self) -> list[Number]:
        """A few round numbers in the range."""
        extent = Fraction(self.high - self.low or 1)
        power = Fraction(10) ** math.floor(math.log10(extent.numerator) - math.log10(extent.denominator) - 0.7)
        step = next(power * factor for factor in (1, 2, 5, 10, 20) if extent <= 6 * power * factor)
        step = max(step, Fraction(1)) if extent.denominator == 1 else step
        return [step * i for i in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]


def chart(after: Mapping[Hashable, Number], before: Mapping[Hashable, Number] | None) -> Bars | Curves:
    members = list({**after, **before} if before else after)
    if len(members) <= NAMED_BARS:
        return _bars(members, after, before)
    series = [sorted(loads.values(), reverse=True) for loads in (after, before) if loads]
    scale = _Scale([loads[end] for loads in series for end in (0, -1)], HEIGHT)
    count = max(map(len, series))
    paths = [_steps(loads, count, scale) for loads in series]
    ticks = [(HEIGHT - scale(tick), figure(tick)) for tick in scale.ticks()]
    return Curves(paths[0] + f"V{HEIGHT - scale(0)}H0Z", paths[1] if paths[1:] else None, ticks, f"{count:,}")


def _bars(members: list[Hashable], after: Mapping[Hashable, Number], before: Mapping[Hashable, Number] | None) -> Bars:
    scale = _Scale([*after.values(), *(before or {}).values()], _BAR_WIDTH)
    bars = []
    for member in sorted(members, key=lambda member: -after.get(member, 0)):
        load, label = after.get(member, 0), shown(member)
        old = None if before is None else before.get(member, 0)
        text = figure(load) + ("" if old is None or old == load else f" (was {figure(old)})")
        label = label if len(label) <= 24 else label[:23] + "…"
        bars.append(Bar(label, text, *scale.span(load), None if old is None else scale.span(old)))
    return Bars(bars, scale(0))


def _steps(loads: Sequence[Number], count: int, scale: _Scale) -> str:
    """The falling outline of sorted loads. Each pixel shows the largest load under it, so no peak is lost."""
    path: list[str] = []
    level = None
    firsts = sorted({pixel * count // WIDTH for pixel in range(WIDTH)})
    for first in firsts:
        if first < len(loads) and loads[first] != level:
            level = loads[first]
            y = round(HEIGHT - scale(level), 1)
            path.append(f"H{first * WIDTH / count:.1f}V{y}" if path else f"M0 {y}")
    return "".join(path) + f"H{len(loads) * WIDTH / count:.1f}"
