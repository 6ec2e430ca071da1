"""Dec-min loads over the rationals. Each piece is scaled by its own denominator, so most numbers stay small."""

from fractions import Fraction

import numpy as np

from decmin.core.clock import checkpoint
from decmin.core.exact import (
    Array,
    Number,
    add,
    as_python_numbers,
    common_denominator,
    exact_array,
    product,
    quotients,
    subtract,
    total,
    whole_multiples,
)
from decmin.model.goals import Levels
from decmin.model.network import Flow, net_out
from decmin.network import kernel
from decmin.network.finite import Finite


def fractional_loads(network: Finite, size: Array, raised: Array) -> tuple[Flow, Levels]:
    """Refines dec-min whole loads, by Fujishige's decomposition: split each piece at the level of its exact mean.

    Only the `raised` nodes take part. The others hold their least load, or need not be fair.
    """
    flow, load = as_python_numbers(network.flow).copy(), as_python_numbers(network.load).copy()
    least = np.where(size == 0, network.load, network.least)
    local = np.zeros(network.nodes, np.int32)
    movable = np.flatnonzero(raised[network.tail] & raised[network.head] & (network.lower < network.upper))
    whole_load = network.load.copy()  # under the whole flow, from which every piece starts
    found: list[tuple[Fraction | None, Array]] = []
    pieces: list[tuple[Array, Array, Fraction | None]] = [(np.flatnonzero(raised), movable, None)]
    finished = 0
    while pieces:  # lower pieces come first; each carries a level that it is known to reach
        nodes, arcs, floor = pieces.pop()
        checkpoint(finished / max(network.nodes, 1))
        level = fill_level(least[nodes], network.most[nodes], size[nodes], total(whole_load[nodes]))
        level = floor if level is None else level if floor is None else max(level, floor)
        scale = 1 if level is None else level.denominator
        target = product(least[nodes], scale)
        if level is not None:
            target = np.minimum(
                np.maximum(product(size[nodes], level.numerator), target), product(network.most[nodes], scale)
            )
        local[nodes] = np.arange(len(nodes))
        lower, upper, start = network.lower[arcs], network.upper[arcs], network.flow[arcs]
        tail, head = local[network.tail[arcs]], local[network.head[arcs]]
        graph = kernel.Residual(
            tail, head, product(subtract(upper, start), scale), product(subtract(start, lower), scale)
        )
        routed = kernel.route(graph, subtract(product(whole_load[nodes], scale), target))
        if (high := routed.high) is None:
            flow[arcs] = _divided(add(routed.down, product(lower, scale)), scale)
            load[nodes] = _divided(target, scale)
            found.append((level, nodes))
            finished += len(nodes)
            continue
        cut = np.flatnonzero(high[tail] != high[head])
        settled = np.where(high[tail[cut]], upper[cut], lower[cut])
        change = subtract(settled, start[cut])
        loss = net_out(tail[cut], head[cut], change, len(nodes))
        if loss.dtype == object:
            whole_load = as_python_numbers(whole_load)
        whole_load[nodes] -= loss
        flow[arcs[cut]] = as_python_numbers(settled)
        pieces.append((nodes[high], arcs[high[tail] & high[head]], level))
        pieces.append((nodes[~high], arcs[~high[tail] & ~high[head]], floor))

    ranks, values = np.zeros(network.nodes, np.int32), list[Fraction]()
    for level, nodes in found:
        if level is not None and (not values or level > values[-1]):
            values.append(level)
        ranks[nodes] = len(values)
    return Flow(flow, load), Levels(ranks, *level_arrays(values))


def fill_level(lower: Array, upper: Array, size: Array, amount: Number) -> Fraction | None:
    """A level at which `level * size`, held within the bounds, adds up to `amount`. None if nothing can vary."""
    free = lower < upper
    amount -= total(lower[~free])
    lower, upper, size = lower[free], upper[free], size[free]
    while len(size):
        level = Fraction(amount, total(size))
        share = product(size, level.numerator)
        over, under = (
            subtract(share, product(upper, level.denominator)),
            subtract(product(lower, level.denominator), share),
        )
        surplus = total(over[over > 0]) - total(under[under > 0])
        if not surplus:
            return level
        full = over > 0 if surplus > 0 else under > 0  # these stay at their bound as the level moves on
        amount -= total((upper if surplus > 0 else lower)[full])
        lower, upper, size = lower[~full], upper[~full], size[~full]
    return None


def _divided(values: Array, scale: int) -> Array:
    inner = common_denominator(values)
    return as_python_numbers(quotients(whole_multiples(values, inner), inner * scale))


def level_arrays(values: list[Fraction]) -> tuple[Array, Array]:
    return exact_array(value.numerator for value in values), exact_array(value.denominator for value in values)
