"""The kernel's routines on exact arrays.

Fractions are scaled to whole numbers. Those go in as int64 where that is safe, and as Python integers otherwise.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np

from decmin import _kernel
from decmin.core.clock import checkpoint, stoppable, thread_count
from decmin.core.exact import (
    SMALL,
    Array,
    add,
    common_denominator,
    compact,
    constant,
    exact_array,
    floored,
    magnitude,
    object_array,
    product,
    quotients,
    subtract,
    total,
    whole_multiples,
)
from decmin.core.repeats import representatives
from decmin.model.goals import Levels, Rounds

_LARGEST_SIZE = 2**47 - 1
_LARGEST_START = 2**57  # of a potential that the simplex goes on from
_LARGEST_KEY = 2**31 - 2
_LEAST_ARCS_FOR_THREADS = 20_000
_SIMPLEX_PATIENCE = 2000  # steps for each arc, by which time cost scaling would have finished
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
    return Routed(_from_kernel(down, scale), _from_kernel(left, scale), None if high is None else high.view(bool))


def fair_loads(graph: Residual, load: Array, lower: Array, upper: Array, size: Array) -> tuple[Array, Array, Levels]:
    """The new `down`, the dec-min loads and their levels. Raises `NoFlowError`.

    Nodes of size 0 need not be fair. The loads are dec-min among the multiples of the data's common fraction.
    """
    scale, (down, loads, ranks, (counts, sizes), _) = _balance(graph, load, lower, upper, size, fractional=False)
    levels = Levels(ranks, _from_kernel(counts), _from_kernel(sizes))
    return _from_kernel(down, scale), _from_kernel(loads, scale), levels


def fractional_loads(
    graph: Residual, load: Array, lower: Array, upper: Array, size: Array
) -> tuple[Callable[[], Array], Array, Levels]:
    """The same among all fractions. The new `down` comes as a function, since it holds many distinct ones."""
    scale, (down, loads, ranks, (counts, sizes), fractions) = _balance(graph, load, lower, upper, size, fractional=True)
    denominators, arcs, numerators = fractions
    denominators = product(_from_kernel(denominators), scale)

    def make_down() -> Array:
        owners = np.flatnonzero(arcs >= 0)
        heights = _from_kernel(down, scale).astype(object)
        heights[arcs[owners]] = _divide(_from_kernel(numerators)[owners], denominators[owners])
        return heights

    levels = Levels(ranks, _from_kernel(counts), _from_kernel(sizes))
    return make_down, _divide(_from_kernel(loads), denominators), _in_lowest_terms(levels, scale)


def _balance(
    graph: Residual, load: Array, lower: Array, upper: Array, size: Array, *, fractional: bool
) -> tuple[int, Any]:
    """The data's common denominator, and the kernel's answer in those fractions."""
    amounts = graph.up, graph.down, load, lower, upper
    scale = common_denominator(*amounts)
    found = _call(
        lambda *numbers: _kernel.fair_loads(graph.tail, graph.head, *numbers, fractional, _threads(graph), checkpoint),  # type: ignore[call-arg]
        [*(whole_multiples(values, scale) for values in amounts), size],
        small=magnitude(size) <= _LARGEST_SIZE,
    )
    if found is None:
        raise NoFlowError
    return scale, found


def _divide(numerators: Array, denominators: Array) -> Array:
    """The quotients as Python numbers. A `Fraction` is slow to make, so equal pairs share one."""
    source = representatives(numerators, denominators)
    rows = np.flatnonzero(source == np.arange(len(source)))
    pairs = zip(numerators[rows].tolist(), denominators[rows].tolist(), strict=True)
    distinct = [Fraction(above, below) if above % below else above // below for above, below in stoppable(pairs)]
    place = np.empty(len(source), np.intp)
    place[rows] = np.arange(len(rows))
    return object_array(distinct).take(place.take(source))


def _in_lowest_terms(levels: Levels, scale: int) -> Levels:
    """The levels divided by `scale`."""
    sizes = product(levels.sizes, scale)
    common = np.gcd(levels.counts, sizes)
    return levels._replace(counts=compact(levels.counts // common), sizes=compact(sizes // common))


def fair_arcs(
    nodes: int,
    tail: Array,
    head: Array,
    lower: Array,
    upper: Array,
    flow: Array,
    size: Array,
    sized: bool,
    rough: bool = False,
) -> tuple[Array, Rounds]:
    """A flow with the same supplies that is dec-min on the arcs whose size is not 0.

    A `rough` one is only a good start: it need not have the fewest arcs at the last unit above the lowest bound.
    """
    found, (counts, sizes), *entries = _call(
        lambda *numbers: _kernel.fair_arcs(nodes, tail, head, *numbers, sized, rough, checkpoint),  # type: ignore[call-arg]
        [lower, upper, flow, size],
        small=magnitude(size) <= _LARGEST_SIZE,
    )
    return _from_kernel(found), Rounds(
        _from_kernel(counts), _from_kernel(sizes), *(entry.astype(np.int64, copy=False) for entry in entries)
    )


def cheapest(nodes: int, graph: Residual, cost: Array) -> tuple[Array, Array]:
    """The new `down` after a cheapest circulation, and its potentials."""
    return cheapest_by_simplex(graph, cost, constant(0, nodes)) or cheapest_by_scaling(nodes, graph, cost)


def cheapest_by_simplex(
    graph: Residual, cost: Array, excess: Array, potential: Array | None = None
) -> tuple[Array, Array] | None:
    """The same for the cheapest change that leaves no excess, where the last node takes up the others' total.

    Without an excess, it can go on from a `potential`. None if there is no such change, if the numbers outgrow 64
    bits, or if the method stalls or is sure to.
    """
    scale = common_denominator(graph.up, graph.down, excess)
    amounts = [whole_multiples(values, scale) for values in (graph.up, graph.down, excess)]
    narrow = _as_int64([*amounts, cost])
    if narrow is None:
        return None
    up, down, excess, cost = narrow
    if potential is not None and magnitude(potential) > _LARGEST_START:
        potential = None
    found = _kernel.simplex(
        graph.tail, graph.head, up, down, cost, excess, potential, _SIMPLEX_PATIENCE, _threads(graph), checkpoint
    )
    if found is None:
        return None
    heights, potential = found
    return quotients(heights, scale), _from_kernel(potential)


def cheapest_by_scaling(nodes: int, graph: Residual, cost: Array) -> tuple[Array, Array]:
    """What `cheapest` returns, for numbers of any size and in polynomial time."""
    scale = common_denominator(graph.up, graph.down)
    up, down = whole_multiples(graph.up, scale), whole_multiples(graph.down, scale)
    found, potential = _call(
        lambda *numbers: _kernel.cost_scaling(nodes, graph.tail, graph.head, *numbers, _threads(graph), checkpoint),  # type: ignore[call-arg]
        [up, down, cost],
        small=total(up) + total(down) <= SMALL,
    )
    return _from_kernel(found, scale), _from_kernel(potential)


def components(nodes: int, graph: Residual) -> Array:
    """Each node's strong component. Residual arcs lead to the same or a lower number."""
    return _kernel.components(nodes, graph.tail, graph.head, graph.up > 0, graph.down > 0, checkpoint)


def small_closure(nodes: int, graph: Residual, seeds: Array) -> Array:
    """The nodes that one of the seeds reaches, for a seed that reaches few."""
    seeds = seeds.astype(np.int32)
    return np.sort(_kernel.closure(nodes, graph.tail, graph.head, graph.up > 0, graph.down > 0, seeds, checkpoint))


def closure(nodes: int, graph: Residual, seeds: Array) -> Array:
    """The nodes that any of the seeds reaches."""
    rooted = Residual(  # one more node, with an arc to each seed
        np.concatenate([graph.tail, np.full(len(seeds), nodes, np.int32)]),
        np.concatenate([graph.head, seeds.astype(np.int32)]),
        up=np.concatenate([graph.up > 0, np.ones(len(seeds), bool)]),
        down=np.concatenate([graph.down > 0, np.zeros(len(seeds), bool)]),
    )
    return small_closure(nodes + 1, rooted, np.array([nodes]))[:-1]


def reduced_costs(tail: Array, head: Array, cost: Array, potential: Array) -> Array:
    """Each arc's `cost + potential[tail] - potential[head]`, which as int64 may be three times `SMALL`."""
    if object in (cost.dtype, potential.dtype):
        return cost + potential[tail] - potential[head]  # type: ignore[no-any-return]
    return _kernel.reduced_costs(tail, head, cost, potential.astype(np.int64, copy=False), checkpoint)


def least_in_groups(group: Array, key: Array, eligible: Array, quota: Array) -> Array:
    """The `quota[g]` eligible rows of each group `g` with the least keys, to 31 bits. Ties are spread evenly."""
    if key.dtype != np.int64 or magnitude(key) > _LARGEST_KEY:
        key = floored(key, 1 + magnitude(key) // _LARGEST_KEY)
    return _kernel.least_in_groups(group, key, eligible, quota, checkpoint)


def _threads(graph: Residual) -> int:
    return thread_count() if len(graph.tail) >= _LEAST_ARCS_FOR_THREADS else 1


def _as_int64(numbers: list[Array]) -> list[Array] | None:
    narrow = [values if values.dtype == np.int64 else compact(values) for values in numbers]
    return narrow if all(values.dtype == np.int64 for values in narrow) else None


def _call(routine: Callable[..., _T], numbers: list[Array], small: bool = True) -> _T:
    """Tries the routine in 64 bits if the numbers are `small` enough for it, and then on Python's integers."""
    narrow = _as_int64(numbers) if small else None
    if narrow is not None:
        with suppress(OverflowError):
            return routine(*narrow)
    return routine(*(values.tolist() for values in numbers))


def _from_kernel(values: Any, scale: int = 1) -> Array:
    """The kernel's numbers as an exact array, divided by `scale`."""
    return quotients(exact_array(values) if isinstance(values, list) else compact(values), scale)
