"""A user's ground set, and vectors and subsets of it, as positions and exact numbers.

Matroids, polyhedra and the solvers built on them read their arguments here.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from decmin.core.clock import checkpoint
from decmin.core.exact import Number, simplest
from decmin.core.words import shown
from decmin.errors import InputError
from decmin.tables.numbers import parse_number

Numbers: TypeAlias = Mapping[Any, Any] | Sequence[Any] | Number | float
"""A mapping from elements, a sequence in the order of the ground set, or one number for all."""

Cost: TypeAlias = Callable[[int], Any]
ConvexCosts: TypeAlias = Cost | Mapping[Any, Cost | None] | Sequence[Cost | None]
"""One function of a whole number for all, or a mapping or a list of them, with None for no cost."""

Index: TypeAlias = Mapping[Hashable, int]

GROUND, GROUPS = "the ground set", "the set of groups"

_SIMPLE = 10**4  # the largest denominator of a simple fraction
_LARGEST_SIMPLE = 10**6  # the magnitude up to which floats tell such fractions apart
_NOISE = Fraction(1, 10**9)


@dataclass(frozen=True)
class ExactFunction:
    """A user's cost function, with its values checked. It pickles if the function does.

    Rounding can break convexity, so a float that is plainly a simple fraction, such as 7 / 3, is read as that. Other
    floats are rounded as costs are.
    """

    function: Callable[[Any], Any]
    name: str
    may_be_infinite: bool = False

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"{self.name} is {shown(repr(self.function))}; give a function")

    def __call__(self, argument: Any) -> Any:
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


def positions(ground: Iterable[Hashable]) -> dict[Hashable, int]:
    """Each element's position, after checking that they are distinct."""
    index: dict[Hashable, int] = {}
    try:
        for label in ground:
            if label in index:
                raise InputError(f"the ground set lists {label!r} twice")
            index[label] = len(index)
    except TypeError as error:
        raise InputError(f"the ground set must be a collection of hashable labels ({error})") from None
    return index


def position(index: Index, label: Hashable, name: str, among: str = GROUND) -> int:
    try:
        return index[label]
    except (KeyError, TypeError):
        raise InputError(f"{name} names {label!r}, which is not in {among}") from None


def as_collection(given: Any, name: str, of: str) -> Iterable[Any]:
    if not isinstance(given, Iterable):
        raise InputError(f"{name} is {shown(repr(given))}; give a collection of {of}")
    return given


def as_subset(index: Index, labels: Iterable[Hashable], name: str) -> frozenset[int]:
    return frozenset(position(index, label, name) for label in as_collection(labels, name, "elements"))


def as_groups(groups: Any) -> Mapping[Hashable, Hashable]:
    """A copy of a mapping from elements to their groups."""
    try:
        copy = dict(groups.items())
        set(copy.values())
    except (AttributeError, TypeError):
        raise InputError("groups must map each element to the hashable label of its group") from None
    return copy


def as_number(cell: Any, name: str, default: Number | float | None, whole: bool) -> Any:
    """An exact number. None stands for `default`, which is also the only infinity allowed."""
    try:
        value = default if cell is None else parse_number(cell)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    if value is None:
        raise InputError(f"{name} is {'missing' if cell is None else 'not a number'}")
    if value in (math.inf, -math.inf) and value == default:
        return value
    if isinstance(value, float) or (whole and value.denominator != 1):
        raise InputError(f"{name} is {cell}; give a finite{' whole' if whole else ''} number")
    return value


def as_vector(
    index: Index, given: Any, name: str, default: Number | float | None, *, whole: bool = False, among: str = GROUND
) -> list[Any]:
    """`as_number` of each element's entry in some `Numbers`."""
    cells: list[Any] = [None] * len(index)
    if hasattr(given, "items"):
        for label, cell in given.items():
            cells[position(index, label, name, among)] = cell
    elif isinstance(given, list | tuple | range) or (isinstance(given, np.ndarray) and given.ndim == 1):
        if len(given) != len(index):
            raise InputError(f"{name} has {len(given)} entries, and {among} has {len(index)}")
        cells = list(given)
    else:
        cells = [given] * len(index)
    return [as_number(cell, f"{name} of {label!r}", default, whole) for label, cell in zip(index, cells, strict=True)]


def as_sizes(index: Index, given: Any, among: str = GROUND) -> list[Number]:
    values = as_vector(index, given, "size", 1, among=among)
    for label, value in zip(index, values, strict=True):
        if value <= 0:
            raise InputError(f"size of {label!r} is {value}; a size must be positive")
    return values


def as_bounds(index: Index, lower: Any, upper: Any, among: str = GROUND) -> tuple[list[Any], list[Any]]:
    """Whole bounds, with an infinity where there is none."""
    low = as_vector(index, lower, "lower", -math.inf, whole=True, among=among)
    high = as_vector(index, upper, "upper", math.inf, whole=True, among=among)
    for label, least, most in zip(index, low, high, strict=True):
        if least > most:
            raise InputError(f"lower of {label!r} is {least}, above its upper of {most}")
    return low, high


def as_curves(index: Index, given: Any) -> dict[int, ExactFunction]:
    """Some `ConvexCosts` as a function for each position that has one."""
    if given is None or callable(given):
        given = dict.fromkeys(index, given)
    elif not hasattr(given, "items"):
        if not isinstance(given, Iterable) or len(given := list(given)) != len(index):
            raise InputError(f"convex_cost must be a function, a mapping of functions, or a list of {len(index)}")
        given = dict(zip(index, given, strict=True))
    curves = {}
    for label, curve in given.items():
        place = position(index, label, "convex_cost")
        if curve is not None:
            curves[place] = ExactFunction(curve, f"convex_cost of {label!r}")
    return curves


def whole_costs(
    given: Sequence[Any], grounds: Sequence[Sequence[Hashable]], ground: Sequence[Hashable]
) -> tuple[list[dict[Hashable, int]], int]:
    """One cost option for each of the `grounds`, which lie within `ground`, as whole multiples of one fraction."""
    index = positions(ground)
    costs: dict[int, list[Number]] = {}
    for cost in given:
        checkpoint()
        if id(cost) not in costs:  # one option often serves many matroids
            costs[id(cost)] = as_vector(index, cost, "cost", 0)
    denominator = math.lcm(*{value.denominator for values in costs.values() for value in values})
    scaled = []
    for cost, own in zip(given, grounds, strict=True):
        checkpoint()
        scaled.append({element: int(costs[id(cost)][index[element]] * denominator) for element in own})
    return scaled, denominator
