"""The network that every problem becomes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from decmin.core.exact import Array, Bounds, Number, exact_array, is_zero, subtract, sums, total


class Box(NamedTuple):
    """A lower and an upper bound for each of several variables."""

    lower: Bounds
    upper: Bounds

    @staticmethod
    def repeated(lower: Number | None, upper: Number | None, length: int) -> "Box":
        return Box(Bounds.repeated(lower, length), Bounds.repeated(upper, length))

    @staticmethod
    def joined(*parts: "Box") -> "Box":
        return Box(Bounds.joined(*(part.lower for part in parts)), Bounds.joined(*(part.upper for part in parts)))

    def at(self, rows: Array | slice) -> "Box":
        return Box(self.lower.at(rows), self.upper.at(rows))

    def mapped(self, sign: int, offset: Array | None = None) -> "Box":
        """The box of `sign * x + offset`."""
        lower, upper = self if sign > 0 else (self.upper, self.lower)
        return Box(lower.mapped(sign, offset), upper.mapped(sign, offset))

    def can_rise(self, values: Array) -> Array:
        return (values < self.upper.values) | self.upper.absent

    def can_fall(self, values: Array) -> Array:
        return (values > self.lower.values) | self.lower.absent

    def excludes(self, values: Array) -> Array:
        below = (values < self.lower.values) & ~self.lower.absent
        return below | ((values > self.upper.values) & ~self.upper.absent)

    def is_empty(self) -> Array:
        return (self.lower.values > self.upper.values) & ~(self.lower.absent | self.upper.absent)

    def capped(self, rows: Array, lower: Array | None = None, upper: Array | None = None) -> "Box":
        """The box with these bounds wherever the mask `rows` is true."""

        def side(old: Bounds, new: Array | None) -> Bounds:
            if new is None:
                return old
            return Bounds(np.where(rows, new, old.values), old.absent & ~rows if old.any_absent() else old.absent)

        return Box(side(self.lower, lower), side(self.upper, upper))


def net_out(tail: Array, head: Array, values: Array, nodes: int) -> Array:
    """Each node's out-flow minus its in-flow."""
    return subtract(sums(tail, values, nodes), sums(head, values, nodes))


def closed_ends(tail: Array, head: Array, nodes: int) -> tuple[Array, Array]:
    """The arcs, and one more from each node to a hub."""
    hub = np.full(nodes, nodes, np.int32)
    return np.concatenate([tail, np.arange(nodes, dtype=np.int32)]), np.concatenate([head, hub])


@dataclass(frozen=True, eq=False)
class Flow:
    arcs: Array
    loads: Array

    @property
    def arc_count(self) -> int:
        return len(self.arcs)

    def joined(self) -> Array:
        """The flow on the closed network."""
        return np.concatenate([self.arcs, self.loads])

    def at(self, arcs: Array) -> Array:
        """The flow on some arcs of the closed network."""
        on_loads = len(arcs) and arcs.min() >= self.arc_count
        return self.loads[arcs - self.arc_count] if on_loads else self.joined()[arcs]


@dataclass(frozen=True)
class Network:
    """Arcs with bounds, and nodes with bounded loads. A node's load is its supply, plus in-flow, minus out-flow.

    Goals and proofs speak of the *closed* network, in which each node sends its load along one more arc to a hub.
    Arc `e` keeps its number there, the load of node `v` becomes arc `len(tail) + v`, and the hub is the last node.
    """

    tail: Array  # int32
    head: Array
    arcs: Box
    supply: Array
    loads: Box

    @property
    def nodes(self) -> int:
        return len(self.supply)

    @cached_property
    def closed(self) -> "Network":
        return Network(
            *closed_ends(self.tail, self.head, self.nodes),
            Box.joined(self.arcs, self.loads),
            np.concatenate([self.supply, exact_array([-total(self.supply)])]),
            Box.repeated(0, 0, self.nodes + 1),
        )

    def on_arcs(self, arcs: Array) -> "Network":
        """The same nodes with only these arcs."""
        return replace(self, tail=self.tail[arcs], head=self.head[arcs], arcs=self.arcs.at(arcs))

    def within(self, closed_box: Box) -> "Network":
        count = len(self.tail)
        return replace(self, arcs=closed_box.at(slice(count)), loads=closed_box.at(slice(count, None)))

    def split(self, closed_values: Array) -> Flow:
        return Flow(closed_values[: len(self.tail)], closed_values[len(self.tail) :])

    def flow(self, arcs: Array) -> Flow:
        """These values on the arcs, with the loads that they leave."""
        if is_zero(arcs):
            return Flow(arcs, self.supply)
        return Flow(arcs, subtract(self.supply, net_out(self.tail, self.head, arcs, self.nodes)))

    def start(self) -> Flow:
        """Each arc as near to 0 as its bounds allow. The loads may be out of theirs."""
        lower, upper = self.arcs.lower.filled(0), self.arcs.upper.filled(0)
        if not self.arcs.lower.any_absent() and (is_zero(lower) or (lower >= 0).all()):
            return self.flow(lower)
        return self.flow(np.where(lower > 0, lower, np.where(upper < 0, upper, 0)))
