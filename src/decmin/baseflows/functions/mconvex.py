"""M-convex functions: how to make them, test them and minimize them."""

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache
from itertools import chain, permutations
from typing import Any

import numpy as np

from decmin.baseflows.engine.answer import runaway_error
from decmin.baseflows.engine.problem import BaseFlow, Part
from decmin.baseflows.engine.solver import solve
from decmin.baseflows.functions.costs import Separable, clearly_exceeds, read_curves
from decmin.baseflows.functions.exchange import (
    Counterexample,
    Point,
    find_counterexample,
    nearest_points,
    random_pairs,
)
from decmin.baseflows.functions.induced import BasisCost, NetworkCost
from decmin.baseflows.functions.results import Minimizer
from decmin.certify.baseflows.convex import Convex, Value
from decmin.core.clock import ProgressCallback, checkpoint, timed
from decmin.core.exact import constant, simplest
from decmin.core.words import shown
from decmin.errors import InputError
from decmin.matroids import Matroid
from decmin.model.network import Box, Network
from decmin.polyhedra import BasePolyhedron
from decmin.polyhedra.sets.bases import base_polyhedron, oracle_of
from decmin.results.frozen import FrozenDict
from decmin.tables.types import NumberLike, TableLike
from decmin.tables.vectors import ConvexCosts, ExactFunction, Numbers, as_collection, as_number, as_vector, positions

_NEAREST = 100  # points around the start, among which every pair is tested
_SPOT_CHECKS = 24  # pairs, tested before solving


class MConvexFunction:
    """A convex cost of whole vectors with a fixed total, which need not be separable.

    It must have the *exchange property*: if `x[u] > y[u]` at two finite points, there is a `v` with `x[v] < y[v]` such
    that moving a unit from `u` to `v` in `x`, and back in `y`, does not raise `f(x) + f(y)`.

    Parameters
    ----------
    ground : iterable of labels
        The elements.
    f : function
        Maps a tuple in the order of `ground` to a number or `math.inf`. It is asked only about vectors with the total
        of `start`. Floats are rounded, which can break the property, so prefer ints and Fractions.
    start : mapping or sequence
        A whole vector where `f` is finite.

    Raises
    ------
    InputError
        If `f` is no function, or is not finite at `start`.

    Notes
    -----
    See Murota, "Submodular flow problem with a nonseparable cost function", Section 2, with the sign reversed.

    Examples
    --------
    >>> cost = MConvexFunction("abc", lambda x: (x[0] + x[1]) ** 2 + x[1] ** 2 + 2 * x[2] ** 2, (300, 0, 0))
    >>> best = cost.minimize()
    >>> best.point, best.value, best.verify()
    ({'a': 200, 'b': 0, 'c': 100}, 60000, True)
    """

    ground: tuple[Hashable, ...]
    start: Point

    def __init__(self, ground: Iterable[Hashable], f: Callable[[Point], NumberLike], start: Numbers) -> None:
        self._index = positions(ground)
        self.ground = tuple(self._index)
        self.start = self._read_point(start, "start")
        self._function = ExactFunction(f, "the function", may_be_infinite=True)
        self._domain: BasePolyhedron | None = None  # if there is one, the function is finite on it, and may be beyond
        if self._function(self.start) == math.inf:
            raise InputError(f"the function is infinite at its start {self.start}; give a point where it is finite")

    @staticmethod
    def affine(polyhedron: BasePolyhedron, cost: Numbers, constant: NumberLike = 0) -> "MConvexFunction":
        """A constant plus a price for each unit, on the members of a base polyhedron (Murota's Example 2.1).

        Parameters
        ----------
        polyhedron : BasePolyhedron
            Where the function is finite.
        cost : mapping or sequence
            The price of one unit at each element; 0 where it is left out.
        constant : number
            What every member costs besides.

        Returns
        -------
        MConvexFunction

        Raises
        ------
        InfeasibleError
            If the polyhedron is empty.

        Examples
        --------
        >>> shares = BasePolyhedron.from_points("ab", [(0, 2), (1, 1), (2, 0)])
        >>> MConvexFunction.affine(shares, {"a": 3}, 10)((1, 1))
        13
        """
        slopes = as_vector(positions(base_polyhedron(polyhedron).ground), cost, "cost", 0)
        return _restrict(Separable(as_number(constant, "constant", 0, False), slopes), polyhedron)

    @staticmethod
    def separable(polyhedron: BasePolyhedron, convex_cost: ConvexCosts) -> "MConvexFunction":
        """A sum of convex functions of single loads, on the members of a base polyhedron (Murota's Example 2.2).

        Parameters
        ----------
        polyhedron : BasePolyhedron
            Where the function is finite.
        convex_cost : function, or mapping or list of functions
            The cost of a load: one for all elements, or one for each. Each is asked only about loads that some
            member has. A fractional flow joins those by straight lines.

        Returns
        -------
        MConvexFunction

        Raises
        ------
        InputError
            If a cost is seen not to be convex.
        InfeasibleError
            If the polyhedron is empty.

        Examples
        --------
        >>> shares = BasePolyhedron.from_points("ab", [(0, 2), (1, 1), (2, 0)])
        >>> MConvexFunction.separable(shares, lambda load: load * load).minimize().point
        {'a': 1, 'b': 1}
        """
        ground = base_polyhedron(polyhedron).ground
        least = [polyhedron.least([label]) for label in ground]
        most = [polyhedron.most([label]) for label in ground]
        curves = read_curves(convex_cost, ground, least, most)
        return _restrict(Separable(0, [0] * len(ground), curves, list(zip(least, most, strict=True))), polyhedron)

    @staticmethod
    def from_network(
        arcs: TableLike, terminals: Iterable[Hashable] | None = None, *, convex_cost: ConvexCosts | None = None
    ) -> "MConvexFunction":
        """The least cost of a whole flow, as a function of the supplies of some nodes (Murota's Example 2.3).

        Parameters
        ----------
        arcs, convex_cost
            As for `decmin.flow`.
        terminals : iterable of labels, optional
            The nodes that have supplies; all by default.

        Returns
        -------
        MConvexFunction
            Each of its values takes one minimum-cost flow.

        Raises
        ------
        InputError
            If no supplies have a flow, or a circuit lowers the cost without end.

        Examples
        --------
        >>> roads = {"tail": ["a", "a"], "head": ["b", "b"], "max": [2, 9], "cost": [1, 5]}
        >>> MConvexFunction.from_network(roads)({"a": 3, "b": -3})
        7
        """
        cost = NetworkCost(arcs, terminals, convex_cost)
        return MConvexFunction(cost.ground, cost, cost.find_start())

    @staticmethod
    def from_matroid(matroid: Matroid, cost: Callable[[frozenset[Any]], NumberLike]) -> "MConvexFunction":
        """A valuated matroid: a cost of each basis, on vectors of 0 and 1.

        Parameters
        ----------
        matroid : decmin.matroids.Matroid
            Its bases are where the function is finite.
        cost : function
            Maps a basis, as a frozenset, to a number. A valuation is to be maximized, so give its negative.

        Returns
        -------
        MConvexFunction

        Raises
        ------
        InputError
            If `matroid` is no matroid, or `cost` no function.

        Examples
        --------
        >>> from decmin.matroids import UniformMatroid
        >>> MConvexFunction.from_matroid(UniformMatroid([3, 1, 2], 2), sum).minimize().point
        {3: 0, 1: 1, 2: 1}
        """
        if not all(hasattr(matroid, name) for name in ("ground", "basis", "is_basis")):
            raise InputError(f"{matroid!r} is not a decmin.matroids.Matroid")
        basis = set(matroid.basis())
        start = [int(label in basis) for label in matroid.ground]
        return MConvexFunction(matroid.ground, BasisCost(matroid, ExactFunction(cost, "the cost")), start)

    def __call__(self, point: Numbers) -> Value:
        """The exact value at a whole point, or `inf`."""
        return self._value(self._read_point(point, "point"))

    def __contains__(self, point: Numbers) -> bool:
        """Whether the function is finite at a point."""
        return bool(self(point) != math.inf)

    def __repr__(self) -> str:
        return f"<MConvexFunction on {len(self.ground)} elements>"

    @timed
    def minimize(self, *, time_limit: float | None = None, progress: ProgressCallback | None = None) -> Minimizer:
        """Find the minimum by descent along exchanges, with steps that first grow and then shrink to 1.

        Parameters
        ----------
        time_limit, progress
            As for `decmin.flow`.

        Returns
        -------
        Minimizer

        Raises
        ------
        InputError
            If the function is seen not to be M-convex.
        UnboundedError
            If it still falls at 2**64 times the size of its start.

        Notes
        -----
        A point that no exchange of one unit improves is a minimizer (Murota's Theorem 2.3). Each size of step takes a
        few sweeps of n^2 calls.

        Examples
        --------
        >>> MConvexFunction("ab", lambda x: abs(x[0] - 7), (0, 10)).minimize().point
        {'a': 7, 'b': 3}
        """
        count, no_arcs = len(self.ground), np.zeros(0, np.int32)
        network = Network(no_arcs, no_arcs, Box.repeated(0, 0, 0), constant(0, count), Box.repeated(None, None, count))
        goal = Convex("cost", [0] * count, {})
        answer = solve(BaseFlow(network, [as_part(self, range(count))], [goal]))
        if answer.status != "optimal":
            raise runaway_error("the value", [(self.ground[s], sign) for s, sign in answer.circuit])
        point = FrozenDict(zip(self.ground, answer.supplies, strict=False))
        return Minimizer(point, answer.cost(goal), FrozenDict(dict.fromkeys(self.ground, 0)), answer)

    @timed
    def counterexample(
        self, points: Iterable[Numbers] = (), *, trials: int = 2000, time_limit: float | None = None
    ) -> Counterexample | None:
        """Look for two points that break the exchange property.

        It tests all pairs among `points` and the 100 finite points that the fewest exchanges reach from them and from
        the start, which settles a small function.

        Parameters
        ----------
        points : iterable of vectors
            Further places to look.
        trials : int
            On a larger function, so many pairs from seeded random walks are tested too.
        time_limit : float, optional
            Seconds.

        Returns
        -------
        Counterexample or None
            None if there seem to be none.

        Raises
        ------
        TimeLimitError
            If the time is up first.

        Examples
        --------
        >>> MConvexFunction("ab", lambda x: abs(x[0]), (0, 0)).counterexample(trials=10) is None
        True
        """
        given = [self._read_point(point, "point") for point in as_collection(points, "points", "vectors")]
        found, _ = self._search(given, trials)
        return found

    @timed
    def check(self, *, trials: int = 2000, time_limit: float | None = None) -> bool:
        """Test the exchange property, as `check` of a polyhedron or a matroid tests theirs.

        Parameters
        ----------
        trials, time_limit
            As for `counterexample`.

        Returns
        -------
        bool
            True if every pair of the points that exchanges reach from the start was tested. False says that a violation
            may have been missed.

        Raises
        ------
        InputError
            With two points that break the property.

        Examples
        --------
        >>> MConvexFunction("ab", lambda x: x[0] ** 2 if abs(x[0]) < 3 else float("inf"), (0, 0)).check()
        True
        """
        found, complete = self._search([], trials)
        if found:
            raise _not_m_convex(found)
        return complete

    def _search(self, points: Sequence[Point], trials: int) -> tuple[Counterexample | None, bool]:
        """A counterexample if one is found, and whether the search could try every pair."""
        trials = as_number(trials, "trials", None, whole=True)
        seeds = dict.fromkeys([self.start, *points])
        value = cache(self._value)
        near = nearest_points(value, seeds, len(seeds) + _NEAREST)
        complete = len(near) < _NEAREST
        far = random_pairs(value, self.start, 0 if complete else trials)
        return find_counterexample(self.ground, value, chain(permutations(near, 2), far), operator.gt), complete

    def _value(self, point: Point) -> Value:
        if sum(point) != sum(self.start) or (self._domain is not None and point not in self._domain):
            return math.inf
        checkpoint()
        value = self._function(point)
        return value if value == math.inf else simplest(value)

    def _read_point(self, given: Numbers, name: str) -> Point:
        return tuple(as_vector(self._index, given, name, None, whole=True))

    def _spot_check(self) -> None:
        """A descent on a function that is not M-convex may end anywhere, or crawl."""
        pairs = random_pairs(self._value, self.start, _SPOT_CHECKS)
        if found := find_counterexample(self.ground, self._value, pairs, clearly_exceeds):
            raise _not_m_convex(found)


def _not_m_convex(found: Counterexample) -> InputError:
    return InputError(
        f"the function is not M-convex: {shown(found.first)} has more of {found.element!r} than"
        f" {shown(found.second)}, and every exchange of such a unit between them raises their total cost"
    )


def as_part(boundary: BasePolyhedron | MConvexFunction, places: Sequence[int]) -> Part:
    """A boundary for the solver, with its elements at the given nodes."""
    if isinstance(boundary, BasePolyhedron):
        return Part(places, oracle_of(boundary))
    if boundary._domain is not None:
        return Part(places, oracle_of(boundary._domain), boundary._function, boundary.start)
    boundary._spot_check()
    return Part(places, None, boundary._function, boundary.start)


def _restrict(cost: Separable, polyhedron: BasePolyhedron) -> MConvexFunction:
    function = MConvexFunction(polyhedron.ground, cost, polyhedron.member())
    function._domain = polyhedron
    return function
