"""Goals that are a linear cost."""

import numpy as np

from decmin.core.exact import Array, add, constant, exact_array, magnitude, replaced, subtract
from decmin.model.goals import Cost, Potential
from decmin.model.network import Flow
from decmin.network import kernel
from decmin.network.feasible import feasible
from decmin.network.finite import Finite


def cheapest(network: Finite, goal: Cost) -> tuple[Flow, Potential]:
    if not magnitude(goal.arcs) and len(prices := np.unique(goal.loads)) == 2:
        return _drained(network, goal.loads == prices[1], prices)
    closed = feasible(network).closed()
    cost = np.concatenate([goal.arcs, goal.loads])
    arcs = np.flatnonzero(closed.lower < closed.upper)
    movable, cost = closed.on_arcs(arcs), cost[arcs]
    tail, head, lower, upper, flow = movable[:5]
    if goal.free is None:
        down, potential = kernel.cheapest(closed.nodes, movable.residual, cost)
    else:  # each arc becomes a free part and a paid part
        kink = np.concatenate([goal.free, network.least])[arcs]
        kink = np.minimum(np.maximum(kink, lower), upper)
        free, paid = np.minimum(flow, kink), np.maximum(flow, kink)
        graph = kernel.Residual(
            np.tile(tail, 2),
            np.tile(head, 2),
            np.concatenate([subtract(kink, free), subtract(upper, paid)]),
            np.concatenate([subtract(free, lower), subtract(paid, kink)]),
        )
        down, potential = kernel.cheapest(closed.nodes, graph, np.concatenate([constant(0, len(arcs)), cost]))
        down = add(down[: len(arcs)], down[len(arcs) :])
    values = replaced(closed.flow, arcs, add(down, lower))
    return Flow(values[: len(network.tail)], values[len(network.tail) :]), Potential(potential)


def _drained(network: Finite, dear: Array, prices: Array) -> tuple[Flow, Potential]:
    """Loads at two prices need only a maximum flow. Fair loads on the dear nodes have the least total there."""
    down, loads, levels = kernel.fair_loads(
        network.residual, network.load, network.least, network.most, dear.astype(np.int64)
    )
    potential = np.concatenate([-prices[(levels.ranks > 0).astype(np.intp)], exact_array([0])])
    return Flow(network.flow_at(down), loads), Potential(potential)
