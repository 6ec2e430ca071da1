"""What base polyhedra and generalized polymatroids have in common, and the intersection of two of them."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, Self

from decmin.core.clock import timed
from decmin.core.exact import Number, simplest
from decmin.errors import InfeasibleError, InputError
from decmin.polyhedra.oracles.functions import FunctionOracle
from decmin.polyhedra.oracles.linear import dearest_first, require_bounded
from decmin.polyhedra.oracles.operations import Affine, Box, Sum
from decmin.polyhedra.oracles.oracle import EMPTY, Oracle, Value, minus
from decmin.polyhedra.oracles.split import Evenness, split
from decmin.tables.vectors import Numbers, as_bounds, as_number, as_subset, as_vector, position, positions


class Hidden(Enum):
    """The extra, last element that turns a generalized polymatroid into a base polyhedron with total 0."""

    SLACK = "the outside"

    def __str__(self) -> str:
        return self.value


class Polyhedron:
    """A set of load vectors on `ground`.

    Vectors are given as mappings from elements, as sequences in the order of `ground`, or as one number for all.
    Making a set computes nothing: if it is empty, the first question about its members raises `InfeasibleError`.
    """

    ground: tuple[Hashable, ...]
    _hidden = 0  # the number of elements of the oracle that follow `ground`

    def __init__(self, oracle: Oracle) -> None:
        if not isinstance(oracle, Oracle):
            raise InputError(f"make a {type(self).__name__} with one of its from_... methods")
        self._oracle = oracle
        self.ground = oracle.ground[: len(oracle.ground) - self._hidden]
        self._index = positions(self.ground)

    def box(self, lower: Numbers | None = None, upper: Numbers | None = None) -> Self:
        """The members with `lower <= x <= upper`. An element that a mapping leaves out has no bound."""
        low, high = as_bounds(self._index, lower, upper)
        return type(self)(Box(self._oracle, low + [-math.inf] * self._hidden, high + [math.inf] * self._hidden))

    def translate(self, shift: Numbers) -> Self:
        """The members plus a whole vector."""
        return type(self)(Affine(self._oracle, 1, self._lifted(shift, "shift", 0, whole=True)))

    def __neg__(self) -> Self:
        return type(self)(Affine(self._oracle, -1, [0] * len(self._oracle.ground)))

    def __add__(self, other: "Polyhedron") -> Self:
        """The Minkowski sum, on the union of the two ground sets."""
        if not isinstance(other, Polyhedron) or other._hidden > self._hidden:
            return NotImplemented
        index = positions([*dict.fromkeys(self.ground + other.ground), *[Hidden.SLACK] * self._hidden])
        parts = [self._oracle, other._with_slack() if self._hidden else other._oracle]
        return type(self)(Sum(index, parts, [[index[label] for label in part.ground] for part in parts]))

    __radd__ = __add__

    def __and__(self, other: "Polyhedron") -> "Intersection":
        return Intersection(self, other) if isinstance(other, Polyhedron) else NotImplemented

    def direct_sum(self, other: "Polyhedron") -> "Polyhedron":
        """The pairs of a member of each set, whose ground sets must be disjoint."""
        if not isinstance(other, Polyhedron):
            raise InputError(f"expected a BasePolyhedron or a GeneralizedPolymatroid, not {other!r}")
        if shared := [label for label in other.ground if label in self._index]:
            raise InputError(f"a direct sum needs disjoint ground sets, and both hold {shared[0]!r}")
        return self + other

    @timed
    def is_empty(self, *, time_limit: float | None = None) -> bool:
        try:
            self._oracle.prepare()
        except InfeasibleError:
            return True
        return False

    @timed
    def member(self, *, time_limit: float | None = None) -> dict[Hashable, int]:
        """Some whole point of the set."""
        self._oracle.prepare()
        return self._labelled(self._oracle.member())

    @timed
    def contains(self, point: Numbers, *, time_limit: float | None = None) -> bool:
        """Whether a whole or fractional point is a member; also `point in polyhedron`. It takes one minimization."""
        return self._contains(self._lifted(point, "point", None))

    def __contains__(self, point: Numbers) -> bool:
        return self.contains(point)

    @timed
    def least(self, subset: Iterable[Hashable], *, time_limit: float | None = None) -> Value:
        """The smallest total that a member gives the subset, or `-inf`: the set's one fully supermodular function."""
        members = as_subset(self._index, subset, "subset")
        self._oracle.prepare()
        return self._oracle.least(members)

    @timed
    def most(self, subset: Iterable[Hashable], *, time_limit: float | None = None) -> Value:
        """The largest total that a member gives the subset, or `inf`: the set's one fully submodular function."""
        self._oracle.prepare()
        everything = self._oracle.everything
        others = everything - as_subset(self._index, subset, "subset")
        return minus(self._oracle.least(everything), self._oracle.least(others))

    @timed
    def exchange_capacity(
        self, point: Numbers, up: Hashable, down: Hashable, *, time_limit: float | None = None
    ) -> Value:
        """The most load that can move from `down` to `up` at a member without leaving the set. It may be `inf`."""
        loads = self._at(point)
        taker, giver = position(self._index, up, "up"), position(self._index, down, "down")
        return math.inf if taker == giver else self._oracle.capacity(loads, taker, giver)

    @timed
    def cheapest(self, cost: Numbers, *, time_limit: float | None = None) -> dict[Hashable, int]:
        """A whole member of least cost, by the greedy algorithm. Raises `UnboundedError` if there is none."""
        costs = self._costs(cost, "cost")
        self._oracle.prepare()
        blocks = dearest_first(costs, self._oracle.everything)
        require_bounded(self._oracle, blocks, (), Evenness(costs=costs))
        return self._labelled(split(self._oracle, blocks, Evenness()).point)

    @timed
    def linear_extension(self, weights: Numbers, *, time_limit: float | None = None) -> Value:
        """The Lovasz extension of `least`: the smallest weighted sum of any member, or `-inf`."""
        costs = self._costs(weights, "weight")
        self._oracle.prepare()
        subset, before, value = EMPTY, 0, 0
        for block in dearest_first(costs, self._oracle.everything):
            if (total := self._oracle.least(subset := subset.union(block))) == -math.inf:
                return total
            value, before = value + costs[block[0]] * (total - before), total
        return simplest(value)

    @timed
    def check(self, *, trials: int = 2000, time_limit: float | None = None) -> bool:
        """Test the functions behind this set, and raise `InputError` with two sets that break their inequality.

        Up to 11 elements every pair of sets is tested, and the result is True. Beyond that, `trials` seeded random
        pairs are tested, and False says that a violation may have been missed.
        """
        complete, stack, seen = True, [self._oracle], set()
        trials = as_number(trials, "trials", None, whole=True)
        while stack:
            if (oracle := stack.pop()) not in seen:
                seen.add(oracle)
                stack.extend(oracle.parts)
                complete &= oracle.check(trials) if isinstance(oracle, FunctionOracle) else True
        return complete

    def __repr__(self) -> str:
        return f"<{type(self).__name__} on {len(self.ground)} elements>"

    def _with_slack(self) -> Oracle:
        """The oracle of this set as a generalized polymatroid."""
        if self._hidden:
            return self._oracle
        self._oracle.prepare()
        count, total = len(self.ground), self._oracle.least(self._oracle.everything)
        return Affine(Sum([*self.ground, Hidden.SLACK], [self._oracle], [range(count)]), 1, [0] * count + [-total])

    def _lifted(self, given: Numbers, name: str, default: Value, *, whole: bool = False) -> list[Any]:
        values = as_vector(self._index, given, name, default, whole=whole)
        return values + [simplest(-sum(values))] * self._hidden

    def _costs(self, given: Numbers | None, name: str) -> list[Number]:
        return as_vector(self._index, given, name, 0) + [0] * self._hidden

    def _labelled(self, values: Iterable[Any]) -> dict[Hashable, Any]:
        return dict(zip(self.ground, values, strict=False))

    def _contains(self, loads: Sequence[Number]) -> bool:
        oracle = self._oracle
        try:
            oracle.prepare()
        except InfeasibleError:
            return False
        if sum(loads) != oracle.least(oracle.everything):
            return False
        return bool(oracle.maximize(loads, EMPTY, range(len(loads))).value <= 0)

    def _at(self, point: Numbers) -> list[Number]:
        loads = self._lifted(point, "point", None)
        self._oracle.prepare()
        if not self._contains(loads):
            raise InputError("the point is not a member of the set")
        return loads


@dataclass(frozen=True)
class Intersection:
    """The common members of two base polyhedra or generalized polymatroids on one ground set: `first & second`."""

    first: Polyhedron
    second: Polyhedron

    def __post_init__(self) -> None:
        if lone := set(self.first.ground) ^ set(self.second.ground):
            raise InputError(f"an intersection needs one ground set, and only one side has {min(lone, key=repr)!r}")

    @property
    def ground(self) -> tuple[Hashable, ...]:
        return self.first.ground

    def __contains__(self, point: Numbers) -> bool:
        loads = self.first._labelled(self.first._lifted(point, "point", None))
        return loads in self.first and loads in self.second

    def box(self, lower: Numbers | None = None, upper: Numbers | None = None) -> "Intersection":
        """The common members with `lower <= x <= upper`."""
        return Intersection(self.first.box(lower, upper), self.second)
