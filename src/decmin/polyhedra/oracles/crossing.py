"""Base polyhedra of intersecting and crossing supermodular functions.

Such a function is fully supermodular on the sets that hold one given element and miss another. That is enough for
exchange capacities, and `ExchangeOracle` derives the rest.
"""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from decmin.certify.polyhedra.rules import Crossing, Rules, crossing_families
from decmin.core.clock import checkpoint
from decmin.core.exact import SMALL, Number, exact_array, product, ratio
from decmin.errors import InfeasibleError
from decmin.polyhedra.oracles.exchange import ExchangeOracle, meet
from decmin.polyhedra.oracles.functions import FunctionOracle
from decmin.polyhedra.oracles.oracle import EMPTY, Maximum, Value, Vector, minus
from decmin.polyhedra.oracles.proofs import NoCommonPoint
from decmin.polyhedra.oracles.rings import SEARCHABLE, Closures, Subset, unsearchable

_ROOT = frozenset([0])


class _InfiniteError(Exception):
    """A search met an infinite value that nothing had announced."""


class WeakFunction(FunctionOracle):
    """An intersecting or crossing function. Its finite sets have no common structure, unless the user declares one.

    One finite set can hide among all the others, so a search that meets an infinite value must try every set. Once
    such searches have cost as much as reading the whole function, it is read into a table, which answers the rest.
    """

    _tried = 0
    _table: "_Table | None" = None

    def find_closures(self) -> Closures:
        return None

    def not_closed(self, subset: Subset) -> Exception:
        return super().not_closed(subset) if self.declared else _InfiniteError()

    def search(self, target: Vector, inside: Subset, free: Sequence[int]) -> Maximum:
        if self._table is not None:
            return self._table.maximize(target, inside, free)
        try:
            return super().search(target, inside, free)
        except _InfiniteError:
            if len(self.ground) - 2 > SEARCHABLE:  # a capacity leaves all but two elements free
                raise unsearchable(len(self.ground)) from None
        self._tried += 2 ** len(free)
        if 2 * self._tried <= 2 ** len(self.ground):
            return self.enumerate(target, inside, free)
        self._table = _Table(self)
        return self._table.maximize(target, inside, free)


class _Table:
    """`least` of every set, by its bit mask."""

    def __init__(self, oracle: FunctionOracle) -> None:
        half = len(oracle.ground) // 2
        fronts, backs = _all_subsets(oracle.ground[:half]), _all_subsets(oracle.ground[half:])
        values = [oracle.bound_from(front | back) for back in backs for front in fronts]
        if oracle.complemented:
            values.reverse()
        self.finite = np.array([value > -math.inf for value in values])
        self.values = exact_array(value if value > -math.inf else 0 for value in values)

    def maximize(self, target: Vector, inside: Subset, free: Sequence[int]) -> Maximum:
        checkpoint()
        scale = math.lcm(*(target[s].denominator for s in free))
        whole = {s: int(target[s] * scale) for s in free}
        masks = np.array([sum(1 << s for s in inside)])
        prices = np.zeros(1, np.int64 if sum(map(abs, whole.values())) <= SMALL else object)
        for s, price in whole.items():
            masks = np.concatenate([masks, masks + (1 << s)])
            prices = np.concatenate([prices, prices + price])
        finite = self.finite[masks]
        if not finite.any():
            return Maximum(-math.inf, inside, free)
        masks = masks[finite]
        gains = product(self.values[masks], scale) - prices[finite]
        best = int(gains.argmax())
        subset = inside.union(s for s in free if masks[best] >> s & 1)
        return Maximum(ratio(gains.item(best), scale), subset, free)


def _all_subsets(labels: Sequence[Hashable]) -> list[frozenset[Hashable]]:
    """In the order of their bit masks."""
    subsets: list[frozenset[Hashable]] = [frozenset()]
    for label in labels:
        subsets += [subset | {label} for subset in subsets]
    return subsets


class CrossingOracle(ExchangeOracle):
    """The points that meet the function's bounds on the sets that hold all of `held` and none of `missed`."""

    def __init__(self, bounds: WeakFunction, held: Subset = EMPTY, missed: Subset = EMPTY) -> None:
        super().__init__(bounds.ground, [bounds])
        self.bounds = bounds
        self.held = held
        self.missed = missed
        self._member: list[int] = []

    def validate(self) -> None:
        """The sets without the first element are met greedily, and so are those with it. Then the two points meet."""
        count, total = len(self.ground), self.bounds.least(self.everything)
        low = [(total + s) // count for s in range(count)]
        for s in range(1, count):
            low[s] = max(low[s], self.bounds.maximize(low, EMPTY | {s}, range(1, s)).value)
        high = low.copy()
        for s in range(1, count):
            best = self.bounds.maximize(high, _ROOT.union(range(s + 1, count)), range(1, s))
            high[s] = min(high[s], minus(total - sum(high[1:s]), best.value))
        if count:
            low[0] += total - sum(low)
            high[0] += total - sum(high)
        halves = CrossingOracle(self.bounds, missed=_ROOT), CrossingOracle(self.bounds, held=_ROOT)
        if (subset := meet(*halves, low, high)) is not None:
            need, room = (sum(point[s] for s in subset) for point in (low, high))
            raise InfeasibleError(
                f"the set is empty: the bounds give {self.named(subset)} at least {need}, and leave it at most {room}",
                self.labels(subset),
                NoCommonPoint(halves, (low, high), subset),
            )
        self._member = low

    def member(self) -> list[int]:
        return self._member.copy()

    def bottleneck(self, point: Sequence[Number], up: int, down: int) -> tuple[Value, Subset]:
        if up in self.held or down in self.missed:
            return math.inf, self.everything - {up}
        inside = self.held | {down}
        best = self.bounds.maximize(point, inside, sorted(self.everything - inside - self.missed - {up}))
        return minus(sum(point[s] for s in inside), best.value), best.subset

    def rules(self) -> Rules:
        return Crossing(self.bounds.as_function(), self.held, self.missed)

    def prove(self, point: Sequence[Number], tight: Sequence[Subset]) -> dict[str, Any]:
        walls: list[Subset] = []
        for subset in tight:
            for down in sorted(subset):
                others = set(self.everything - subset).intersection(*(wall for wall in walls if down in wall))
                while others:
                    room, wall = self.bottleneck(point, min(others), down)
                    walls.append(wall)
                    others &= wall if room == 0 else EMPTY
        families = crossing_families(len(self.ground), self.held, self.missed)
        bounds = [self.bounds.bound(point, inside, free) for inside, free in families]
        return {"bounds": bounds, "walls": [sorted(wall) for wall in walls]}
