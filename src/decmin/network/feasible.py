"""A feasible flow, or a small set of nodes that shows there is none."""

import numpy as np

from decmin.core.exact import constant, subtract
from decmin.model.goals import Violation
from decmin.network import kernel
from decmin.network.finite import Finite


def feasible(network: Finite) -> Finite:
    """The network with a feasible flow. Raises `NoFlowError`."""
    if ((network.least <= network.load) & (network.load <= network.most)).all():
        return network
    down, loads, _ = kernel.fair_loads(
        network.residual, network.load, network.least, network.most, constant(0, network.nodes)
    )
    return network._replace(flow=network.flow_at(down), load=loads)


def violation(network: Finite, largest: bool = False) -> Violation:
    """For a network with no feasible flow, a set that violates Hoffman's condition: a small one, or by the most."""
    graph = network.residual
    for overloaded, limit in ((True, network.most), (False, network.least)):
        routed = kernel.route(graph, subtract(network.load, limit))
        if len(seeds := np.flatnonzero(routed.excess > 0 if overloaded else routed.excess < 0)):
            after = graph.after(routed.down)
            if not overloaded:  # what reaches a deficit, rather than what an excess reaches
                after = after._replace(up=after.down, down=after.up)
            closure = kernel.closure if largest else kernel.small_closure
            return Violation(closure(network.nodes, after, seeds), overloaded)
    raise AssertionError("the network has a feasible flow")
