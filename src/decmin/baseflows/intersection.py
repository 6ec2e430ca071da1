"""The fairest common members of two base polyhedra or generalized polymatroids.

See Frank and Murota, "Fair integral submodular flows", Corollary 1.2.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from decmin.baseflows.engine.answer import Answer, Certified
from decmin.baseflows.engine.problem import Part
from decmin.baseflows.engine.solver import solve
from decmin.baseflows.pairs import link_parts, require_optimal
from decmin.certify.baseflows.convex import BaseGoal, Value
from decmin.certify.baseflows.neighbourhood import Neighbourhood, Subset
from decmin.core.exact import Array, Number, constant, dot, exact_array, object_array, profile, ratio, simplest
from decmin.model.goals import Cost, Fair
from decmin.model.network import Box
from decmin.network.structure import tight_box
from decmin.polyhedra import Intersection
from decmin.polyhedra.fairest.result import ElementResult
from decmin.polyhedra.oracles.networks import as_lists
from decmin.polyhedra.oracles.operations import face
from decmin.polyhedra.sets.bases import oracles_of
from decmin.polyhedra.sets.polyhedron import Polyhedron
from decmin.problems.result import RowBounds
from decmin.results.frozen import FrozenDict, read_only
from decmin.results.levels import Level, group_into_levels
from decmin.tables.numbers import scaled
from decmin.tables.vectors import Numbers, as_sizes, as_subset, as_vector, positions

_Chain = list[frozenset[Hashable]]


def solve_intersection(
    intersection: Intersection,
    *,
    on: Iterable[Hashable] | None,
    cost: Numbers | None,
    size: Numbers | None,
    objective: str,
    fractional: bool,
) -> "IntersectionResult":
    """What `decmin.solve(first & second)` runs."""
    index = positions(intersection.ground)
    fair = np.array(sorted(index.values() if on is None else as_subset(index, on, "on")), np.intp)
    sizes = None if size is None else exact_array(as_sizes(index, size))[fair]
    costs = None if cost is None else exact_array(as_vector(index, cost, "cost", 0))
    first, second = oracles_of(intersection)
    count = len(first.ground)
    goals: list[BaseGoal] = [Fair.of("load", fair, None if sizes is None else scaled(sizes).values, None, objective)]
    if costs is not None:
        slopes = np.concatenate([scaled(costs).values, constant(0, count - len(index))])
        goals.append(Cost("cost", slopes, constant(0, 2 * count)))
    answer = solve(link_parts(Part(range(count), first), Part(range(count), second), goals, bool(fractional)))
    require_optimal(answer, intersection.ground)
    return IntersectionResult(intersection, answer, sizes, costs)


class IntersectionResult(Certified, ElementResult):
    """A fairest common member of two sets: what `solve(A & B)` returns.

    The fairest members, before `cost` chooses among them, are exactly those that lie in both `box` and `face`. These
    are read from the proof that `verify()` checks.

    Attributes
    ----------
    box : (lower, upper)
        Bounds on `values`, with an infinity where there is none. On a fair element they differ by at most 1.
    face : Intersection
        A face of each side.
    chain : (list of frozenset, list of frozenset)
        For each side, the nested sets that get their least on its face, the smallest first.
    fixed : mapping
        For each element, whether all the fairest members agree on its load.

    Examples
    --------
    >>> import decmin
    >>> first = decmin.BasePolyhedron.from_submodular("abc", lambda chosen: 3 * bool(chosen) + 5 * ("a" in chosen))
    >>> result = decmin.solve(first & first.box(upper=6))
    >>> result.box.lower.tolist(), result.box.upper.tolist(), result.fixed
    ([5, 1, 1], [5, 2, 2], {'a': True, 'b': False, 'c': False})
    >>> (5, 1, 2) in result.face
    True
    """

    _intersection: Intersection
    _answer: Answer
    _goal: Fair
    _sizes: Array | None
    _costs: Array | None

    def __init__(self, intersection: Intersection, answer: Answer, sizes: Array | None, costs: Array | None) -> None:
        number = Fraction if answer.problem.fractional else simplest
        vars(self).update(_ground=intersection.ground, _point=[number(load) for load in answer.flow.arcs.tolist()])
        vars(self).update(_intersection=intersection, _answer=answer, _goal=answer.problem.goals[0])
        vars(self).update(_sizes=sizes, _costs=costs)

    @property
    def profile(self) -> list[tuple[Number, int]]:
        return profile(self.values[self._goal.arcs], self._sizes)

    @property
    def levels(self) -> list[Level]:
        highest = self.box.upper[self._goal.arcs].tolist()
        if self._sizes is not None:
            highest = list(map(ratio, highest, self._sizes.tolist()))
        return group_into_levels([self._ground[s] for s in self._goal.arcs.tolist()], highest)

    @property
    def cost(self) -> Number | None:
        return None if self._costs is None else dot(self._costs, self.values)

    @cached_property
    def box(self) -> RowBounds:
        """Bounds on `values` that all the fairest members obey. They are equal wherever those members agree."""
        lower, upper = as_lists(_tightest_box(self._answer.neighbourhood(1), len(self._ground)))
        return RowBounds(_as_array(lower), _as_array(upper))

    @cached_property
    def fixed(self) -> Mapping[Hashable, bool]:
        """For each element, whether its load is the same in all the fairest members."""
        return FrozenDict(zip(self._ground, (self.box.lower == self.box.upper).tolist(), strict=True))

    @property
    def chain(self) -> tuple[_Chain, _Chain]:
        """For each side, nested sets that get their least total in all the fairest members, the smallest first.

        A set of a generalized polymatroid may hold one more element, "the outside", whose load is minus the total. It
        then says that the elements which it leaves out get their most.
        """
        first, second = self._answer.problem.parts
        assert first.oracle is not None
        # The second side takes what the first supplies, so its least supplies are its largest loads.
        mirrored = [first.oracle.everything - subset for subset in reversed(self._answer.chain(second, 1))]
        return (
            _label_chain(self._answer.chain(first, 1), first.oracle.ground, self._intersection.first),
            _label_chain(mirrored, first.oracle.ground, self._intersection.second),
        )

    @property
    def face(self) -> Intersection:
        """The common members at which both chains are tight."""
        first, second = self.chain
        return _face_of(self._intersection.first, first) & _face_of(self._intersection.second, second)

    def explain(self) -> str:
        if (found := self._answer.bottlenecks[0]) is None:
            return "No element is to be treated fairly."
        sign, group = self._goal.direction, self._goal.arcs[found.members].tolist()
        return self._forced("common member", group, sign * found.amount, sign < 0, self._sizes is not None)


def _tightest_box(near: Neighbourhood, count: int) -> Box:
    """The bounds of the first arcs, equal wherever an arc cannot move.

    An arc that may both rise and fall is a cycle by itself, which moves nothing. So each way is tried alone.
    """
    network, values = near.network, near.flow.arcs
    box = tight_box(network, near.flow).at(slice(len(values)))
    two_way = box.can_rise(values) & box.can_fall(values)
    for arc in np.flatnonzero(two_way[:count]).tolist():
        own = np.arange(len(values)) == arc
        one_way = box.capped(own, lower=values), box.capped(own, upper=values)
        tightened = (tight_box(replace(network, arcs=bounds), near.flow).at(slice(len(values))) for bounds in one_way)
        if not any((bounds.can_rise(values) | bounds.can_fall(values))[arc] for bounds in tightened):
            box = box.capped(own, values, values)
    return box.at(slice(count))


def _as_array(bounds: Sequence[Value]) -> Array:
    infinite = any(isinstance(bound, float) for bound in bounds)
    return read_only(object_array(bounds) if infinite else exact_array(bounds))


def _label_chain(chain: Sequence[Subset], ground: Sequence[Hashable], side: Polyhedron) -> _Chain:
    """The proper sets of a chain by their labels. A base polyhedron knows nothing of the other side's extra element."""
    known = frozenset(side._oracle.ground)
    labelled = (known.intersection(ground[s] for s in subset) for subset in chain)
    return [subset for subset in dict.fromkeys(labelled) if subset and subset != known]


def _face_of(side: Polyhedron, chain: _Chain) -> Polyhedron:
    index = positions(side._oracle.ground)
    return type(side)(face(side._oracle, [frozenset(index[label] for label in subset) for subset in chain]))
