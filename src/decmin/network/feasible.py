"""A feasible flow, or a small set of nodes that shows there is none."""

import numpy as np

from decmin._control import Control
from decmin._exact import add, constant, subtract
from decmin.model.goals import Violation
from decmin.network import kernel
from decmin.network.finite import Finite


class NoFlowError(Exception):
    """The bounds on the loads cannot be met."""


def feasible(network: Finite, control: Control) -> Finite:
    """The network with a feasible flow. Raises `NoFlowError`."""
    if ((network.least <= network.load) & (network.load <= network.most)).all():
        return network
    found = kernel.fair_loads(
        network.residual, network.load, network.least, network.most, constant(0, network.nodes), control
    )
    if found is None:
        raise NoFlowError
    return network._replace(flow=network.flow_at(found[0]), load=found[1])


def violation(network: Finite, control: Control) -> Violation:
    """For a network with no feasible flow, a set that violates Hoffman's condition."""
    graph = network.residual
    for overloaded, limit in ((True, network.most), (False, network.least)):
        routed = kernel.route(graph, subtract(network.load, limit), control)
        if len(seeds := np.flatnonzero(routed.excess > 0 if overloaded else routed.excess < 0)):
            rooms = subtract(add(graph.up, graph.down), routed.down), routed.down
            after = kernel.Residual(graph.tail, graph.head, *(rooms if overloaded else rooms[::-1]))
            return Violation(kernel.small_closure(network.nodes, after, seeds, control), overloaded)
    raise AssertionError("the network has a feasible flow")
