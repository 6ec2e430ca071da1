"""Directed edges, costs and goals on marked rows: a submodular flow whose boundary is known by cuts.

See Frank and Murota, "Fair integral submodular flows", Section 4.3.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from decmin.baseflows.engine import solver
from decmin.certify.connectivity.problem import Chained, ConnectedProblem, copies
from decmin.connectivity.orientations.start import oriented, terminals_of
from decmin.core.exact import Array, Number, constant
from decmin.model.goals import Cost, Fair
from decmin.polyhedra.oracles.exchange import ExchangeOracle
from decmin.polyhedra.oracles.rings import Closures, Subset


class Reliefs(ExchangeOracle):
    """By how much each terminal's load is below that at `values`, over all orientations that are connected enough."""

    def __init__(self, problem: ConnectedProblem, values: Array) -> None:
        self._terminals = terminals_of(problem)
        super().__init__(range(len(self._terminals)))
        self._graph, self._sign, self._most = oriented(problem, values), problem.sign, copies(problem)
        self._point: list[Number] = list(self.member())

    def member(self) -> list[int]:
        return [0] * len(self.ground)

    def find_closures(self) -> Closures:
        return None

    def bottleneck(self, point: Sequence[Number], up: int, down: int) -> tuple[int, Subset]:
        self._move_to(point)
        giver, taker = self._terminals[[up, down][:: self._sign]].tolist()
        return self._graph.exchange(giver, taker, self._most, False)[0], self.everything - {up}

    def tight_set(self, point: Sequence[Number], seeds: Subset) -> Subset:
        self._move_to(point)
        signs = np.full(len(point), self._sign)
        signs[list(seeds)] = -self._sign
        return frozenset(np.flatnonzero(self._graph.trade(self._terminals, signs, -self._sign) != self._sign).tolist())

    def values(self, point: Sequence[Number]) -> Array:
        """An orientation with these reliefs."""
        self._move_to(point)
        return self._graph.values()

    def _move_to(self, point: Sequence[Number]) -> None:
        if point == self._point:
            return
        changes = zip(self._terminals.tolist(), point, self._point, strict=True)
        excess = {node: self._sign * int(new - old) for node, new, old in changes if new != old}
        givers = [node for node, amount in excess.items() if amount > 0]
        for taker in excess:
            for giver in reversed(givers):
                if excess[taker] >= 0:
                    break
                moved = self._graph.push(taker, giver, min(excess[giver], -excess[taker]), True)[0]
                excess[giver], excess[taker] = excess[giver] - moved, excess[taker] + moved
            while givers and not excess[givers[-1]]:
                givers.pop()
        self._point = list(point)


class Mixed:
    """The first `goals` of a problem, solved from the `values` of an orientation that is connected enough.

    Each terminal's load goes to a hub of its own, whose supply is the terminal's relief.
    """

    def __init__(self, problem: ConnectedProblem, values: Array, goals: int) -> None:
        self.problem, self._reliefs = problem, Reliefs(problem, values)
        apart, plain = Chained.of(problem, np.cumsum(problem.terminals) * problem.terminals, values), problem.network
        network, none = apart.network, constant(0, len(apart.network.tail))
        network = replace(network, arcs=network.arcs.capped(np.arange(len(none)) >= len(plain.closed.tail), upper=none))
        self._part = solver.Part(range(plain.nodes + 1, network.nodes), self._reliefs)
        start = apart.lifted(np.pad(values, (0, len(plain.tail) - problem.rows))).arcs
        steps = [goal for goal in apart.steps[:goals] if isinstance(goal, Fair | Cost)]
        self.answer = solver.solve(solver.BaseFlow(network, [self._part], steps), start=start)

    def chained(self) -> Chained:
        """The relaxation that has the same optimum, or like the problem has none."""
        answer, problem, places = self.answer, self.problem, self._part.places
        if answer.status == "optimal":
            keys, anchor = [answer.ranks[-1][hub] for hub in places], answer.flow.arcs[: problem.rows]
        else:
            keys, anchor = (
                [hub not in answer.violated for hub in places],
                self._reliefs.values(answer.point(self._part)),
            )
        rank = np.zeros(len(problem.nodes), np.int32)
        rank[problem.terminals] = np.unique(keys, return_inverse=True)[1]
        return Chained.of(problem, rank, anchor)
