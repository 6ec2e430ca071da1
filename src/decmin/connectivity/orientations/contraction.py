"""Exchanges on a small digraph that stands for the whole.

Take a piece of nodes between two tight sets: those above it, and those with it. The cuts that make a set in between
tight cross no edge above the piece, and none below it. So those edges may be contracted. This holds for one path each
way, and not for more.
"""

from typing import NamedTuple

import numpy as np

from decmin._cuts import Cuts
from decmin.certify.connectivity.problem import ConnectedProblem
from decmin.core.clock import checkpoint
from decmin.core.exact import Array, compact, sums
from decmin.network import kernel

_FEWEST_EDGES = 2000  # a smaller digraph is quicker to search than to contract


class _Minor(NamedTuple):
    """A digraph in which the nodes of one piece are left as they are."""

    terminals: Array  # the piece, in rising order
    places: Array  # of those in the digraph
    member: Array  # for each place, one of the problem's nodes that it stands for
    u: Array
    v: Array
    copies: Array  # of each edge
    graph: Cuts

    def holds(self, terminal: int) -> bool:
        at = np.searchsorted(self.terminals, terminal)
        return bool(at < len(self.terminals) and self.terminals[at] == terminal)

    def locate(self, terminals: Array) -> Array:
        return self.places[np.searchsorted(self.terminals, terminals)]


class ContractedCuts:
    """Exchanges in a digraph that is to stay strongly connected.

    It keeps a minor for the present piece, and for some that hold it. A trade happens only in the last of these,
    because the others serve only pieces that the trade leaves alone. The whole digraph catches up at the end.
    """

    def __init__(self, problem: ConnectedProblem, values: Array) -> None:
        nodes, count = problem.terminal_nodes, compact(problem.count)
        graph = self._build(len(nodes), problem.u, problem.v, compact(values), count)
        self._minors = [_Minor(nodes, nodes, nodes, problem.u, problem.v, count, graph)]
        self._given = np.zeros(len(nodes), np.int64)  # the in-degree that each node gave away in smaller digraphs

    def values(self) -> Array:
        """An orientation with the present in-degrees. Any will do, since those decide how many arcs enter each set."""
        whole = self._minors[0]
        along = whole.graph.values()
        return kernel.route(kernel.Residual(whole.u, whole.v, whole.copies - along, along), self._given).down

    def focus(self, terminals: Array, height: Array, /) -> None:
        while not self._minors[-1].holds(terminals[0]):
            self._minors.pop()
        outer = self._minors[-1]
        if 4 * len(terminals) <= 3 * len(outer.terminals) and len(outer.u) >= _FEWEST_EDGES:
            self._minors.append(self._contract(outer, terminals, height))

    def trade(self, terminals: Array, excess: Array, /) -> Array:
        minor = self._minors[-1]
        left = minor.graph.trade(minor.locate(terminals), excess)
        if len(self._minors) > 1:
            self._given[terminals] += excess - left
        return left

    def spread(self, terminals: Array, signs: Array, sign: int, /) -> Array:
        minor = self._minors[-1]
        return minor.graph.spread(minor.locate(terminals), signs, sign)

    def _contract(self, outer: _Minor, terminals: Array, height: Array) -> _Minor:
        side = np.sign(height[outer.member] - height[terminals[0]])
        inner = (side[outer.u] == side[outer.v]) & (side[outer.u] != 0) & (outer.copies > 0)
        place = kernel.components(len(side), kernel.Residual(outer.u, outer.v, inner, inner))
        nodes = int(place.max()) + 1
        member = np.zeros(nodes, np.int32)
        np.maximum.at(member, place, outer.member)

        rows = np.flatnonzero(place[outer.u] != place[outer.v])
        u, v = place[outer.u[rows]], place[outer.v[rows]]
        count, along = outer.copies[rows], outer.graph.values()[rows]
        along = np.where(u < v, along, count - along)
        keys, edge = np.unique(np.minimum(u, v).astype(np.int64) * nodes + np.maximum(u, v), return_inverse=True)
        u, v = (keys // nodes).astype(np.int32), (keys % nodes).astype(np.int32)
        count, along = sums(edge, count, len(keys)), sums(edge, along, len(keys))

        # No path passes through a node with one neighbour. Around contracted hubs, most nodes are such.
        places = place[outer.locate(terminals)]
        is_kept = np.bincount(np.concatenate([u, v]), minlength=nodes) > 1
        is_kept[places] = True
        rows, number = np.flatnonzero(is_kept[u] & is_kept[v]), np.cumsum(is_kept, dtype=np.int32) - 1
        u, v, count, member = number[u[rows]], number[v[rows]], count[rows], member[is_kept]
        graph = self._build(len(member), u, v, along[rows], count)
        return _Minor(terminals, number[places], member, u, v, count, graph)

    @staticmethod
    def _build(nodes: int, u: Array, v: Array, along: Array, count: Array) -> Cuts:
        """Any node may be the root. From one of high degree, few bridges lead to large parts of the digraph."""
        root = int(np.bincount(np.concatenate([u, v]), minlength=nodes).argmax())
        return Cuts(nodes, u, v, along, count - along, root, 1, 1, checkpoint)
