"""The covers of a function, as a base polyhedron.

Each arc gets an element of its own, which takes one unit from the arc's head if the arc is chosen. A set of nodes may
be joined by the elements of the arcs within it, so the least that it then supplies is the number of arcs that enter it.
"""

import math
from collections.abc import Sequence

import numpy as np

from decmin.certify.baseflows.convex import Value
from decmin.certify.baseflows.neighbourhood import Pair, Subset
from decmin.core.exact import Number
from decmin.polyhedra.oracles.exchange import ExchangeOracle
from decmin.polyhedra.oracles.functions import FunctionOracle
from decmin.polyhedra.oracles.oracle import minus


class CoverOracle(ExchangeOracle):
    """The supplies of the nodes, and then of the arcs' own elements, which are never positive."""

    def __init__(self, need: FunctionOracle, arcs: Sequence[Pair]) -> None:
        super().__init__(range(len(need.ground) + len(arcs)))
        self.need = need
        self.arcs = arcs
        self.nodes = len(need.ground)

    def member(self) -> list[int]:
        """The point at which all arcs are chosen."""
        heads = np.bincount([head for _, head in self.arcs], minlength=self.nodes)
        return heads.tolist() + [-1] * len(self.arcs)  # type: ignore[no-any-return]

    def find_uncovered(self) -> Subset | None:
        """A set that needs more than all the arcs that enter it."""
        point = self.member()
        duty = self.duty(point)
        for first in range(self.nodes):
            best = duty.maximize(point, frozenset([first]), range(first + 1, self.nodes))
            if best.value > point[first]:
                return best.subset
        return None

    def duty(self, point: Sequence[Number], without: int | None = None) -> FunctionOracle:
        """What each set of nodes must supply: its need, and what the elements of the arcs within it take."""
        need = self.need
        taking = [(*arc, point[s]) for s, arc in enumerate(self.arcs, self.nodes) if point[s] and s != without]

        def least(subset: Subset) -> Value:
            within = sum(supply for tail, head, supply in taking if tail in subset and head in subset)
            return minus(need.least(subset), within)

        requires: list[Pair] | None = None
        if need.declared or need.kind == "full":
            requires = []
            for node, closure in enumerate(need.closures() or ()):
                requires += [(node, other) for other in closure]
        return type(need)(range(self.nodes), least, submodular=False, kind=need.kind, requires=requires)

    def bottleneck(self, point: Sequence[Number], up: int, down: int) -> tuple[Value, Subset]:
        inside, others = self.nodes_of(down), self.everything - {up}
        if up in inside:
            return math.inf, others
        best = self.duty(point, without=up).maximize(point, inside, sorted(self.need.everything - inside - {up}))
        return minus(sum(point[s] for s in inside), best.value), others

    def tight_set(self, point: Sequence[Number], seeds: Subset) -> Subset:
        duty = self.duty(point)
        nodes: Subset = frozenset()
        for inside in map(self.nodes_of, seeds):
            nodes |= duty.smallest_maximizer(point, inside, sorted(self.need.everything - inside)).subset
        return (seeds | nodes).union(s for s in self.everything if point[s] and self.nodes_of(s) <= nodes)

    def nodes_of(self, element: int) -> Subset:
        """A node itself, or the ends of an element's arc."""
        return frozenset([element] if element < self.nodes else self.arcs[element - self.nodes])
