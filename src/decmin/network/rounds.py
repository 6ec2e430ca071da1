"""Dec-min flows on any set of arcs, whole or fractional. The network is closed and its flow is feasible."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np

from decmin.core.clock import checkpoint
from decmin.core.exact import (
    Array,
    Number,
    add,
    as_python_numbers,
    common_denominator,
    floored,
    magnitude,
    product,
    subtract,
    total,
    whole_multiples,
)
from decmin.model.goals import Rounds
from decmin.network import kernel
from decmin.network.finite import Finite
from decmin.network.fractional import fill_level, level_arrays

_FEW_LEVELS = 128
_REFINEMENT = 8
_FIRST_PRECISION = 2**24


def whole_rounds(network: Finite, size: Array, sized: bool) -> tuple[Array, Rounds]:
    """The flow that is dec-min on the arcs whose size is not 0.

    Large numbers make many levels, and a poor flow has to be moved at every one of them. So the flow is first improved
    in coarse steps, and then in ever finer ones, each of which starts close to its answer.
    """
    flow, step = network.flow, 1
    while magnitude(flow[size > 0]) > _FEW_LEVELS * step:
        step *= _REFINEMENT
    while True:
        lower, upper, coarse = network.lower, network.upper, flow
        if step > 1:
            coarse, down, up = (floored(a, step) for a in (flow, subtract(flow, lower), subtract(upper, flow)))
            component = kernel.components(network.nodes, kernel.Residual(network.tail, network.head, up, down))
            on_cycle = component[network.tail] == component[network.head]
            lower, upper = subtract(coarse, down * on_cycle), add(coarse, up * on_cycle)
        found, rounds = kernel.fair_arcs(network.nodes, network.tail, network.head, lower, upper, coarse, size, sized)
        if step == 1:
            return found, rounds
        flow, step = add(flow, product(subtract(found, coarse), step)), step // _REFINEMENT


def fractional_rounds(network: Finite, size: Array, sized: bool) -> tuple[Array, Rounds]:
    """The same over the rationals.

    The problem in whole multiples of a tiny fraction has the same tight cuts, and each cut gives one level exactly.
    If those levels do not add up to an optimal flow, the fraction was not tiny enough.
    """
    amounts = network.lower, network.upper, network.flow
    scale = common_denominator(*amounts) * _FIRST_PRECISION
    lower, upper, flow = (whole_multiples(values, scale) for values in amounts)
    while True:
        flow, rounds = whole_rounds(network._replace(lower=lower, upper=upper, flow=flow), size, sized)
        if found := _from_cuts(network, size, _cuts(rounds)):
            return found
        lower, upper, flow, scale = product(lower, scale), product(upper, scale), product(flow, scale), scale * scale


def _cuts(rounds: Rounds) -> Iterator[tuple[Array, int]]:
    """The potentials' level sets in order, each with -1 if flow presses out of it and 1 if into it."""
    for start, end in pairwise(np.searchsorted(rounds.rounds, np.arange(len(rounds.counts) + 1)).tolist()):
        nodes, values = rounds.nodes[start:end], rounds.values[start:end]
        for value in sorted(set(values.tolist()), key=abs, reverse=True):
            yield (nodes[values <= value], -1) if value < 0 else (nodes[values >= value], 1)


def _from_cuts(network: Finite, size: Array, cuts: Iterator[tuple[Array, int]]) -> tuple[Array, Rounds] | None:
    """Fills each cut in turn to the level at which it carries what it must. None unless that proves an optimum."""
    state = _Settling(network)
    proofs: list[tuple[Array, int]] = []
    highest: list[Fraction | None] = []  # for each cut, the largest value that it has to justify
    ceilings: list[Fraction | None] = []  # and its level, if one of its arcs could take more
    for nodes, sign in cuts:
        checkpoint()
        onward, backward = state.crossing(nodes)[::-sign]
        if not len(onward) + len(backward):
            continue
        fair = onward[size[onward] > 0]
        lower, upper, plain = network.lower[fair], network.upper[fair], onward[size[onward] == 0]
        state.settle(backward, network.lower[backward])
        state.settle(plain, network.upper[plain])
        amount = total(network.flow[fair]) - sign * total(state.excess[nodes])
        level = fill_level(lower, upper, size[fair], amount)
        values = as_python_numbers(upper if amount >= total(upper) else lower)
        if level is not None:
            values = np.minimum(
                np.maximum(as_python_numbers(size[fair]) * level, as_python_numbers(lower)), as_python_numbers(upper)
            )
        state.settle(fair, values)
        ratios = [Fraction(value) / weight for value, weight in zip(values.tolist(), size[fair].tolist(), strict=True)]
        proofs.append((nodes, sign))
        highest.append(max((ratios[arc] for arc in np.flatnonzero(values > lower).tolist()), default=None))
        ceilings.append(min((ratios[arc] for arc in np.flatnonzero(values < upper).tolist()), default=None))

    bottom = Fraction(-magnitude(network.lower) - 1)
    levels = list(accumulate((bottom if value is None else value for value in reversed(highest)), max))[::-1]
    if any(ceiling is not None and level > ceiling for level, ceiling in zip(levels, ceilings, strict=True)):
        return None
    rest = np.flatnonzero(state.open & (size > 0))
    state.settle(rest, network.lower[rest])
    if not state.route_the_rest():
        return None
    lengths = [len(nodes) for nodes, _ in proofs]
    return state.flow, Rounds(
        *level_arrays(levels),
        np.repeat(np.arange(len(proofs)), lengths),
        np.concatenate([np.zeros(0, np.int64), *(nodes for nodes, _ in proofs)]),
        np.repeat(np.array([sign for _, sign in proofs], np.int64), lengths),
    )


class _Settling:
    """A flow whose arcs get their final values a few at a time, which leaves an excess at their ends."""

    def __init__(self, network: Finite) -> None:
        self._network = network
        self.flow, self.excess = as_python_numbers(network.flow).copy(), np.zeros(network.nodes, object)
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

    def settle(self, arcs: Array, values: Array) -> None:
        change: list[Number] = (as_python_numbers(values) - self.flow[arcs]).tolist()
        ends = self._network.tail[arcs].tolist(), self._network.head[arcs].tolist()
        for tail, head, amount in zip(*ends, change, strict=True):
            self.excess[tail] -= amount
            self.excess[head] += amount
        self.flow[arcs], self.open[arcs] = as_python_numbers(values), False

    def route_the_rest(self) -> bool:
        """Whether the open arcs can take up the excess."""
        arcs = np.flatnonzero(self.open)
        routed = kernel.route(self._network.on_arcs(arcs).residual, self.excess)
        self.flow[arcs] = as_python_numbers(add(routed.down, self._network.lower[arcs]))
        return not routed.excess.any()
