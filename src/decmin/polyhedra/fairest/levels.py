"""The levels of a dec-min element: Algorithm 7.1 of Frank and Murota's Part I, extended to sizes."""

from collections.abc import Iterable
from itertools import groupby

from decmin.core.exact import Number, ratio
from decmin.polyhedra.fairest.methods import smallest_tight
from decmin.polyhedra.oracles.oracle import EMPTY, Oracle
from decmin.polyhedra.oracles.split import Evenness, Solution


def levels(oracle: Oracle, solution: Solution, fair: Iterable[int], goal: Evenness) -> list[tuple[Number, list[int]]]:
    """The fair elements by their highest `load / size` over all fairest answers, top first.

    An element can rise by one unit exactly when an element whose last unit is as unfair as that unit can give to it.
    """
    point, highest = solution.point, {s: solution.point[s] for s in fair}
    givers: dict[tuple[Number, Number], list[int]] = {}
    takers: dict[tuple[Number, Number], list[int]] = {}
    for s in () if goal.fractional else highest:
        givers.setdefault(goal.rank(s, point[s]), []).append(s)
        takers.setdefault(goal.rank(s, point[s] + 1), []).append(s)
    places = {s: place for place, block in enumerate(solution.blocks) for s in block}
    for rank in givers.keys() & takers.keys():
        first, last = min(places[s] for s in takers[rank]), max(places[s] for s in givers[rank])
        if first <= last:  # otherwise a tight set of the chain holds the givers and no taker
            seeds = EMPTY.union(*solution.blocks[:first], givers[rank])
            among = [s for block in solution.blocks[first : last + 1] for s in block]
            for s in smallest_tight(oracle, point, seeds, among).intersection(takers[rank]):
                highest[s] += 1
    return by_value(highest, goal)


def by_value(highest: dict[int, Number], goal: Evenness) -> list[tuple[Number, list[int]]]:
    values = {s: ratio(load, goal.size(s)) for s, load in highest.items()}
    ranked = sorted(values, key=lambda s: (-values[s], s))
    return [(value, list(members)) for value, members in groupby(ranked, values.__getitem__)]
