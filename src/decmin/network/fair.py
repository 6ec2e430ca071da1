"""Fairness goals: the fast path where the fair arcs share an end, and rounds otherwise."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from decmin.core.exact import Array, add, affine, constant, exact_array, magnitude, replaced, subtract, total
from decmin.model.goals import Fair, Levels, Rounds
from decmin.model.network import Flow
from decmin.network import kernel
from decmin.network.feasible import feasible
from decmin.network.finite import Finite
from decmin.network.fractional_rounds import fractional_rounds
from decmin.network.rounds import whole_rounds


class _DeferredFlow(Flow):
    """Makes its arcs on first use. Their Fractions are slow to make, and whoever wants densities reads only loads."""

    _make_arcs: Callable[[], Array]
    _arc_count: int

    def __init__(self, make_arcs: Callable[[], Array], arc_count: int, loads: Array) -> None:
        vars(self).update(_make_arcs=make_arcs, _arc_count=arc_count, loads=loads)

    def __reduce__(self) -> tuple[type[Flow], tuple[Array, Array]]:
        return Flow, (self.arcs, self.loads)

    @cached_property
    def arcs(self) -> Array:
        return self._make_arcs()

    @property
    def arc_count(self) -> int:
        return self._arc_count


def fairest(network: Finite, goal: Fair, fractional: bool) -> tuple[Flow, Levels | Rounds]:
    """The dec-min flow, and its proof. Raises `NoFlowError`."""
    count = len(network.tail)
    if not len(goal.arcs) or goal.arcs.min() >= count:
        offset, size = _spread(goal, goal.arcs - count, network.nodes)
        flow, levels = _fair_loads(network, offset, size, goal.direction, fractional)
        return flow, levels._replace(ranks=np.append(levels.ranks, np.int32(0)))
    closed = feasible(network).closed()
    proof: Levels | Rounds
    if inward := _shared_end(closed.tail[goal.arcs], closed.head[goal.arcs]):
        values, proof = _fair_star(closed, goal, inward, fractional)
    else:
        values, proof = _fair_arcs(closed, goal, fractional)
    return Flow(values[:count], values[count:]), proof


def _shared_end(tail: Array, head: Array) -> int:
    """1 if all arcs enter one node, -1 if all leave one, and otherwise 0."""
    return 1 if (head == head[0]).all() else -1 if (tail == tail[0]).all() else 0


def _spread(goal: Fair, places: Array, length: int) -> tuple[Array, Array]:
    """The goal's offsets and sizes in these places of two arrays that are 0 elsewhere."""

    def spread(values: Array | None, default: int) -> Array:
        if values is None and (len(places) == length or not default):
            return constant(default, length)
        return replaced(constant(0, length), places, constant(default, len(places)) if values is None else values)

    return spread(goal.offset, 0), spread(goal.size, 1)


def _fair_loads(network: Finite, offset: Array, size: Array, direction: int, fractional: bool) -> tuple[Flow, Levels]:
    """Makes `direction * load + offset` dec-min on the nodes whose size is not 0."""
    turned = network.with_loads_mapped(direction, offset)
    arguments = turned.residual, turned.load, turned.least, turned.most, size

    def turn_back(loads: Array) -> Array:
        return affine(subtract(loads, offset), direction)

    if fractional:
        make_down, loads, levels = kernel.fractional_loads(*arguments)
        flow: Flow = _DeferredFlow(lambda: network.flow_at(make_down()), len(network.tail), turn_back(loads))
    else:
        down, loads, levels = kernel.fair_loads(*arguments)
        flow = Flow(network.flow_at(down), turn_back(loads))
    return flow, levels._replace(ranks=-direction * levels.ranks)


def _fair_star(closed: Finite, goal: Fair, inward: int, fractional: bool) -> tuple[Array, Levels]:
    """Each fair arc gets a node of its own in place of the shared one, whose load is then free.

    The new node takes over the arc's bounds. The arc's own become slack, so both its ends get the same level.
    """
    arcs = goal.arcs
    ones = constant(1, len(arcs))
    fresh = np.arange(closed.nodes, closed.nodes + len(arcs), dtype=np.int32)
    if inward > 0:
        tail, head = closed.tail, replaced(closed.head, arcs, fresh)
    else:
        tail, head = replaced(closed.tail, arcs, fresh), closed.head
    lower, upper = closed.lower[arcs], closed.upper[arcs]
    entering = closed.on_arcs(arcs).with_flows_mapped(inward)
    centre = entering.head[:1]
    least, most = entering.lower, entering.upper
    loads = entering.flow
    star = Finite(
        tail,
        head,
        replaced(closed.lower, arcs, subtract(lower, ones)),
        replaced(closed.upper, arcs, add(upper, ones)),
        closed.flow,
        np.concatenate([replaced(closed.least, centre, exact_array([-total(most) - 1])), least]),
        np.concatenate([replaced(closed.most, centre, exact_array([-total(least) + 1])), most]),
        np.concatenate([replaced(closed.load, centre, exact_array([-total(loads)])), loads]),
    )
    offset, size = _spread(goal, fresh, star.nodes)
    flow, levels = _fair_loads(star, offset, size, goal.direction * inward, fractional)
    return flow.arcs, levels._replace(ranks=levels.ranks[: closed.nodes])


def _fair_arcs(closed: Finite, goal: Fair, fractional: bool) -> tuple[Array, Rounds]:
    """Works on the arcs that can move, in terms of `direction * flow + offset`."""
    count, direction = len(closed.tail), goal.direction
    # Arcs on no cycle cannot move. One round above all others proves that, and spares the later ones long chains.
    component = kernel.components(closed.nodes, closed.residual)
    movable = closed.lower < closed.upper
    arcs = np.flatnonzero(movable & (component[closed.tail] == component[closed.head]))
    offset, size = (values[arcs] for values in _spread(goal, goal.arcs, count))
    turned = closed.on_arcs(arcs).with_flows_mapped(direction, offset)
    run_rounds = fractional_rounds if fractional else whole_rounds
    flow, rounds = run_rounds(turned, size, goal.size is not None)
    values = replaced(closed.flow, arcs, affine(subtract(flow, offset), direction))
    if len(arcs) == np.count_nonzero(movable):
        return values, rounds
    top = max(magnitude(closed.lower), magnitude(closed.upper)) + 2
    if goal.offset is not None:
        top += magnitude(goal.offset)
    return values, _prepend_round(top, component - np.bincount(component).argmax(), rounds)


def _prepend_round(level: int, potential: Array, later: Rounds) -> Rounds:
    nodes = np.flatnonzero(potential)
    return Rounds(
        counts=np.concatenate([exact_array([level]), later.counts]),
        sizes=np.concatenate([constant(1, 1), later.sizes]),
        rounds=np.concatenate([constant(0, len(nodes)), later.rounds + 1]),
        nodes=np.concatenate([nodes, later.nodes]),
        values=np.concatenate([potential[nodes], later.values]),
    )
