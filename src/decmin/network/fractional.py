"""Dec-min over the rationals. Each piece is scaled by its own denominator, so most numbers stay small."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from decmin._control import Control
from decmin._exact import (
    Array,
    Number,
    add,
    common_denominator,
    compact,
    exact_array,
    product,
    quotients,
    subtract,
    sums,
    total,
    whole_multiples,
    wide,
)
from decmin.model.goals import Levels, Rounds
from decmin.model.network import Flow
from decmin.network import kernel
from decmin.network.finite import Finite


def fractional_loads(network: Finite, size: Array, raised: Array, control: Control) -> tuple[Flow, Levels]:
    """Refines dec-min whole loads, by Fujishige's decomposition: split each piece at the level of its exact mean.

    Only the `raised` nodes take part. The others hold their least load, or need not be fair.
    """
    flow, load = wide(network.flow).copy(), wide(network.load).copy()
    least = np.where(size == 0, network.load, network.least)
    local = np.zeros(network.nodes, np.int32)
    movable = np.flatnonzero(raised[network.tail] & raised[network.head] & (network.lower < network.upper))
    whole, whole_load = network.flow.copy(), network.load.copy()  # where every piece starts from
    found: list[tuple[Fraction | None, Array]] = []
    pieces: list[tuple[Array, Array, Fraction | None]] = [(np.flatnonzero(raised), movable, None)]
    finished = 0
    while pieces:  # lower pieces come first; each carries a level that it is known to reach
        nodes, arcs, floor = pieces.pop()
        control.check(finished / max(network.nodes, 1))
        level = _fill(least[nodes], network.most[nodes], size[nodes], total(whole_load[nodes]))
        level = floor if level is None else level if floor is None else max(level, floor)
        scale = 1 if level is None else level.denominator
        target = product(least[nodes], scale)
        if level is not None:
            target = np.minimum(
                np.maximum(product(size[nodes], level.numerator), target), product(network.most[nodes], scale)
            )
        local[nodes] = np.arange(len(nodes))
        lower, upper, start = network.lower[arcs], network.upper[arcs], whole[arcs]
        tail, head = local[network.tail[arcs]], local[network.head[arcs]]
        graph = kernel.Residual(
            tail, head, product(subtract(upper, start), scale), product(subtract(start, lower), scale)
        )
        routed = kernel.route(graph, subtract(product(whole_load[nodes], scale), target), control)
        if (high := routed.high) is None:
            flow[arcs] = _divided(add(routed.down, product(lower, scale)), scale)
            load[nodes] = _divided(target, scale)
            found.append((level, nodes))
            finished += len(nodes)
            continue
        cut = np.flatnonzero(high[tail] != high[head])
        settled = np.where(high[tail[cut]], upper[cut], lower[cut])
        change = subtract(settled, start[cut])
        gain = subtract(sums(head[cut], change, len(nodes)), sums(tail[cut], change, len(nodes)))
        if gain.dtype == object:
            whole_load = wide(whole_load)
        whole_load[nodes] += gain
        flow[arcs[cut]] = wide(settled)
        pieces.append((nodes[high], arcs[high[tail] & high[head]], level))
        pieces.append((nodes[~high], arcs[~high[tail] & ~high[head]], floor))

    ranks, values = np.zeros(network.nodes, np.int32), list[Fraction]()
    for level, nodes in found:
        if level is not None and (not values or level > values[-1]):
            values.append(level)
        ranks[nodes] = len(values)
    return Flow(flow, load), Levels(ranks, *_fractions(values))


def fractional_arcs(network: Finite, size: Array, control: Control) -> tuple[Array, Rounds]:
    """From a feasible flow, the one that is dec-min on the arcs whose size is not 0.

    A piece finds its lowest feasible ceiling by Newton steps on cuts. Under that ceiling it falls apart into strong
    components, and the arcs between them are settled.
    """
    flow = wide(network.flow).copy()
    local = np.zeros(network.nodes, np.int32)
    rounds: list[tuple[Fraction, Array, Array]] = []
    pieces = [np.arange(len(flow))]
    settled = 0
    while pieces:
        arcs = pieces.pop()
        control.check(settled / max(len(flow), 1))
        if not size[arcs].any():
            continue
        nodes = np.unique(np.concatenate([network.tail[arcs], network.head[arcs]]))
        local[nodes] = np.arange(len(nodes))
        tail, head, lower = local[network.tail[arcs]], local[network.head[arcs]], network.lower[arcs]
        level, scale, graph = _lowest_ceiling(
            len(nodes), tail, head, lower, network.upper[arcs], flow[arcs], size[arcs], control
        )
        flow[arcs] = _divided(add(graph.down, product(lower, scale)), scale)
        component = kernel.components(len(nodes), graph, control)
        potential = component - np.bincount(component).argmax()
        if potential.any():
            rounds.append((level, nodes[potential != 0], potential[potential != 0]))
        inside = (component[tail] == component[head]) & ((graph.up > 0) | (graph.down > 0))
        settled += len(arcs) - int(inside.sum())
        pieces.extend(_grouped(arcs[inside], component[tail[inside]]))

    rounds.sort(key=lambda entry: -entry[0])
    empty = np.zeros(0, np.int64)
    return flow, Rounds(
        *_fractions([level for level, _, _ in rounds]),
        np.repeat(np.arange(len(rounds)), [len(nodes) for _, nodes, _ in rounds]),
        np.concatenate([empty, *(nodes for _, nodes, _ in rounds)]),
        np.concatenate([empty, *(values for _, _, values in rounds)]),
    )


def _lowest_ceiling(
    nodes: int, tail: Array, head: Array, lower: Array, upper: Array, flow: Array, size: Array, control: Control
) -> tuple[Fraction, int, kernel.Residual]:
    """The least feasible level for `flow / size`, a scale, and the residual graph of such a flow in that scale."""
    fair = size > 0
    level = max(Fraction(a, b) for a, b in set(zip(lower[fair].tolist(), size[fair].tolist(), strict=True)))
    start = compact(flow // 1)  # the fractions of the old flow would only enlarge the scale
    start = np.maximum(start, lower)
    rest = subtract(flow, start)
    broken = np.flatnonzero(rest)
    need = subtract(sums(tail[broken], rest[broken], nodes), sums(head[broken], rest[broken], nodes))
    base = common_denominator(need, lower, upper)
    lower, upper, start, need = (whole_multiples(values, base) for values in (lower, upper, start, need))
    level *= base
    while True:
        scale = level.denominator
        low, high = product(lower, scale), product(upper, scale)
        ceiling = np.where(fair, np.minimum(product(size, level.numerator), high), high)
        wanted = product(start, scale)
        values = np.minimum(wanted, ceiling)
        lost = subtract(wanted, values)
        excess = add(product(need, scale), subtract(sums(tail, lost, nodes), sums(head, lost, nodes)))
        routed = kernel.route(
            kernel.Residual(tail, head, subtract(ceiling, values), subtract(values, low)), excess, control
        )
        if routed.high is None:
            up = subtract(subtract(ceiling, low), routed.down)
            return level / base, scale * base, kernel.Residual(tail, head, up, routed.down)
        cut = routed.high[tail] & ~routed.high[head] & fair
        amount = Fraction(total(ceiling[cut]) + total(routed.excess[routed.high]), scale)
        raised = _fill(lower[cut], upper[cut], size[cut], amount)
        assert raised is not None
        level = raised


def _fill(lower: Array, upper: Array, size: Array, amount: Number) -> Fraction | None:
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
    return wide(quotients(whole_multiples(values, inner), inner * scale))


def _fractions(values: list[Fraction]) -> tuple[Array, Array]:
    return exact_array(value.numerator for value in values), exact_array(value.denominator for value in values)


def _grouped(items: Array, keys: Array) -> Iterator[Array]:
    order = np.argsort(keys, kind="stable")
    return (group for group in np.split(items[order], np.flatnonzero(np.diff(keys[order])) + 1) if len(group))
