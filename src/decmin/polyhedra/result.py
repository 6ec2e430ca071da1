"""The answer on a base polyhedron or a generalized polymatroid."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from types import MappingProxyType
from typing import Any

import numpy as np

from decmin._control import Control
from decmin._exact import Array, Number, exact_array, ratio, simplest
from decmin._result import Level, Result
from decmin._words import counted, listed, spelled
from decmin.polyhedra._levels import levels
from decmin.polyhedra._operations import Affine
from decmin.polyhedra._polyhedron import Polyhedron
from decmin.polyhedra._proofs import cells, document
from decmin.polyhedra._split import Evenness, Solution
from decmin.polyhedra.oracle import EMPTY


class PolyhedronResult(Result):
    """A fairest member. `values` and `loads` cover the ground set; `profile` and `levels` cover the fair elements."""

    _polyhedron: Polyhedron
    _solution: Solution
    _fair: Sequence[int]
    _goal: Evenness

    def __init__(self, polyhedron: Polyhedron, solution: Solution, fair: Sequence[int], goal: Evenness) -> None:
        vars(self).update(_polyhedron=polyhedron, _solution=solution, _fair=fair, _goal=goal)

    @cached_property
    def values(self) -> Array:
        values = exact_array(self.loads.values())
        values.flags.writeable = False
        return values

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        labels = np.fromiter(self.loads, object, len(self.loads))
        labels.flags.writeable = False
        return MappingProxyType({"element": labels, "load": self.values})

    @cached_property
    def loads(self) -> Mapping[Hashable, Number]:
        return MappingProxyType(dict(zip(self._polyhedron.ground, self._solution.point, strict=False)))

    @property
    def profile(self) -> list[tuple[Number, int]]:
        counts = Counter(ratio(self._solution.point[s], self._goal.size(s)) for s in self._fair)
        return sorted(counts.items(), reverse=True)

    @property
    def levels(self) -> list[Level]:
        ground = self._polyhedron.ground
        return [Level(value, tuple(ground[s] for s in members)) for value, members in self._levels]

    @property
    def cost(self) -> Number | None:
        costs = self._goal.costs
        return None if costs is None else simplest(sum(c * x for c, x in zip(costs, self._solution.point, strict=True)))

    @cached_property
    def certificate(self) -> dict[str, Any]:
        oracle, goal, (point, blocks) = self._polyhedron.oracle, self._goal, self._solution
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
            evidence=oracle.prove(point, chain, Control()),
        )

    def verify(self) -> bool:
        from decmin.certify.polyhedra import check_solution

        return check_solution(self.certificate, self._polyhedron.oracle.rules(Control()))

    def explain(self) -> str:
        if not self._fair:
            return "No element is to be treated fairly."
        goal, point, oracle = self._goal, self._solution.point, self._polyhedron.oracle
        extreme = self.profile[-1 if goal.inc_max else 0][0]
        stuck = frozenset(s for s in self._fair if ratio(point[s], goal.size(s)) == extreme)
        sign = -1 if goal.inc_max else 1
        seen = Affine(oracle, sign, [0] * len(point)) if goal.inc_max else oracle
        group = sorted(seen.tight_set([sign * load for load in point], stuck, Control()))
        names = listed([oracle.ground[s] for s in group])
        total = counted(simplest(sum(point[s] for s in group)), "unit")
        bound, side, end = ("at most", "above", "smallest") if goal.inc_max else ("at least", "below", "largest")
        return (
            f"Every member of the set gives {names} {bound} {total}{' in all' if group[1:] else ''}. So the {end}"
            f" {'load / size' if goal.sizes else 'load'} cannot be {side} {spelled(extreme)}, which"
            f" {counted(len(stuck), 'element')} must then have."
        )

    @cached_property
    def _levels(self) -> list[tuple[Number, list[int]]]:
        return self._find_levels(Control())

    def _find_levels(self, control: Control) -> list[tuple[Number, list[int]]]:
        return levels(self._polyhedron.oracle, self._solution, self._fair, self._goal, control)
