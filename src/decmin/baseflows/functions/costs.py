"""A user's cost functions, with their values made exact. These are classes, so that they pickle if the user's do."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from decmin.certify.baseflows.convex import Curve, Value
from decmin.core.clock import checkpoint
from decmin.core.exact import Number, simplest
from decmin.core.words import shown
from decmin.errors import InputError
from decmin.tables.numbers import parse_number
from decmin.tables.types import NumberLike

LoadCost: TypeAlias = Callable[[int], NumberLike]
ConvexCost: TypeAlias = LoadCost | Mapping[Any, LoadCost | None] | Sequence[LoadCost | None]
"""A convex function of a whole number for all rows or elements, or a mapping or a list with None for no cost."""

_SIMPLE = 10**4  # the largest denominator of a simple fraction
_LARGEST_SIMPLE = 10**6  # the magnitude up to which floats tell such fractions apart
_NOISE = Fraction(1, 10**9)


@dataclass(frozen=True)
class ExactFunction:
    """A function whose values are checked.

    Rounding can break convexity, so a float that is plainly a simple fraction, such as 7 / 3, is read as that. Other
    floats are rounded as costs are.
    """

    function: Callable[[Any], Any]
    name: str
    may_be_infinite: bool = False

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"{self.name} is {shown(repr(self.function))}; give a function")

    def __call__(self, argument: Any) -> Value:
        given = self.function(argument)
        if type(given) is int:
            return given
        if isinstance(given, float) and 0 < abs(given) < _LARGEST_SIMPLE:
            near = Fraction(given).limit_denominator(_SIMPLE)
            if near and abs(near - Fraction(given)) < _NOISE:
                return simplest(near)
        try:
            value = parse_number(given)
        except ValueError:
            value = None
        if value is None or (isinstance(value, float) and not (self.may_be_infinite and value == math.inf)):
            wanted = "a number, or inf" if self.may_be_infinite else "a finite number"
            raise InputError(f"{self.name} is {shown(repr(given))} at {shown(argument)}; give {wanted}")
        return value


@dataclass(frozen=True)
class Polyline:
    """A function of whole numbers, joined by straight lines."""

    function: ExactFunction

    def __call__(self, load: Number) -> Number:
        below = math.floor(load)
        value: Number = self.function(below)
        if load == below:
            return value
        rise: Number = self.function(below + 1) - value
        return value + (load - below) * rise


@dataclass(frozen=True)
class Separable:
    """A constant, plus a slope and perhaps a curve for each entry. A curve is not asked beyond its entry's `limits`."""

    constant: Number
    slopes: Sequence[Number]
    curves: Mapping[int, Curve] = field(default_factory=dict)
    limits: Sequence[tuple[Value, Value]] = ()

    def __call__(self, point: tuple[Number, ...]) -> Value:
        total = self.constant + sum(slope * load for slope, load in zip(self.slopes, point, strict=True) if slope)
        for s, curve in self.curves.items():
            least, most = self.limits[s]
            if not least <= point[s] <= most:
                return math.inf
            total += curve(point[s])
        return total


def clearly_exceeds(left: Number, right: Number) -> bool:
    """Whether one sum of values is above another by more than rounded floats could explain. Only for spot checks."""
    return left > right + Fraction(1, 10**4) + abs(Fraction(right)) / 10**12


def _require_convex(curve: ExactFunction, lower: Value, upper: Value) -> None:
    """Test a curve at a few places between two bounds, to catch one that bends the wrong way."""
    near = math.floor(min(max(0, lower), upper))
    for x in {near + step for step in (-8, -1, 0, 1, 2, 8)}:
        if lower < x < upper and clearly_exceeds(2 * curve(x), curve(x - 1) + curve(x + 1)):
            raise InputError(
                f"{curve.name} is not convex: at {x} it lies above the mean of its values at {x - 1} and {x + 1}"
            )


def read_curves(
    given: ConvexCost | None, labels: Iterable[Hashable], lower: Sequence[Value], upper: Sequence[Value]
) -> dict[int, Curve]:
    """A `convex_cost` as a function for each position that has one. Each is tested between its bounds."""
    places = {label: place for place, label in enumerate(labels)}
    curves: dict[int, Curve] = {}
    for label, function in _by_label(given, places).items():
        if function is not None:
            checkpoint()
            place = places[label]
            exact = ExactFunction(function, f"convex_cost of {label!r}")
            _require_convex(exact, lower[place], upper[place])
            curves[place] = Polyline(exact)
    return curves


def _by_label(given: Any, places: Mapping[Hashable, int]) -> dict[Hashable, Any]:
    if given is None or callable(given):
        return dict.fromkeys(places, given)
    if hasattr(given, "items"):
        functions = dict(given.items())
        if unknown := [label for label in functions if label not in places]:
            raise InputError(f"convex_cost names {unknown[0]!r}, which does not exist")
        return functions
    in_order = list(given) if isinstance(given, Iterable) else None
    if in_order is None or len(in_order) != len(places):
        raise InputError(f"convex_cost must be a function, a mapping of functions, or a list of {len(places)}")
    return dict(zip(places, in_order, strict=True))
