"""The fairest common member of two base polyhedra or generalized polymatroids."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property

import numpy as np

from decmin.baseflows.engine.answer import Answer, Certified
from decmin.baseflows.engine.problem import Part
from decmin.baseflows.engine.solver import solve
from decmin.baseflows.pairs import link_parts, require_optimal
from decmin.certify.baseflows.convex import BaseGoal
from decmin.core.exact import Array, Number, constant, dot, exact_array, profile, ratio, simplest
from decmin.model.goals import Cost, Fair
from decmin.polyhedra import Intersection
from decmin.polyhedra.fairest.result import ElementResult
from decmin.polyhedra.sets.bases import oracles_of
from decmin.results.levels import Level, group_into_levels
from decmin.tables.numbers import scaled
from decmin.tables.vectors import Numbers, as_sizes, as_subset, as_vector, positions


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
    goals: list[BaseGoal] = [Fair.of("load", fair, None if sizes is None else scaled(sizes).values, None, objective)]
    if costs is not None:
        slopes = np.concatenate([scaled(costs).values, constant(0, count - len(index))])
        goals.append(Cost("cost", slopes, constant(0, 2 * count)))
    answer = solve(link_parts(Part(range(count), first), Part(range(count), second), goals, bool(fractional)))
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
        return group_into_levels([self._ground[s] for s in self._goal.arcs.tolist()], self._highest)

    @property
    def cost(self) -> Number | None:
        return None if self._costs is None else dot(self._costs, self.values)

    def explain(self) -> str:
        if (found := self._answer.bottlenecks[0]) is None:
            return "No element is to be treated fairly."
        sign, group = self._goal.direction, self._goal.arcs[found.members].tolist()
        return self._forced("common member", group, sign * found.amount, sign < 0, self._sizes is not None)
