"""A network with finite bounds, which is what the algorithms take."""

import math
from typing import NamedTuple

import numpy as np

from decmin.core.exact import (
    SMALL,
    Array,
    Bounds,
    Number,
    add,
    affine,
    compact,
    is_constant,
    magnitude,
    subtract,
    total,
)
from decmin.model.network import Box, Flow, Network, closed_ends
from decmin.network.kernel import Residual


class Finite(NamedTuple):
    """A network, with a flow to start from. That flow obeys the bounds of the arcs, but perhaps not of the loads."""

    tail: Array
    head: Array
    lower: Array
    upper: Array
    flow: Array
    least: Array
    most: Array
    load: Array

    @staticmethod
    def of(network: Network, flow: Flow, reach: int) -> "Finite":
        """Bounds that are absent, or beyond `reach` in magnitude, become `reach`."""
        lower, upper = _cut_off(network.arcs, reach)
        least, most = _cut_off(network.loads, reach)
        return Finite(network.tail, network.head, lower, upper, flow.arcs, least, most, flow.loads)

    @property
    def nodes(self) -> int:
        return len(self.load)

    @property
    def residual(self) -> Residual:
        return Residual(self.tail, self.head, subtract(self.upper, self.flow), subtract(self.flow, self.lower))

    def flow_at(self, down: Array) -> Array:
        """The flow that stands this far above the lower bounds."""
        return add(down, self.lower)

    def on_arcs(self, arcs: Array) -> "Finite":
        """The same nodes with only these arcs."""
        return self._replace(
            tail=self.tail[arcs],
            head=self.head[arcs],
            lower=self.lower[arcs],
            upper=self.upper[arcs],
            flow=self.flow[arcs],
        )

    def with_loads_mapped(self, sign: int, offset: Array) -> "Finite":
        """The same flows, which leave `sign * load + offset`. Reversing all arcs negates the loads."""
        least, most = _map_bounds(self.least, self.most, sign, offset)
        return self._directed(sign)._replace(least=least, most=most, load=affine(self.load, sign, offset))

    def with_flows_mapped(self, sign: int, offset: Array | None = None) -> "Finite":
        """The same loads, from arcs that carry `sign * flow + offset`. Reversing an arc negates its flow."""
        lower, upper = _map_bounds(self.lower, self.upper, sign, offset)
        return self._directed(sign)._replace(lower=lower, upper=upper, flow=affine(self.flow, sign, offset))

    def _directed(self, sign: int) -> "Finite":
        return self if sign > 0 else self._replace(tail=self.head, head=self.tail)

    def closed(self) -> "Finite":
        """The loads as arcs to a hub."""
        zero = np.zeros(self.nodes + 1, np.int64)
        return Finite(
            *closed_ends(self.tail, self.head, self.nodes),
            np.concatenate([self.lower, self.least]),
            np.concatenate([self.upper, self.most]),
            np.concatenate([self.flow, self.load]),
            zero,
            zero,
            zero,
        )


def first_reach(network: Network, flow: Flow) -> int:
    """A magnitude that some feasible flow stays below, if there is one, and that most optima do as well.

    It leaves out huge bounds that force nothing, since those mostly stand for "no limit".
    """
    huge = SMALL // (8 * (len(network.tail) + network.nodes + 1))
    reach = 1 + magnitude(flow.arcs) + magnitude(flow.loads) + total(np.abs(network.supply))
    for box in (network.arcs, network.loads):
        for bounds, outward in ((box.lower, -1), (box.upper, 1)):
            reach += _total_magnitude(bounds.filled(0), outward, huge)
    return math.ceil(reach)


def _total_magnitude(bounds: Array, outward: int, huge: int) -> Number:
    """That of the bounds, without those that lie further outward than `huge`."""
    copies = 1
    if is_constant(bounds):
        copies, bounds = len(bounds), bounds[:1]
    magnitudes = np.abs(bounds)
    if magnitudes.max(initial=0) > huge:
        return copies * total(magnitudes[outward * bounds <= huge])
    summed: Number = magnitudes.sum(keepdims=True).item()  # `huge` keeps this sum small
    return copies * math.ceil(summed)


def touches(network: Network, flow: Flow, reach: int) -> bool:
    """Whether the flow could be held back by a bound that `Finite.of` made up."""

    def is_made_up(box: Box) -> bool:
        return any(side.any_absent() or magnitude(side.values) > reach for side in box)

    if is_made_up(network.arcs) and magnitude(flow.arcs) >= reach:
        return True
    return is_made_up(network.loads) and magnitude(flow.loads) >= reach


def _map_bounds(lower: Array, upper: Array, sign: int, offset: Array | None) -> tuple[Array, Array]:
    """The bounds of `sign * x + offset`."""
    if sign < 0:
        lower, upper = upper, lower
    return affine(lower, sign, offset), affine(upper, sign, offset)


def _cut_off(box: Box, reach: int) -> tuple[Array, Array]:
    def side(bounds: Bounds, sign: int) -> Array:
        values = bounds.filled(sign * reach)
        return compact(np.clip(values, -reach, reach)) if magnitude(values) > reach else values

    return side(box.lower, -1), side(box.upper, 1)
