"""The geometry of the charts. The template draws them as SVG whose text keeps its size at any width."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from decmin.core.exact import Number
from decmin.core.words import shown
from decmin.report.facts import figure

NAMED_BARS = 40  # beyond so many members, a chart shows their sorted values without names
WIDTH, HEIGHT = 720, 180  # of the plot of such a curve
_BAR_ROOM = 52  # percent of the chart's width
_CHARACTER = 2.3  # the same, on a phone
_LONGEST_LABEL = 16


class Item(NamedTuple):
    """What a chart shows of one member."""

    label: object
    value: Number
    past: Number = 0  # the part of the value that is earlier work
    before: Number | None = None  # its value in the previous answer
    bound: Number | None = None


class Span(NamedTuple):
    start: float
    length: float


class Bar(NamedTuple):
    """Positions are percentages of the chart's width, from where the bars begin."""

    label: str
    text: str
    value: Span
    past: Span | None
    before: Span | None
    bound: float | None
    end: float  # where the text goes


class Bars(NamedTuple):
    bars: list[Bar]
    zero: float


class Curves(NamedTuple):
    after: str  # SVG paths
    past: str | None
    before: str | None
    bound: float | None  # a height
    ticks: list[tuple[float, str]]
    members: str


class _Scale:
    """From exact numbers of any size to lengths. The range always holds 0."""

    def __init__(self, values: Sequence[Number | None], length: int) -> None:
        known = [0, *(value for value in values if value is not None)]
        self.low, self.high = min(known), max(known)
        self._factor = Fraction(length) / (self.high - self.low or 1)

    def __call__(self, value: Number) -> float:
        return round(float((value - self.low) * self._factor), 1)

    def span(self, value: Number) -> Span:
        return Span(min(self(0), self(value)), round(abs(self(value) - self(0)), 1))

    def ticks(self) -> list[Number]:
        """A few round numbers in the range."""
        extent = Fraction(self.high - self.low or 1)
        power = Fraction(10) ** math.floor(math.log10(extent.numerator) - math.log10(extent.denominator) - 0.7)
        step = next(power * factor for factor in (1, 2, 5, 10, 20) if extent <= 6 * power * factor)
        step = max(step, Fraction(1)) if extent.denominator == 1 else step
        return [step * i for i in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]


def bars(items: Sequence[Item]) -> Bars:
    """A named bar for each item, in their order."""
    drawn = [value for item in items for value in (item.value, item.past, item.before, item.bound)]
    scale = _Scale(drawn, _BAR_ROOM)
    return Bars([_bar(item, scale) for item in items], scale(0))


def _bar(item: Item, scale: _Scale) -> Bar:
    label, text = shown(item.label), figure(item.value)
    if item.before not in (None, item.value):
        text += f" (was {figure(item.before or 0)})"
    end = scale(max(0, item.value))
    if item.bound is not None and 0 < scale(item.bound) - end < _CHARACTER * (len(text) + 1):
        end = scale(item.bound)  # the mark would cross the text
    return Bar(
        label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "\N{HORIZONTAL ELLIPSIS}",
        text,
        scale.span(item.value),
        scale.span(item.past) if item.past else None,
        None if item.before is None else scale.span(item.before),
        None if item.bound is None else scale(item.bound),
        end,
    )


def curves(
    values: Sequence[Number], past: Sequence[Number] = (), before: Sequence[Number] = (), bound: Number | None = None
) -> Curves:
    """The members side by side. `values` and `before` each fall, and `past` is in the order of `values`."""
    scale = _Scale([values[0], values[-1], max(past, default=0), *before[:1], *before[-1:], bound], HEIGHT)
    count, floor = max(len(values), len(before)), f"V{HEIGHT - scale(0)}H0Z"
    return Curves(
        _steps(values, count, scale) + floor,
        _steps(past, count, scale) + floor if any(past) else None,
        _steps(before, count, scale) if before else None,
        None if bound is None else round(HEIGHT - scale(bound), 1),
        [(round(HEIGHT - scale(tick), 1), figure(tick)) for tick in scale.ticks()],
        f"{count:,}",
    )


def _steps(values: Sequence[Number], count: int, scale: _Scale) -> str:
    """An outline in which each pixel shows the first value under it, so that no peak of a falling one is lost."""
    path: list[str] = []
    level = None
    for first in sorted({pixel * count // WIDTH for pixel in range(WIDTH)}):
        if first < len(values) and values[first] != level:
            level = values[first]
            y = round(HEIGHT - scale(level), 1)
            path.append(f"H{first * WIDTH / count:.1f}V{y}" if path else f"M0 {y}")
    return "".join(path) + f"H{len(values) * WIDTH / count:.1f}"
