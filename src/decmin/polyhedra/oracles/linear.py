"""Linear costs: the greedy algorithm, as a chain of sets that must be tight."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby

from decmin.core.exact import Number
from decmin.core.words import shown
from decmin.errors import UnboundedError
from decmin.polyhedra.oracles.decomposition import Evenness
from decmin.polyhedra.oracles.oracle import EMPTY, Oracle
from decmin.polyhedra.oracles.proofs import NoLeastTotal


def dearest_first(costs: Sequence[Number], elements: Iterable[int]) -> list[list[int]]:
    """The elements in groups of one cost. The cheapest members are those at which every prefix is tight."""
    ranked = sorted(elements, key=lambda s: (-costs[s], s))
    return [list(group) for _, group in groupby(ranked, costs.__getitem__)]


def require_bounded(oracle: Oracle, blocks: Sequence[Sequence[int]], fair: Iterable[int], goal: Evenness) -> None:
    """Raise UnboundedError if load can move without end from some block to a later one, which the goal prefers."""
    subset = EMPTY
    for block in blocks[:-1]:
        if oracle.least(subset := subset.union(block)) > -math.inf:
            continue
        closures = oracle.closures()
        ray = next(((s, min(closures[s] - subset)) for s in sorted(subset) if closures and closures[s] - subset), None)
        if ray is None:
            raise oracle.not_closed(subset)
        giver, taker = (oracle.ground[s] for s in ray)
        raise UnboundedError(
            f"there is no best answer: moving load from {shown(giver)} to {shown(taker)} helps without end",
            [(giver, -1), (taker, 1)],
            NoLeastTotal(oracle, subset, frozenset(fair), goal),
        )
