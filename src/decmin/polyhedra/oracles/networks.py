"""The base polyhedra of graphs and networks, whose minimizations are minimum cuts in the kernel."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from decmin.certify.polyhedra.rules import Flows, Rules
from decmin.core.clock import checkpoint
from decmin.core.exact import Array, Bounds, Number, add, constant, exact_array, simplest, subtract, sums, total
from decmin.model.network import Box, Network
from decmin.network import kernel
from decmin.polyhedra.oracles.oracle import Maximum, Oracle, Value, Vector, minus
from decmin.polyhedra.oracles.proofs import cells
from decmin.polyhedra.oracles.rings import Closures, Subset, closed
from decmin.tables import Table, numbers
from decmin.tables.convert import as_table
from decmin.tables.headers import ARCS, EDGES, GRAPH_NODES
from decmin.tables.labels import encode
from decmin.tables.side import read_box
from decmin.tables.types import SideTable, TableLike
from decmin.tables.vectors import as_collection


def orientations(edges: TableLike, nodes: SideTable | None) -> "NetworkOracle":
    """Every edge starts out loading `u`, and its flow is the number of copies that point at `v` instead."""
    table = as_table(edges, EDGES)
    labels, u, v = ends(table, nodes, *EDGES.required)
    count = numbers.numbers(table, "count", 1, least=0)
    lower = np.where(numbers.flags(table, "directed", False), count, 0)
    return NetworkOracle(labels, u, v, Box(Bounds.finite(lower), Bounds.finite(count)), sums(u, count, len(labels)))


def inflows(arcs: TableLike, nodes: SideTable | None) -> "NetworkOracle":
    table = as_table(arcs, ARCS)
    labels, tail, head = ends(table, nodes, *ARCS.required)
    return NetworkOracle(labels, tail, head, arc_bounds(table), constant(0, len(labels)))


def with_totals(groups: Sequence[Hashable], totals: Mapping[Hashable, int]) -> "NetworkOracle":
    """The vectors in which each group has a given total. Its first element has it all, and trades with the others."""
    firsts: dict[Hashable, int] = {}
    tail = np.array([firsts.setdefault(group, s) for s, group in enumerate(groups)], np.int32)
    head = np.arange(len(groups), dtype=np.int32)
    supply = exact_array(totals[group] if firsts[group] == s else 0 for s, group in enumerate(groups))
    return NetworkOracle(range(len(groups)), tail, head, Box.repeated(None, None, len(groups)), supply)


def arc_bounds(table: Table) -> Box:
    return read_box(table, 0, None, whole=True)


def as_box(lower: Sequence[Value], upper: Sequence[Value]) -> Box:
    """The bounds in which infinities stand for those that are absent."""

    def side(bounds: Sequence[Value]) -> Bounds:
        absent = np.array([isinstance(bound, float) for bound in bounds], bool)
        return Bounds(exact_array(0 if isinstance(bound, float) else bound for bound in bounds), absent)

    return Box(side(lower), side(upper))


def as_lists(box: Box) -> tuple[list[Value], list[Value]]:
    """The lower and the upper bounds, with infinities for those that are absent."""
    lower = np.where(box.lower.absent, -math.inf, box.lower.values.astype(object))
    upper = np.where(box.upper.absent, math.inf, box.upper.values.astype(object))
    return lower.tolist(), upper.tolist()


def ends(table: Table, nodes: Any, first: str, second: str) -> tuple[list[Any], Array, Array]:
    """The labels, with `nodes` and a graph's own nodes in front, and the two ends of each row."""
    listed = [None if nodes is None else _listed(nodes), table.extras.get("nodes")]
    labels, codes = encode(*((side, "node") for side in listed if side), (table, first), (table, second))
    return labels.tolist(), codes[-2], codes[-1]


def _listed(nodes: Any) -> Table:
    """A list of labels as a table, or a table that holds nothing but labels."""
    if not (isinstance(nodes, dict | Table) or hasattr(nodes, "columns")):
        nodes = list(as_collection(nodes, "nodes", "labels"))
        if not (nodes and isinstance(nodes[0], dict)):
            return Table({"node": nodes}, name="nodes")
    table = as_table(nodes, GRAPH_NODES)
    if others := [name for name in GRAPH_NODES.synonyms if name != "node" and name in table]:
        raise table.error("only the labels of the nodes are read here", column=others[0])
    return table


class NetworkOracle(Oracle):
    """The loads `supply + in-flow - out-flow` of the flows within bounds (Frank and Murota, Part I, Lemma 8.1)."""

    def __init__(self, ground: Sequence[Hashable], tail: Array, head: Array, arcs: Box, supply: Array) -> None:
        super().__init__(ground)
        self.network = Network(tail, head, arcs, supply, Box.repeated(None, None, len(ground)))
        self._start = self.network.start()

    def least(self, subset: Subset) -> Value:
        checkpoint()
        network, inside = self.network, np.zeros(len(self.ground), bool)
        inside[list(subset)] = True
        tails, heads = inside[network.tail], inside[network.head]
        entering, leaving = network.arcs.lower.at(heads & ~tails), network.arcs.upper.at(tails & ~heads)
        if entering.absent.any() or leaving.absent.any():
            return -math.inf
        return total(network.supply[inside]) + total(entering.values) - total(leaving.values)

    def find_closures(self) -> Closures:
        network = self.network
        needs: list[list[int]] = [[] for _ in self.ground]
        forward, backward = network.arcs.upper.absent, network.arcs.lower.absent
        givers = np.concatenate([network.tail[forward], network.head[backward]])
        takers = np.concatenate([network.head[forward], network.tail[backward]])
        for giver, taker in zip(givers.tolist(), takers.tolist(), strict=True):
            needs[giver].append(taker)
        return closed(needs)

    def member(self) -> list[int]:
        return list(self._start.loads.tolist())

    def maximize(self, target: Vector, inside: Subset, free: Sequence[int]) -> Maximum:
        subset = frozenset(self._route(target, inside, free)[1].tolist())
        if not inside <= subset <= inside.union(free):
            return Maximum(-math.inf, inside)
        return Maximum(minus(self.least(subset), sum(target[s] for s in subset - inside)), subset, free)

    def smallest_maximizer(self, target: Vector, inside: Subset, free: Sequence[int]) -> Maximum:
        return self.maximize(target, inside, free)

    def rules(self) -> Rules:
        return Flows(self.network)

    def prove(self, point: Sequence[Number], tight: Sequence[Subset]) -> dict[str, Any]:
        flow = self._route(point, frozenset(), range(len(point)))[0]
        return {"flow": cells(map(simplest, flow.tolist()))}

    def _route(self, target: Vector, inside: Subset, free: Sequence[int]) -> tuple[Array, Array]:
        """Move load from above the target to below it: the new flow, and the nodes that the leftover still reaches."""
        network, flow = self.network, self._start.arcs
        loads = self.member()
        lower, upper = network.arcs
        excess = {s: loads[s] - target[s] for s in free}
        up = Bounds(subtract(upper.values, flow), upper.absent)
        down = Bounds(subtract(flow, lower.values), lower.absent)
        endless = total(up.filled(0)) + total(down.filled(0)) + math.ceil(sum(max(e, -e) for e in excess.values())) + 1
        amounts = exact_array(excess.get(s, endless if s in inside else -endless) for s in range(len(loads)))
        before = kernel.Residual(network.tail, network.head, up.filled(endless), down.filled(endless))
        routed = kernel.route(before, amounts)
        change = subtract(routed.down, before.down)
        after = before._replace(up=subtract(before.up, change), down=routed.down)
        return add(flow, change), kernel.closure(len(loads), after, np.flatnonzero(routed.excess > 0))
