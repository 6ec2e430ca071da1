"""A network with finite bounds, which is what the algorithms take."""

import math
from typing import NamedTuple

import numpy as np

from decmin.core.exact import SMALL, Array, Bounds, add, affine, compact, is_constant, magnitude, subtract, total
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
        return Finite(
            network.tail, network.head, *_cut(network.arcs, reach), flow.arcs, *_cut(network.loads, reach), flow.loads
        )

    @property
    def nodes(self) -> int:
        return len(self.load)

    @property
    def residual(self) -> Residual:
        return Residual(self.tail, self.head, subtract(self.upper, self.flow), subtract(self.flow, self.lower))

    def flow_at(self, down: Array) -> Array:
        return add(down, self.lower)

    def on_arcs(self, arcs: Array) -> "Finite":
        return Finite._make([*(part[arcs] for part in self[:5]), *self[5:]])

    def with_loads_mapped(self, sign: int, offset: Array) -> "Finite":
        """The same flows, which leave `sign * load + offset`. Reversing all arcs negates the loads."""
        tail, head = (self.tail, self.head)[::sign]
        least, most = (affine(bound, sign, offset) for bound in (self.least, self.most)[::sign])
        return self._replace(tail=tail, head=head, least=least, most=most, load=affine(self.load, sign, offset))

    def with_flows_mapped(self, sign: int, offset: Array | None = None) -> "Finite":
        """The same loads, from arcs that carry `sign * flow + offset`. Reversing an arc negates its flow."""
        tail, head = (self.tail, self.head)[::sign]
        lower, upper = (affine(bound, sign, offset) for bound in (self.lower, self.upper)[::sign])
        return self._replace(tail=tail, head=head, lower=lower, upper=upper, flow=affine(self.flow, sign, offset))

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
            values = bounds.filled(0)
            count = len(values) if is_constant(values) else 1
            values = values[:1] if is_constant(values) else values
            if magnitude(values) > huge:
                values = values[outward * values <= huge]
            reach += count * total(np.abs(values))
    return math.ceil(reach)


def touches(network: Network, flow: Flow, reach: int) -> bool:
    """Whether the flow could be held back by a bound that `Finite.of` made up."""
    return any(
        any(side.any_absent() or magnitude(side.values) > reach for side in box) and magnitude(values) >= reach
        for box, values in ((network.arcs, flow.arcs), (network.loads, flow.loads))
    )


def _cut(box: Box, reach: int) -> tuple[Array, Array]:
    def side(bounds: Bounds, sign: int) -> Array:
        values = bounds.filled(sign * reach)
        return compact(np.clip(values, -reach, reach)) if magnitude(values) > reach else values

    return side(box.lower, -1), side(box.upper, 1)
