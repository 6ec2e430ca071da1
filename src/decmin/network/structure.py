"""What all the optima of a fairness goal have in common, and why its top value cannot be lower."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from decmin.core.exact import (
    Array,
    Number,
    affine,
    common_denominator,
    constant,
    product,
    profile,
    quotients,
    replaced,
    simplest,
    subtract,
    total,
)
from decmin.model.goals import Fair
from decmin.model.network import Box, Flow, Network, net_out
from decmin.network import kernel
from decmin.network.finite import Finite, first_reach


def tight_box(network: Network, flow: Flow) -> Box:
    """The closed network's box, with every arc fixed that lies on no residual cycle.

    An arc whose bounds differ by 1 then takes both values in some flow. For dec-min loads, the highest value that
    each takes gives the canonical partition, and those left fixed are the value-fixed elements (Frank and Murota,
    "Discrete decreasing minimization, Part I", Corollary 5.4 and Theorem 6.12).
    """
    closed, values = network.closed, flow.joined()
    graph = kernel.Residual(closed.tail, closed.head, closed.arcs.can_rise(values), closed.arcs.can_fall(values))
    component = kernel.components(closed.nodes, graph)
    return closed.arcs.capped(component[closed.tail] != component[closed.head], values, values)


class Bottleneck(NamedTuple):
    """In every flow, the goal's values on `members` add up to at least `amount`, which forces the top value on one.

    If `inside` is None, that is one member's own bound. Otherwise it is a mask of the closed network's nodes, and
    the members are the only way out of them, or for a goal of direction -1 into them, that has room.
    """

    members: Array  # places in the goal's arcs
    amount: Number
    inside: Array | None
    surplus: Number | None = None  # how much of the amount does not fit below the top value


def bottleneck(network: Network, goal: Fair, flow: Flow, fractional: bool) -> Bottleneck:
    """Forbids the top value, and finds the smallest of the sets that then lack the most room."""
    values = goal.values(flow)
    size = constant(1, len(values)) if goal.size is None else goal.size
    top = Fraction(profile(values, goal.size)[0][0])
    reach = first_reach(network, flow) + 1
    closed = Finite.of(network, flow, reach).closed().with_flows_mapped(goal.direction)
    tail, head = closed.tail, closed.head
    lower, upper = closed.lower, closed.upper
    floor = affine(lower[goal.arcs], 1, goal.offset)
    forced = np.flatnonzero(product(floor, top.denominator) >= product(size, top.numerator))
    if len(forced):
        return Bottleneck(forced[:1], total(floor[forced[:1]]), None)

    if fractional:  # no cut forces a value between this and the top
        level = top - Fraction(1, 2 * top.denominator * total(size) * common_denominator(lower, upper, network.supply))
        ceiling = quotients(product(size, level.numerator), level.denominator)
    else:
        ceiling = (product(size, top.numerator) - 1) // top.denominator
    ceiling = ceiling if goal.offset is None else subtract(ceiling, goal.offset)
    binding = ceiling < upper[goal.arcs]
    upper = replaced(upper, goal.arcs[binding], ceiling[binding])
    start = np.minimum(closed.flow, upper)
    excess = net_out(tail, head, subtract(closed.flow, start), closed.nodes)
    graph = kernel.Residual(tail, head, subtract(upper, start), subtract(start, lower))
    routed = kernel.route(graph, excess)
    inside = np.zeros(closed.nodes, bool)
    inside[kernel.closure(closed.nodes, graph.after(routed.down), np.flatnonzero(routed.excess > 0))] = True
    members = np.flatnonzero(binding & inside[tail[goal.arcs]] & ~inside[head[goal.arcs]])
    offset = 0 if goal.offset is None else total(goal.offset[members])
    surplus = total(routed.excess[inside])
    return Bottleneck(members, simplest(total(ceiling[members]) + offset + surplus), inside, surplus)
