"""Dec-min flows over the rationals, on any set of arcs. The network is closed and its flow is feasible."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import numpy as np

from decmin.core.clock import checkpoint
from decmin.core.exact import (
    Array,
    Number,
    add,
    as_python_numbers,
    common_denominator,
    exact_array,
    magnitude,
    product,
    subtract,
    total,
    whole_multiples,
)
from decmin.model.goals import Rounds
from decmin.network import kernel
from decmin.network.finite import Finite
from decmin.network.rounds import whole_rounds

_FIRST_PRECISION = 2**24


def fractional_rounds(network: Finite, size: Array, sized: bool) -> tuple[Array, Rounds]:
    """The flow that is dec-min on the arcs whose size is not 0.

    The problem in whole multiples of a tiny fraction has the same tight cuts, and each cut gives one level exactly.
    If those levels do not add up to an optimal flow, the fraction was not tiny enough.
    """
    scale = common_denominator(network.lower, network.upper, network.flow) * _FIRST_PRECISION
    scaled = _scale_arcs(network, scale)
    while True:
        flow, rounds = whole_rounds(scaled, size, sized)
        if found := _from_cuts(network, size, _cuts(rounds)):
            return found
        scaled = _scale_arcs(scaled._replace(flow=flow), scale)
        scale *= scale


def _scale_arcs(network: Finite, scale: int) -> Finite:
    return network._replace(
        lower=whole_multiples(network.lower, scale),
        upper=whole_multiples(network.upper, scale),
        flow=whole_multiples(network.flow, scale),
    )


def _cuts(rounds: Rounds) -> Iterator[tuple[Array, int]]:
    """The potentials' level sets in order, each with -1 if flow presses out of it and 1 if into it."""
    for start, end in pairwise(np.searchsorted(rounds.rounds, np.arange(len(rounds.counts) + 1)).tolist()):
        nodes, values = rounds.nodes[start:end], rounds.values[start:end]
        for value in sorted(set(values.tolist()), key=abs, reverse=True):
            yield (nodes[values <= value], -1) if value < 0 else (nodes[values >= value], 1)


def _from_cuts(network: Finite, size: Array, cuts: Iterator[tuple[Array, int]]) -> tuple[Array, Rounds] | None:
    """Fills each cut in turn to the level at which it carries what it must. None unless that proves an optimum."""
    state = _PartlyFixedFlow(network)
    proofs: list[tuple[Array, int]] = []
    highest: list[Fraction | None] = []  # for each cut, the largest value that it has to justify
    ceilings: list[Fraction | None] = []  # and its level, if one of its arcs could take more
    for nodes, sign in cuts:
        checkpoint()
        leaving, entering = state.crossing(nodes)
        onward, backward = (leaving, entering) if sign < 0 else (entering, leaving)
        if not len(onward) + len(backward):
            continue
        fair = onward[size[onward] > 0]
        plain = onward[size[onward] == 0]
        lower, upper = network.lower[fair], network.upper[fair]
        state.fix(backward, network.lower[backward])
        state.fix(plain, network.upper[plain])
        amount = total(network.flow[fair]) - sign * total(state.excess[nodes])
        level = _fill_level(lower, upper, size[fair], amount)
        values = as_python_numbers(upper if amount >= total(upper) else lower)
        if level is not None:
            values = np.minimum(
                np.maximum(as_python_numbers(size[fair]) * level, as_python_numbers(lower)), as_python_numbers(upper)
            )
        state.fix(fair, values)
        ratios = [Fraction(value) / weight for value, weight in zip(values.tolist(), size[fair].tolist(), strict=True)]
        proofs.append((nodes, sign))
        highest.append(max((ratios[arc] for arc in np.flatnonzero(values > lower).tolist()), default=None))
        ceilings.append(min((ratios[arc] for arc in np.flatnonzero(values < upper).tolist()), default=None))

    levels = []  # each is the highest value that its own cut or a later one has to justify
    level = Fraction(-magnitude(network.lower) - 1)
    for value in reversed(highest):
        if value is not None:
            level = max(level, value)
        levels.append(level)
    levels.reverse()
    if any(ceiling is not None and level > ceiling for level, ceiling in zip(levels, ceilings, strict=True)):
        return None
    rest = np.flatnonzero(state.open & (size > 0))
    state.fix(rest, network.lower[rest])
    if not state.route_the_rest():
        return None
    lengths = [len(nodes) for nodes, _ in proofs]
    return state.flow, Rounds(
        exact_array(level.numerator for level in levels),
        exact_array(level.denominator for level in levels),
        np.repeat(np.arange(len(proofs)), lengths),
        np.concatenate([np.zeros(0, np.int64), *(nodes for nodes, _ in proofs)]),
        np.repeat(np.array([sign for _, sign in proofs], np.int64), lengths),
    )


def _fill_level(lower: Array, upper: Array, size: Array, amount: Number) -> Fraction | None:
    """A level at which `level * size`, held within the bounds, adds up to `amount`. None if nothing can vary."""
    free = lower < upper
    amount -= total(lower[~free])
    while free.any():
        lower = lower[free]
        upper = upper[free]
        size = size[free]
        level = Fraction(amount, total(size))
        share = product(size, level.numerator)
        over = subtract(share, product(upper, level.denominator))
        under = subtract(product(lower, level.denominator), share)
        surplus = total(over[over > 0]) - total(under[under > 0])
        if not surplus:
            return level
        full = over > 0 if surplus > 0 else under > 0  # these stay at their bound as the level moves on
        amount -= total(upper[full] if surplus > 0 else lower[full])
        free = ~full
    return None


class _PartlyFixedFlow:
    """A flow whose arcs get their final values a few at a time, which leaves an excess at their ends."""

    def __init__(self, network: Finite) -> None:
        self._network = network
        self.flow = as_python_numbers(network.flow).copy()
        self.excess = np.zeros(network.nodes, object)
        self.open = np.ones(len(network.flow), bool)
        self._inside = np.zeros(network.nodes, bool)
        ends = np.concatenate([network.tail, network.head])
        order = np.argsort(ends, kind="stable")
        self._first = np.searchsorted(ends[order], np.arange(network.nodes + 1))
        self._arcs = order % max(len(network.flow), 1)

    def crossing(self, nodes: Array) -> tuple[Array, Array]:
        """The open arcs that leave the nodes, and those that enter them."""
        start, count = self._first[nodes], self._first[nodes + 1] - self._first[nodes]
        arcs = self._arcs[np.repeat(start - np.cumsum(count) + count, count) + np.arange(count.sum())]
        arcs = arcs[self.open[arcs]]
        self._inside[nodes] = True
        at_tail, at_head = self._inside[self._network.tail[arcs]], self._inside[self._network.head[arcs]]
        self._inside[nodes] = False
        return arcs[at_tail & ~at_head], arcs[at_head & ~at_tail]

    def fix(self, arcs: Array, values: Array) -> None:
        change: list[Number] = (as_python_numbers(values) - self.flow[arcs]).tolist()
        ends = self._network.tail[arcs].tolist(), self._network.head[arcs].tolist()
        for tail, head, amount in zip(*ends, change, strict=True):
            self.excess[tail] -= amount
            self.excess[head] += amount
        self.flow[arcs] = as_python_numbers(values)
        self.open[arcs] = False

    def route_the_rest(self) -> bool:
        """Whether the open arcs can take up the excess."""
        arcs = np.flatnonzero(self.open)
        routed = kernel.route(self._network.on_arcs(arcs).residual, self.excess)
        self.flow[arcs] = as_python_numbers(add(routed.down, self._network.lower[arcs]))
        return not routed.excess.any()
