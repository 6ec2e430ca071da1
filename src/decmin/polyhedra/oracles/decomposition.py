"""Divide and conquer for separable convex goals: the one mechanism behind sizes, costs and fractional answers.

Share a block's total as evenly as if nothing else bound it. If that point is a member, the block is finished.
Otherwise the most violated set is tight at some optimum, so the block splits in two (Groenevelt's decomposition).
"""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from decmin.core.clock import checkpoint
from decmin.core.exact import Number, ratio
from decmin.polyhedra.oracles.oracle import EMPTY, Maximum, Oracle, Vector, inconsistent, refine
from decmin.polyhedra.oracles.rings import Subset

Maximizer: TypeAlias = Callable[[Vector, Subset, Sequence[int]], Maximum]


class Optimum(NamedTuple):
    """An optimal point with its dual: every prefix of `blocks` is tight, and no move within or up them helps."""

    point: list[Number]
    blocks: list[list[int]]


@dataclass(frozen=True)
class Evenness:
    """The goal: fairness of `load / size`, and then cost. It ranks every unit of load of every element."""

    sizes: Sequence[Number] | None = None
    costs: Sequence[Number] | None = None
    inc_max: bool = False
    fractional: bool = False

    def size(self, element: int) -> Number:
        return self.sizes[element] if self.sizes else 1

    def rank(self, element: int, unit: Number) -> tuple[Number, Number]:
        """How unfair it is to raise an element's load from `unit - 1` to `unit`."""
        before, after = ratio(unit - 1, self.size(element)), ratio(unit, self.size(element))
        return (before, -after) if self.inc_max else (after, -before)

    def share(self, total: int, block: Sequence[int]) -> dict[int, Number]:
        """The best way to share a total with no other constraint. Ties favour the front of the block."""
        room = sum(map(self.size, block))
        if self.fractional:
            return {s: ratio(total * self.size(s), room) for s in block}
        sign = -1 if self.inc_max else 1  # inc-max is dec-min in a mirror
        loads = {s: sign * total * self.size(s) // room for s in block}
        mirror = Evenness(self.sizes)

        def next_unit(place: int) -> tuple[tuple[Number, Number], Number, int, int]:
            s = block[place]
            cost = self.costs[s] if self.costs else 0
            return mirror.rank(s, loads[s] + 1), sign * cost, sign * place, place

        heap = sorted(map(next_unit, range(len(block))))
        for _ in range(sign * total - sum(loads.values())):
            place = heap[0][-1]
            loads[block[place]] += 1
            heapq.heapreplace(heap, next_unit(place))
        return {s: sign * load for s, load in loads.items()}


def decompose(
    oracle: Oracle,
    blocks: Sequence[Sequence[int]],
    goal: Evenness,
    *,
    below: Subset = EMPTY,
    maximize: Maximizer | None = None,
) -> Optimum:
    """The best point on the face where `below` and each further prefix of the blocks is tight. Others get 0."""
    optimum = Optimum([0] * len(oracle.ground), [])
    pending = [list(block) for block in reversed(blocks) if block]
    base = oracle.least(below)
    while pending:
        checkpoint(len(below) / len(oracle.ground))
        block = pending.pop()
        top = oracle.least(below.union(block))
        target = goal.share(top - base, block)
        if len(block) > 1 and (best := (maximize or oracle.maximize)(target, below, block)).value > base:
            pending += reversed(divide(best.order or block, best.subset))
            continue
        for s in block:
            optimum.point[s] = target[s]
        optimum.blocks.append(block)
        below, base = below.union(block), top
    return optimum


def divide(block: Sequence[int], subset: Subset) -> list[list[int]]:
    """The parts of a block in and out of a violated set."""
    if len(halves := refine([block], subset)) < 2:
        raise inconsistent()
    return halves
