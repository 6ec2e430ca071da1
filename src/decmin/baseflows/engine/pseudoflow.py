"""A flow within bounds, with supplies in their polyhedron, that need not be conserved."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from decmin.baseflows.engine.boundary import Boundary
from decmin.baseflows.engine.problem import Part
from decmin.certify.baseflows.convex import HORIZON, Value
from decmin.certify.baseflows.neighbourhood import Pair, with_supplies
from decmin.core.clock import checkpoint
from decmin.core.exact import Array, Number, simplest
from decmin.model.network import Network
from decmin.polyhedra.oracles.networks import as_lists
from decmin.polyhedra.oracles.oracle import minus

EXCHANGE = -1
Step: TypeAlias = tuple[int, int, int]  # from a node, to a node, along an arc or by EXCHANGE


class BeyondHorizonError(Exception):
    """The goal still improves at flows so large that only an unbounded problem has them. `cycle` is the last move."""

    def __init__(self, cycle: Sequence[tuple[int, int]] = ()) -> None:
        self.cycle = cycle


class Snapshot(NamedTuple):
    flow: list[Number]
    excess: list[Number]
    point: list[Number]


class Pseudoflow:
    """A closed network as lists. A node's `excess` is its supply, plus its in-flow, minus its out-flow."""

    def __init__(self, network: Network, parts: Sequence[Part], start: Array | None) -> None:
        self.boundary = Boundary(parts, network.nodes + 1)
        network = with_supplies(network, self.boundary.point)
        closed = network.closed
        self.tail: list[int] = closed.tail.tolist()
        self.head: list[int] = closed.head.tolist()
        self.lower, self.upper = as_lists(closed.arcs)
        self.flow: list[Number] = network.flow(network.start().arcs if start is None else start).joined().tolist()
        self.excess: list[Number] = [0] * closed.nodes
        self.live = list(range(len(self.flow)))  # the arcs that are not fixed
        for arc in self.live:
            checkpoint()
            self.bound(arc, self.lower[arc], self.upper[arc])
        self.prune()
        numbers: list[Value] = [*self.lower, *self.upper, *self.flow, *self.boundary.point]
        self.scale: int = 1 + math.ceil(max((abs(x) for x in numbers if not isinstance(x, float)), default=0))
        self.horizon: Value = HORIZON * self.scale

    def is_free(self, arc: int) -> bool:
        return bool(self.lower[arc] < self.upper[arc])

    def loops(self) -> list[int]:
        return [arc for arc in self.live if self.tail[arc] == self.head[arc]]

    def gain(self, arc: int, potential: Sequence[Number]) -> Number:
        """What the potentials add to an arc's cost."""
        return potential[self.tail[arc]] - potential[self.head[arc]]

    def arcs_of(self, steps: Sequence[Step]) -> list[tuple[int, int]]:
        """The arcs among some steps, each with 1 if its flow rises and -1 if it falls."""
        return [(arc, 1 if self.tail[arc] == start else -1) for start, _, arc in steps if arc != EXCHANGE]

    def prune(self) -> None:
        """Leave the fixed arcs out of all further searches."""
        checkpoint()
        self.live = [arc for arc in self.live if self.lower[arc] < self.upper[arc]]
        self.incident: list[list[int]] = [[] for _ in self.excess]
        for arc in self.live:
            if self.tail[arc] != self.head[arc]:
                self.incident[self.tail[arc]].append(arc)
                self.incident[self.head[arc]].append(arc)

    def bound(self, arc: int, lower: Value, upper: Value) -> None:
        """Set an arc's bounds, and move its flow within them."""
        self.lower[arc], self.upper[arc] = lower, upper
        if not lower <= (flow := self.flow[arc]) <= upper:
            self.flow[arc] = lower if flow < lower else upper
            self.excess[self.tail[arc]] += flow - self.flow[arc]
            self.excess[self.head[arc]] -= flow - self.flow[arc]

    def reverse(self, arcs: Iterable[int]) -> None:
        for arc in arcs:
            self.tail[arc], self.head[arc] = self.head[arc], self.tail[arc]
            self.lower[arc], self.upper[arc] = -self.upper[arc], -self.lower[arc]
            self.flow[arc] = -self.flow[arc]

    def residual(self, arc: int, start: int) -> Value:
        """How much more an arc can carry away from one of its ends."""
        if self.tail[arc] == start:
            return minus(self.upper[arc], self.flow[arc])
        return minus(self.flow[arc], self.lower[arc])

    def send(self, steps: Sequence[Step], amount: Number) -> None:
        changes: dict[int, Number] = {}
        for start, end, arc in steps:
            if arc == EXCHANGE:
                changes[start] = changes.get(start, 0) - amount
                changes[end] = changes.get(end, 0) + amount
            else:
                self.flow[arc] = simplest(self.flow[arc] + (amount if self.tail[arc] == start else -amount))
        if changes:
            self.boundary.shift(changes)

    def snapshot(self) -> Snapshot:
        return Snapshot(self.flow.copy(), self.excess.copy(), self.boundary.point.copy())

    def restore(self, saved: Snapshot) -> None:
        self.flow[:], self.excess[:] = saved.flow, saved.excess
        self.boundary.shift(self.changes_to(saved))

    def finite_room(self) -> Number:
        """No cut can take more than this much further flow, unless it can take any amount.

        It is the depth of the finite bounds in Frank and Murota, "Fair integral submodular flows", (6.13), for all
        cuts at once. It knows nothing of the limits that a function sets.
        """
        room = self.boundary.finite_slack()
        for arc in self.live:
            rooms = minus(self.upper[arc], self.flow[arc]), minus(self.flow[arc], self.lower[arc])
            room += sum(amount for amount in rooms if amount != math.inf)
        return room

    def changes_to(self, saved: Snapshot) -> dict[int, Number]:
        """What would take each supply that has moved back to a snapshot."""
        now = self.boundary.point
        return {node: saved.point[node] - now[node] for node in self.boundary.home if saved.point[node] != now[node]}


def exchanges_of(steps: Sequence[Step]) -> list[Pair]:
    """The exchanges among some steps, as `(giver, taker)`."""
    return [(start, end) for start, end, arc in steps if arc == EXCHANGE]
