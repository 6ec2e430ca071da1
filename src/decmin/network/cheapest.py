"""Goals that are a linear cost."""

import numpy as np

from decmin.core.exact import Array, add, constant, exact_array, magnitude, subtract
from decmin.model.goals import Cost, Potential
from decmin.model.network import Flow, net_out
from decmin.network import kernel
from decmin.network.feasible import feasible
from decmin.network.finite import Finite

_FEW = 4  # arcs are few if there are this many times as many in all


def cheapest(network: Finite, goal: Cost, start: Potential | None = None) -> tuple[Flow, Potential]:
    """The flow of least cost, and its proof. Raises `NoFlowError`.

    `start` is for a feasible flow that is nearly the cheapest, and nearly proves it.
    """
    if not magnitude(goal.arcs):
        prices = np.unique(goal.loads)
        if len(prices) == 2:
            return _drain_dear_loads(network, goal.loads == prices[1], prices)
    if start is None and (flow := _costless_flow(network, goal)) is not None:
        return flow, Potential(constant(0, network.nodes + 1))

    # The simplex can start from loads that are out of their bounds. Where it has no answer, cost scaling takes over.
    loads = np.minimum(np.maximum(network.load, network.least), network.most)
    excess = np.append(subtract(network.load, loads), 0)
    closed = network._replace(load=loads).closed()
    graph, cost = _costed_arcs(closed, goal)
    found = kernel.cheapest_by_simplex(graph, cost, excess, None if start is None else start.values)
    if found is None:
        graph, cost = _costed_arcs(feasible(network).closed(), goal)
        found = kernel.cheapest_by_scaling(closed.nodes, graph, cost)

    heights, potential = found
    if goal.free is not None:
        heights = add(*np.split(heights, 2))
    values = closed.flow_at(heights)
    arcs = len(network.tail)
    return Flow(values[:arcs], values[arcs:]), Potential(potential)


def _costless_flow(network: Finite, goal: Cost) -> Flow | None:
    """Where few arcs cost anything, as with a roster's wishes, one maximum flow often finds a way to use none."""
    if goal.free is not None or magnitude(goal.loads) or _FEW * np.count_nonzero(goal.arcs) > len(goal.arcs):
        return None
    if (goal.arcs < 0).any():
        return None
    is_paid = goal.arcs > 0
    upper = np.where(is_paid, network.lower, network.upper)
    flow = np.minimum(network.flow, upper)
    load = add(network.load, net_out(network.tail, network.head, subtract(network.flow, flow), network.nodes))
    try:
        found = feasible(network._replace(upper=upper, flow=flow, load=load))
    except kernel.NoFlowError:
        return None
    return Flow(found.flow, found.load)


def _costed_arcs(closed: Finite, goal: Cost) -> tuple[kernel.Residual, Array]:
    """The residual arcs and their costs. Where some flow is free, the arcs' free parts precede their paid ones."""
    cost = np.concatenate([goal.arcs, goal.loads])
    if goal.free is None:
        return closed.residual, cost
    kink = np.concatenate([goal.free, closed.lower[len(goal.free) :]])
    kink = np.minimum(np.maximum(kink, closed.lower), closed.upper)
    free = np.minimum(closed.flow, kink)
    paid = np.maximum(closed.flow, kink)
    graph = kernel.Residual(
        np.tile(closed.tail, 2),
        np.tile(closed.head, 2),
        up=np.concatenate([subtract(kink, free), subtract(closed.upper, paid)]),
        down=np.concatenate([subtract(free, closed.lower), subtract(paid, kink)]),
    )
    return graph, np.concatenate([constant(0, len(cost)), cost])


def _drain_dear_loads(network: Finite, dear: Array, prices: Array) -> tuple[Flow, Potential]:
    """Loads at two prices need only a maximum flow. Fair loads on the dear nodes have the least total there."""
    down, loads, levels = kernel.fair_loads(
        network.residual, network.load, network.least, network.most, dear.astype(np.int64)
    )
    potential = np.concatenate([-prices[(levels.ranks > 0).astype(np.intp)], exact_array([0])])
    return Flow(network.flow_at(down), loads), Potential(potential)
