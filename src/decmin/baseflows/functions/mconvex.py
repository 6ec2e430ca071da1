"""M-convex functions: how to make them, test them and minimize them."""

import math
import operator
import random
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, permutations
from typing import Any, NamedTuple

import numpy as np

from decmin.baseflows.engine.boundary import with_checkpoints
from decmin.baseflows.engine.costs import Exact, Separable, curves, exceeds
from decmin.baseflows.engine.solver import Answer, BaseFlow, Certified, Convex, Part, solve
from decmin.baseflows.functions.induced import BasisCost, NetworkCost
from decmin.certify.baseflows import exchanged
from decmin.core.clock import ProgressCallback, checkpoint, timed
from decmin.core.exact import Number, constant, simplest
from decmin.core.words import shown
from decmin.errors import InputError
from decmin.model.network import Box, Network
from decmin.polyhedra import BasePolyhedron
from decmin.polyhedra.oracles.oracle import Value
from decmin.polyhedra.sets.bases import base_polyhedron, oracle_of
from decmin.results.frozen import FrozenDict
from decmin.tables.vectors import Numbers, as_collection, as_number, as_vector, positions

_Point = tuple[int, ...]
_NEAREST = 100  # points around the start, among which every pair is tested
_SPOT_CHECKS = 24  # pairs, tested before solving


class Counterexample(NamedTuple):
    """`first` has more of `element` than `second`, but no exchange of a unit of it keeps their total cost as low."""

    first: _Point
    second: _Point
    element: Hashable


@dataclass(frozen=True)
class Minimizer(Certified):
    """A `point` where a function, or a sum of two, takes its least `value`.

    The point also minimizes the first function minus its worth at `prices`, and the second plus that worth. Prices are
    whole if the functions' values are, and 0 for a single function.
    """

    point: Mapping[Hashable, int]
    value: Number
    prices: Mapping[Hashable, Number]
    _answer: Answer = field(repr=False, compare=False)


class MConvexFunction:
    """A convex cost of whole vectors with a fixed total, which need not be separable.

    `f` maps a tuple in the order of `ground` to a number or `math.inf`, and is finite at `start`. It is asked only
    about vectors with the total of `start`. It must have the *exchange property*: if `x[u] > y[u]` at two finite
    points, there is a `v` with `x[v] < y[v]` such that moving a unit from `u` to `v` in `x`, and back in `y`, does
    not raise `f(x) + f(y)`. Floats are rounded, which can break that, so prefer ints and Fractions.

    Reference: Murota, "Submodular flow problem with a nonseparable cost function", Section 2, with the sign reversed.

    Examples
    --------
    >>> cost = MConvexFunction("abc", lambda x: (x[0] + x[1]) ** 2 + x[1] ** 2 + 2 * x[2] ** 2, (300, 0, 0))
    >>> best = cost.minimize()
    >>> best.point, best.value, best.verify()
    ({'a': 200, 'b': 0, 'c': 100}, 60000, True)
    """

    ground: tuple[Hashable, ...]
    start: _Point

    def __init__(self, ground: Iterable[Hashable], f: Callable[[_Point], Any], start: Numbers) -> None:
        self._index = positions(ground)
        self.ground = tuple(self._index)
        self.start = self._point(start, "start")
        self._function = Exact(f, "the function", may_be_infinite=True)
        self._domain: BasePolyhedron | None = None  # if there is one, the function ignores it, and is finite on it
        if self._function(self.start) == math.inf:
            raise InputError(f"the function is infinite at its start {self.start}; give a point where it is finite")

    @staticmethod
    def affine(polyhedron: BasePolyhedron, cost: Numbers, constant: Number | float = 0) -> "MConvexFunction":
        """A constant plus a price for each unit, on the members of a base polyhedron (Example 2.1)."""
        slopes = as_vector(positions(base_polyhedron(polyhedron).ground), cost, "cost", 0)
        return _on(polyhedron, Separable(as_number(constant, "constant", 0, False), slopes, {}))

    @staticmethod
    def separable(polyhedron: BasePolyhedron, convex_cost: Any) -> "MConvexFunction":
        """A sum of convex functions of single loads, on the members of a base polyhedron (Example 2.2).

        `convex_cost` is one function for all elements, or a mapping or a list of them, finite on all whole numbers.
        """
        index = positions(base_polyhedron(polyhedron).ground)
        return _on(polyhedron, Separable(0, [0] * len(index), curves(convex_cost, index, None)))

    @staticmethod
    def from_network(
        arcs: Any, terminals: Iterable[Hashable] | None = None, *, convex_cost: Any = None
    ) -> "MConvexFunction":
        """The least cost of a whole flow, as a function of the supplies of some nodes, by default all (Example 2.3).

        `arcs` and `convex_cost` are as for `decmin.flow`. Each value takes one minimum-cost flow.
        """
        cost = NetworkCost(arcs, terminals, convex_cost)
        return MConvexFunction(cost.ground, cost, cost.start())

    @staticmethod
    def from_matroid(matroid: Any, cost: Callable[[frozenset[Any]], Any]) -> "MConvexFunction":
        """A valuated matroid: the `cost` of each basis of a `decmin.matroids.Matroid`, on vectors of 0 and 1.

        A valuation is to be maximized, so give its negative.
        """
        if not all(hasattr(matroid, name) for name in ("ground", "basis", "is_basis")):
            raise InputError(f"{matroid!r} is not a decmin.matroids.Matroid")
        basis = set(matroid.basis())
        start = [int(label in basis) for label in matroid.ground]
        return MConvexFunction(matroid.ground, BasisCost(matroid, Exact(cost, "the cost")), start)

    def __call__(self, point: Numbers) -> Value:
        """The exact value at a whole point, or `inf`."""
        return self._value(self._point(point, "point"))

    def __contains__(self, point: Numbers) -> bool:
        """Whether the function is finite at a point."""
        return bool(self(point) != math.inf)

    def __repr__(self) -> str:
        return f"<MConvexFunction on {len(self.ground)} elements>"

    @timed
    def minimize(self, *, time_limit: float | None = None, progress: ProgressCallback | None = None) -> Minimizer:
        """Find the minimum by descent along exchanges, with steps that first grow and then shrink to 1.

        A point that no exchange of one unit improves is a minimizer (Theorem 2.3). Each size of step takes a few
        sweeps of n^2 calls. Raises `UnboundedError` if the function still falls at 2**64 times the start's size.
        """
        count, ends = len(self.ground), np.zeros(0, np.int32)
        network = Network(ends, ends, Box.repeated(0, 0, 0), constant(0, count), Box.repeated(None, None, count))
        goal = Convex("cost", [0] * count, {})
        answer = solve(BaseFlow(network, [self._part(range(count))], [goal]))
        if answer.status != "optimal":
            raise answer.runaway("the value", [(self.ground[s], sign) for s, sign in answer.circuit])
        point = FrozenDict(zip(self.ground, answer.supplies, strict=False))
        return Minimizer(point, answer.cost(goal), FrozenDict(dict.fromkeys(self.ground, 0)), answer)

    @timed
    def counterexample(
        self, points: Iterable[Numbers] = (), *, trials: int = 2000, time_limit: float | None = None
    ) -> Counterexample | None:
        """Look for two points that break the exchange property. None if there seem to be none.

        It tests all pairs among `points` and the 100 finite points that the fewest exchanges reach from them and from
        the start, which settles a small function. On a larger one it adds `trials` pairs from seeded random walks.
        """
        trials = as_number(trials, "trials", None, whole=True)
        value = cache(self._value)
        given = dict.fromkeys(
            [self.start, *(self._point(point, "point") for point in as_collection(points, "points", "vectors"))]
        )
        near = [point for point in given if value(point) != math.inf]
        for point in near:  # which grows
            for pair in permutations(range(len(point)), 2):
                if len(near) >= len(given) + _NEAREST:
                    break
                checkpoint()
                if (other := exchanged(point, *pair)) not in near and value(other) != math.inf:
                    near.append(other)
        walks = self._walked(value, trials if len(near) >= _NEAREST else 0)
        return self._broken(value, chain(permutations(near, 2), walks), operator.gt)

    def _walked(self, value: Callable[[_Point], Value], count: int) -> Iterator[tuple[_Point, _Point]]:
        """Seeded pairs of finite points that are a few exchanges apart."""
        generator, here = random.Random(0), self.start

        def moved(point: _Point, steps: int) -> _Point:
            for _ in range(steps):
                down, up = generator.sample(range(len(point)), 2)
                other = exchanged(point, down, up, 1 << int(generator.expovariate(0.7)))
                point = other if value(other) != math.inf else point
            return point

        for trial in range(count if len(here) > 1 else 0):
            yield (here := moved(here, 2)), moved(here, 2 + trial % 4)

    def _broken(
        self,
        value: Callable[[_Point], Value],
        pairs: Iterable[tuple[_Point, _Point]],
        above: Callable[[Number, Number], bool],
    ) -> Counterexample | None:
        for first, second in pairs:
            checkpoint()
            total, takers = value(first) + value(second), [s for s, x in enumerate(first) if x < second[s]]
            for down in (s for s, x in enumerate(first) if x > second[s]):
                after = ((value(exchanged(first, down, up)), value(exchanged(second, up, down))) for up in takers)
                if all(math.inf in pair or above(sum(pair), total) for pair in after):
                    return Counterexample(first, second, self.ground[down])
        return None

    def _value(self, point: _Point) -> Value:
        allowed = sum(point) == sum(self.start) and (self._domain is None or allows(self._domain, point))
        value: Value = with_checkpoints(self._function)(point) if allowed else math.inf
        return value if value == math.inf else simplest(value)

    def _point(self, given: Numbers, name: str) -> _Point:
        return tuple(as_vector(self._index, given, name, None, whole=True))

    def _part(self, places: Sequence[int]) -> Part:
        """The function for the solver, after a spot check: a descent on a wrong one may end anywhere, or crawl."""
        value = with_checkpoints(self._function)
        if self._domain is None and (found := self._broken(value, self._walked(value, _SPOT_CHECKS), exceeds)):
            raise InputError(
                f"the function is not M-convex: {shown(found.first)} has more of {found.element!r} than"
                f" {shown(found.second)}, and every exchange of such a unit between them raises their total cost"
            )
        return Part(places, oracle_of(self._domain) if self._domain else None, self._function, self.start)


def part_of(boundary: BasePolyhedron | MConvexFunction, places: Sequence[int]) -> Part:
    """A boundary for the solver, with its elements at the given nodes."""
    if isinstance(boundary, MConvexFunction):
        return boundary._part(places)
    return Part(places, oracle_of(boundary))


def allows(boundary: BasePolyhedron | MConvexFunction, point: Sequence[int]) -> bool:
    """`point in boundary`, under the clock."""
    if isinstance(boundary, MConvexFunction):
        return bool(boundary._value(tuple(point)) != math.inf)
    return boundary._contains(point)


def _on(polyhedron: BasePolyhedron, cost: Separable) -> MConvexFunction:
    function = MConvexFunction(polyhedron.ground, cost, polyhedron.member())
    function._domain = polyhedron
    return function
