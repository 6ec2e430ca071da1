"""The kernel's routines on exact arrays.

Fractions are scaled to whole numbers. Those go in as int64 where that is safe, and as Python integers otherwise.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from decmin import _kernel
from decmin.core.clock import checkpoint, thread_count
from decmin.core.exact import (
    SMALL,
    Array,
    add,
    common_denominator,
    compact,
    exact_array,
    magnitude,
    quotients,
    subtract,
    total,
    whole_multiples,
)
from decmin.model.goals import Levels, Rounds

_LARGEST_SIZE = 2**47 - 1
_T = TypeVar("_T")


class Residual(NamedTuple):
    """Arc `e` may rise by `up[e]` and fall by `down[e]`. Routines that move flow return the new `down`."""

    tail: Array
    head: Array
    up: Array
    down: Array

    def after(self, down: Array) -> "Residual":
        """The same arcs once a routine has moved flow."""
        return self._replace(up=subtract(add(self.up, self.down), down), down=down)


class NoFlowError(Exception):
    """The bounds on the loads cannot be met."""


class Routed(NamedTuple):
    down: Array
    excess: Array  # what is left
    high: Array | None  # if both an excess and a deficit are left, the excess's side of a minimum cut


def route(graph: Residual, excess: Array) -> Routed:
    """Move as much as possible from the positive entries of `excess` to the negative ones."""
    scale = common_denominator(graph.up, graph.down, excess)
    down, left, high = _call(
        lambda *numbers: _kernel.route(graph.tail, graph.head, *numbers, checkpoint),  # type: ignore[call-arg]
        [whole_multiples(values, scale) for values in (graph.up, graph.down, excess)],
    )
    return Routed(_back(down, scale), _back(left, scale), None if high is None else high.view(bool))


def fair_loads(graph: Residual, load: Array, lower: Array, upper: Array, size: Array) -> tuple[Array, Array, Levels]:
    """The new `down`, the dec-min loads and their levels. Raises `NoFlowError`.

    Nodes of size 0 need not be fair. With fractional data, the loads are dec-min in multiples of some fraction.
    """
    amounts = graph.up, graph.down, load, lower, upper
    scale = common_denominator(*amounts)
    found = _call(
        lambda *numbers: _kernel.fair_loads(graph.tail, graph.head, *numbers, _threads(graph), checkpoint),  # type: ignore[call-arg]
        [*(whole_multiples(values, scale) for values in amounts), size],
        small=magnitude(size) <= _LARGEST_SIZE,
    )
    if found is None:
        raise NoFlowError
    down, loads, ranks, (counts, sizes) = found
    return _back(down, scale), _back(loads, scale), Levels(ranks, _back(counts), _back(sizes))


def fair_arcs(
    nodes: int,
    tail: Array,
    head: Array,
    lower: Array,
    upper: Array,
    flow: Array,
    size: Array,
    sized: bool,
) -> tuple[Array, Rounds]:
    """A flow with the same supplies that is dec-min on the arcs whose size is not 0."""
    found, (counts, sizes), *entries = _call(
        lambda *numbers: _kernel.fair_arcs(nodes, tail, head, *numbers, sized, checkpoint),  # type: ignore[call-arg]
        [lower, upper, flow, size],
        small=magnitude(size) <= _LARGEST_SIZE,
    )
    return _back(found), Rounds(_back(counts), _back(sizes), *(entry.astype(np.int64, copy=False) for entry in entries))


def cheapest(nodes: int, graph: Residual, cost: Array) -> tuple[Array, Array]:
    """The new `down` after a cheapest circulation, and its potentials."""
    scale = common_denominator(graph.up, graph.down)
    up, down = whole_multiples(graph.up, scale), whole_multiples(graph.down, scale)
    found, potential = _call(
        lambda *numbers: _kernel.cheapest(nodes, graph.tail, graph.head, *numbers, _threads(graph), checkpoint),  # type: ignore[call-arg]
        [up, down, cost],
        small=total(up) + total(down) <= SMALL,
    )
    return _back(found, scale), _back(potential)


def components(nodes: int, graph: Residual) -> Array:
    """Each node's strong component. Residual arcs lead to the same or a lower number."""
    return _kernel.components(nodes, graph.tail, graph.head, graph.up > 0, graph.down > 0, checkpoint)


def small_closure(nodes: int, graph: Residual, seeds: Array) -> Array:
    """The nodes that one of the seeds reaches, for a seed that reaches few."""
    seeds = seeds.astype(np.int32)
    return np.sort(_kernel.closure(nodes, graph.tail, graph.head, graph.up > 0, graph.down > 0, seeds, checkpoint))


def closure(nodes: int, graph: Residual, seeds: Array) -> Array:
    """The nodes that any of the seeds reaches."""
    links = (
        np.full(len(seeds), nodes, np.int32),
        seeds.astype(np.int32),
        np.ones(len(seeds), bool),
        np.zeros(len(seeds), bool),
    )
    parts = graph.tail, graph.head, graph.up > 0, graph.down > 0
    rooted = Residual(*(np.concatenate(two) for two in zip(parts, links, strict=True)))
    return small_closure(nodes + 1, rooted, np.array([nodes]))[:-1]


def _threads(graph: Residual) -> int:
    return thread_count() if len(graph.tail) >= 20_000 else 1


def _call(routine: Callable[..., _T], numbers: list[Array], small: bool = True) -> _T:
    if small:
        narrow = [values if values.dtype == np.int64 else compact(values) for values in numbers]
        if all(values.dtype == np.int64 for values in narrow):
            try:
                return routine(*narrow)
            except OverflowError:
                pass
    return routine(*(values.tolist() for values in numbers))


def _back(values: Any, scale: int = 1) -> Array:
    return quotients(exact_array(values) if isinstance(values, list) else compact(values), scale)
