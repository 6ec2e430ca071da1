"""The answer on a base polyhedron or a generalized polymatroid."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from copy import deepcopy
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from decmin.certify.polyhedra.claims import check_solution
from decmin.core.exact import Array, Number, exact_array, ratio, simplest
from decmin.core.words import counted, listed, spelled
from decmin.polyhedra.fairest.levels import highest_ratios
from decmin.polyhedra.oracles.decomposition import Evenness, Optimum
from decmin.polyhedra.oracles.operations import Affine
from decmin.polyhedra.oracles.oracle import EMPTY
from decmin.polyhedra.oracles.proofs import cells, document
from decmin.polyhedra.sets.polyhedron import Polyhedron
from decmin.results.frozen import FrozenDict, read_only
from decmin.results.levels import Level, group_into_levels
from decmin.results.result import Result


class ElementResult(Result):
    """What `solve` returns: a best member of a set.

    `values` and `loads` cover the ground set; `profile` and `levels` cover the fair elements.

    Examples
    --------
    >>> import decmin
    >>> result = decmin.solve(decmin.BasePolyhedron.from_points("ab", [(3, 2), (4, 1), (5, 0)]))
    >>> result.table
    [{'element': 'a', 'load': 3}, {'element': 'b', 'load': 2}]
    """

    _ground: Sequence[Hashable]
    _point: Sequence[Number]

    @cached_property
    def values(self) -> Array:
        return read_only(exact_array(self.loads.values()))

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        return FrozenDict(element=read_only(np.fromiter(self._ground, object, len(self._ground))), load=self.values)

    @cached_property
    def loads(self) -> Mapping[Hashable, Number]:
        return FrozenDict(zip(self._ground, self._point, strict=False))

    def _forced(self, subject: str, group: Sequence[int], total: Number, inc_max: bool, sized: bool) -> str:
        """The explanation, given a group whose total cannot improve."""
        value, count = self.profile[-1 if inc_max else 0]
        bound, side, end = ("at most", "above", "smallest") if inc_max else ("at least", "below", "largest")
        members = listed([self._ground[s] for s in group])
        amount = counted(total, "unit") + (" in all" if len(group) > 1 else "")
        measure = "load / size" if sized else "load"
        return (
            f"Every {subject} gives {members} {bound} {amount}. So the {end} {measure} cannot be {side}"
            f" {spelled(value)}, which {counted(count, 'element')} must then have."
        )


class PolyhedronResult(ElementResult):
    """A fairest member of one set."""

    _polyhedron: Polyhedron
    _optimum: Optimum
    _fair: Sequence[int]
    _goal: Evenness

    def __init__(self, polyhedron: Polyhedron, optimum: Optimum, fair: Sequence[int], goal: Evenness) -> None:
        point = [*map(Fraction, optimum.point)] if goal.fractional else optimum.point
        vars(self).update(_ground=polyhedron.ground, _point=point)
        vars(self).update(_polyhedron=polyhedron, _optimum=optimum, _fair=fair, _goal=goal)

    @property
    def profile(self) -> list[tuple[Number, int]]:
        counts = Counter(ratio(self._optimum.point[s], self._goal.size(s)) for s in self._fair)
        return sorted(counts.items(), reverse=True)

    @property
    def levels(self) -> list[Level]:
        return group_into_levels([self._ground[s] for s in self._highest], list(self._highest.values()))

    @property
    def cost(self) -> Number | None:
        costs = self._goal.costs
        return None if costs is None else simplest(sum(c * x for c, x in zip(costs, self._optimum.point, strict=True)))

    @property
    def certificate(self) -> dict[str, Any]:
        return deepcopy(self._certificate)

    @cached_property
    def _certificate(self) -> dict[str, Any]:
        oracle, goal, (point, blocks) = self._polyhedron._oracle, self._goal, self._optimum
        chain = list(accumulate(blocks, frozenset.union, initial=EMPTY))[1:]
        return document(
            "base-polyhedron",
            "optimal",
            oracle.ground,
            objective="inc-max" if goal.inc_max else "dec-min",
            fractional=goal.fractional,
            fair=list(self._fair),
            sizes=cells(goal.sizes or [1] * len(point)),
            costs=cells(goal.costs or [0] * len(point)),
            loads=cells(point),
            blocks=[sorted(block) for block in blocks],
            evidence=oracle.prove(point, chain),
        )

    def verify(self) -> bool:
        return check_solution(self.certificate, self._polyhedron._oracle.rules())

    def explain(self) -> str:
        if not self._fair:
            return "No element is to be treated fairly."
        goal, point, oracle = self._goal, self._optimum.point, self._polyhedron._oracle
        extreme = self.profile[-1 if goal.inc_max else 0][0]
        stuck = frozenset(s for s in self._fair if ratio(point[s], goal.size(s)) == extreme)
        sign = -1 if goal.inc_max else 1
        seen = Affine(oracle, sign, [0] * len(point)) if goal.inc_max else oracle
        group = sorted(seen.tight_set([sign * load for load in point], stuck))
        total = simplest(sum(point[s] for s in group))
        return self._forced("member of the set", group, total, goal.inc_max, bool(goal.sizes))

    @cached_property
    def _highest(self) -> dict[int, Number]:
        return highest_ratios(self._polyhedron._oracle, self._optimum, self._fair, self._goal)
