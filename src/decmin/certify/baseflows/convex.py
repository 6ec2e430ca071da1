"""Costs that are given by functions: convex curves on arcs, and functions of the supplies.

Over the rationals they are linear between whole numbers. So a step of the `common_unit` of some numbers, from any of
them, meets no bend.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias

from decmin.core.exact import Number, ratio, simplest
from decmin.model.goals import Cost, Fair

Value: TypeAlias = Any  # an exact number, or a float infinity
Curve: TypeAlias = Callable[[Number], Number]
PointFunction: TypeAlias = Callable[[tuple[Any, ...]], Value]

HORIZON = 2**64  # a function is followed to this multiple of the problem's largest number


class PricedNodes(Protocol):
    """Some nodes, and perhaps a cost of their supplies."""

    @property
    def places(self) -> Sequence[int]: ...

    @property
    def function(self) -> PointFunction | None: ...


@dataclass(frozen=True)
class Convex:
    """Minimize a linear cost on the closed network, plus convex curves on some arcs, plus the boundary's functions."""

    name: str
    slopes: Sequence[Number]
    curves: Mapping[int, Curve]

    def arc_cost(self, arc: int, flow: Number) -> Number:
        linear = self.slopes[arc] * flow
        return linear + self.curves[arc](flow) if arc in self.curves else linear

    def total(self, flow: Sequence[Number], supplies: Sequence[Number], parts: Sequence[PricedNodes]) -> Number:
        cost = sum(self.arc_cost(arc, value) for arc, value in enumerate(flow))
        for part in parts:
            if part.function is not None:
                cost += part.function(tuple(supplies[node] for node in part.places))
        return simplest(cost)

    def flat_end(self, arc: int, flow: Number, gain: Number, sign: int, bound: Value) -> Value:
        """How far toward a bound the arc's cost, plus `gain` for each unit, stays at its minimum."""
        here = self.arc_cost(arc, flow)
        limit = HORIZON * (1 + max(flow, -flow)) if isinstance(bound, float) else sign * (bound - flow)

        def is_flat(step: Number) -> bool:
            return self.arc_cost(arc, flow + sign * step) + sign * step * gain <= here

        step = longest_step(is_flat, limit, common_unit([flow, limit]))
        return bound if step == limit else simplest(flow + sign * step)


BaseGoal: TypeAlias = Fair | Cost | Convex


def common_unit(values: Iterable[Value]) -> Number:
    """The largest number of which 1 and all the finite values are whole multiples."""
    return ratio(1, math.lcm(*(value.denominator for value in values if not isinstance(value, float))))


def longest_step(passes: Callable[[Number], bool], limit: Number, unit: Number) -> Number:
    """The largest multiple of `unit`, up to `limit`, that passes a test which all shorter steps pass too."""
    most = limit // unit
    low, high = 0, 1
    while high <= most and passes(high * unit):
        low, high = high, 2 * high
    high = min(high, most + 1)
    while high - low > 1:
        middle = (low + high) // 2
        if passes(middle * unit):
            low = middle
        else:
            high = middle
    return simplest(low * unit)


def exchanged(point: Sequence[Any], down: int, up: int, amount: Number = 1) -> tuple[Any, ...]:
    """The point with an amount moved from one entry to another."""
    moved = list(point)
    moved[down] -= amount
    moved[up] += amount
    return tuple(moved)
