"""The levels of a dec-min element: Algorithm 7.1 of Frank and Murota's Part I, extended to sizes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from decmin.core.exact import Number, ratio
from decmin.polyhedra.fairest.tightening import smallest_tight
from decmin.polyhedra.oracles.decomposition import Optimum
from decmin.polyhedra.oracles.goal import Goal
from decmin.polyhedra.oracles.oracle import EMPTY, Oracle
from decmin.results.levels import group_into_levels


def highest_ratios(oracle: Oracle, optimum: Optimum, goal: Goal) -> dict[int, Number]:
    """Each fair element's highest `load / size` over all fairest answers.

    An element can rise by one unit exactly when an element whose last unit ranks as high as that unit can give to it.
    """
    point = optimum.point
    highest = {s: point[s] for s in sorted(goal.fair)}
    givers: defaultdict[tuple[Any, ...], list[int]] = defaultdict(list)
    takers: defaultdict[tuple[Any, ...], list[int]] = defaultdict(list)
    if "load" in goal.order and not goal.fractional:
        up_to_load = replace(goal, order=goal.order[: goal.order.index("load") + 1])
        for s in goal.fair - optimum.lowest:
            givers[up_to_load.rank(s, point[s])].append(s)
        for s in goal.fair - optimum.highest:
            takers[up_to_load.rank(s, point[s] + 1)].append(s)
    places = {s: place for place, block in enumerate(optimum.blocks) for s in block}
    for rank in givers.keys() & takers.keys():
        first, last = min(places[s] for s in takers[rank]), max(places[s] for s in givers[rank])
        if first <= last:  # otherwise a tight set of the chain holds the givers and no taker
            seeds = EMPTY.union(*optimum.blocks[:first], givers[rank])
            among = [s for block in optimum.blocks[first : last + 1] for s in block]
            for s in smallest_tight(oracle, point, seeds, among).intersection(takers[rank]):
                highest[s] += 1
    return {s: ratio(load, goal.evenness.size(s)) for s, load in highest.items()}


def levels_by_position(highest: Mapping[int, Number]) -> list[tuple[Number, list[int]]]:
    """The levels, top first, with positions for their members."""
    levels: list[tuple[Number, tuple[Any, ...]]] = [*group_into_levels(list(highest), list(highest.values()))]
    return [(value, list(members)) for value, members in levels]
