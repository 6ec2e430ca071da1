"""The fairest common member of two base polyhedra or generalized polymatroids."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property

import numpy as np

from decmin._exact import Array, Number, constant, dot, exact_array, profile, ratio, simplest
from decmin._result import Level
from decmin.baseflows.pairs import paired, require_optimal
from decmin.baseflows.solver import Answer, Certified, Part, solve
from decmin.certify.baseflows import Goal
from decmin.matroids.ground import Numbers, as_sizes, as_subset, as_vector, positions
from decmin.model.goals import Cost, Fair
from decmin.polyhedra import Intersection
from decmin.polyhedra.result import ElementResult
from decmin.polyhedra.sets import oracles_of
from decmin.tables.numbers import scaled


def solve_intersection(
    intersection: Intersection,
    *,
    on: Iterable[Hashable] | None,
    cost: Numbers | None,
    size: Numbers | None,
    objective: str,
    fractional: bool,
) -> "IntersectionResult":
    """What `decmin.solve(first & second)` runs: Frank and Murota, "Fair integral submodular flows", Corollary 1.2."""
    index = positions(intersection.ground)
    fair = np.array(sorted(index.values() if on is None else as_subset(index, on, "on")), np.intp)
    sizes = None if size is None else exact_array(as_sizes(index, size))[fair]
    costs = None if cost is None else exact_array(as_vector(index, cost, "cost", 0))
    first, second = oracles_of(intersection)
    count = len(first.ground)
    goals: list[Goal] = [Fair.of("load", fair, None if sizes is None else scaled(sizes).values, None, objective)]
    if costs is not None:
        slopes = np.concatenate([scaled(costs).values, constant(0, count - len(index))])
        goals.append(Cost("cost", slopes, constant(0, 2 * count)))
    answer = solve(paired(Part(range(count), first), Part(range(count), second), goals, bool(fractional)))
    require_optimal(answer, intersection.ground)
    return IntersectionResult(intersection.ground, answer, sizes, costs)


class IntersectionResult(Certified, ElementResult):
    """A fairest common member of two sets."""

    _answer: Answer
    _goal: Fair
    _sizes: Array | None
    _costs: Array | None

    def __init__(self, ground: Sequence[Hashable], answer: Answer, sizes: Array | None, costs: Array | None) -> None:
        vars(self).update(_ground=ground, _point=[simplest(load) for load in answer.flow.arcs.tolist()])
        vars(self).update(_answer=answer, _goal=answer.problem.goals[0], _sizes=sizes, _costs=costs)

    @property
    def profile(self) -> list[tuple[Number, int]]:
        return profile(self.values[self._goal.arcs], self._sizes)

    @cached_property
    def _highest(self) -> list[Number]:
        highest = self._answer.box(1).upper.values[self._goal.arcs].tolist()
        return list(map(ratio, highest, [1] * len(highest) if self._sizes is None else self._sizes.tolist()))

    @property
    def levels(self) -> list[Level]:
        members: defaultdict[Number, list[Hashable]] = defaultdict(list)
        for s, value in zip(self._goal.arcs.tolist(), self._highest, strict=True):
            members[value].append(self._ground[s])
        return [Level(value, tuple(members[value])) for value in sorted(members, reverse=True)]

    @property
    def cost(self) -> Number | None:
        return None if self._costs is None else dot(self._costs, self.values)

    def explain(self) -> str:
        if (found := self._answer.bottlenecks[0]) is None:
            return "No element is to be treated fairly."
        sign, group = self._goal.direction, self._goal.arcs[found.members].tolist()
        return self._forced("common member", group, sign * found.amount, sign < 0, self._sizes is not None)
