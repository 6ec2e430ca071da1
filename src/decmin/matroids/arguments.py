"""Options that give one number for each element or group."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from decmin._words import listed, shown
from decmin.errors import InputError
from decmin.tables.numbers import parse_number


def each_number(
    given: Any, name: str, keys: Sequence[Hashable], default: int | None, *, whole: bool = True, side: int = 0
) -> dict[Hashable, Any]:
    """A mapping, or one number for all, as an exact number for every key.

    A key that is left out gets `default`. So does the infinity of a bound's own `side`: 1 for upper, -1 for lower.
    """

    def exact(cell: Any, place: str) -> Any:
        try:
            value = parse_number(cell)
        except ValueError as error:
            raise InputError(f"{place}: {error}") from None
        if cell is None or (side and value == side * math.inf):
            return default
        if value is None or isinstance(value, float) or (whole and not isinstance(value, int)):
            raise InputError(f"{place}: {shown(cell)} is not a {'whole' if whole else 'finite'} number")
        return value

    if not hasattr(given, "items"):
        return dict.fromkeys(keys, exact(given, name))
    values = dict.fromkeys(keys, default)
    if strangers := [key for key, _ in given.items() if key not in values]:
        raise InputError(f"{name} names {listed(strangers)}, which the problem does not have")
    return values | {key: exact(cell, f"{name} of {shown(key)}") for key, cell in given.items()}


def as_groups(groups: Any) -> Mapping[Hashable, Hashable]:
    """A copy of a mapping from elements to their groups."""
    try:
        copy = dict(groups.items())
        set(copy.values())
    except (AttributeError, TypeError):
        raise InputError("groups must map each element to the hashable label of its group") from None
    return copy


def whole_costs(
    given: Sequence[Any], grounds: Sequence[Sequence[Hashable]], ground: Sequence[Hashable]
) -> tuple[list[dict[Hashable, int]], int]:
    """One cost option for each of the `grounds`, which lie within `ground`, as whole multiples of one fraction."""
    costs = [each_number(cost, "cost", ground, 0, whole=False) for cost in given]
    denominator = math.lcm(*{value.denominator for cost in costs for value in cost.values()})
    pairs = zip(costs, grounds, strict=True)
    return [{element: int(cost[element] * denominator) for element in own} for cost, own in pairs], denominator
