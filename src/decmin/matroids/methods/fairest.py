"""The fairest bases, by the greedy algorithm on loads.

The loads that bases can have form an M-convex set (Frank and Murota, "Discrete Decreasing Minimization, Part I",
Section 8.2), on which it is optimal always to add the lowest unit of load that still fits. One search of the exchange
graph adds a unit. A search that fails closes a tight set for good, and the unit that it failed on is that set's dual.
"""

import heapq
import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeAlias

from decmin.core.clock import checkpoint
from decmin.core.exact import Number, ratio
from decmin.matroids.exchanges.graph import Closed, ExchangeGraph, Group

Height: TypeAlias = tuple[Number, Number]


class Shortage(NamedTuple):
    """Why there is no answer: the bounds of `groups` on one `side` clash with the rank of `elements`."""

    side: str
    groups: list[Group]
    elements: list[Hashable]


@dataclass
class Fairest:
    """The loads of one fairest answer, and the dual, which puts every element and group in one tier."""

    load: dict[Group, int]
    heights: list[Height]  # of the tiers, rising
    tier: dict[Hashable, int]

    def box(self, group: Group) -> tuple[int, int]:
        """Bounds on the group's load that every fairest answer obeys. They differ by at most 1."""
        ceiling = self.heights[self.tier[group]]
        last = math.floor(ceiling[0] * group.size)
        low, high = last - (height(group, last) >= ceiling), last - (height(group, last) > ceiling)
        least, most = max(group.lower, group.base), group.upper
        low, high = max(low, least), max(high, least)
        return (low, high) if most is None else (min(low, most), min(high, most))


def height(group: Group, load: int) -> Height:
    """The place, in the order of fairness, of the unit that raises a group to `load`."""
    return ratio(load, group.size), ratio(1 - load, group.size)


def fill(graph: ExchangeGraph, groups: Sequence[Group], rank: int) -> Fairest | Shortage:
    """Grow the graph's empty sets into bases, of `rank` elements in all, with dec-min loads."""
    load = {group: group.base for group in groups}
    closed = Closed()
    placed = 0

    def grow(group: Group) -> bool:
        nonlocal placed
        checkpoint(min(1.0, placed / max(rank, 1)))
        path = graph.search(group, closed)
        if path is not None:
            graph.follow(path)
            load[group] += 1
            placed += 1
        return path is not None

    def shortage(side: str, blamed: Iterable[Group]) -> Shortage:
        return Shortage(side, list(blamed), [node for node in closed.nodes if not isinstance(node, Group)])

    if overfull := [group for group in groups if not group.has_room(group.base - 1)]:
        return Shortage("upper", overfull, list(graph.homes))
    for group in groups:
        while load[group] < group.lower:
            if not grow(group):
                return shortage("lower", filter(closed.nodes.__contains__, groups))

    ordered = sorted(groups, key=lambda group: len(group.elements))  # those with the least choice choose first
    queue = [(height(group, load[group] + 1), place) for place, group in enumerate(ordered)]
    heapq.heapify(queue)
    heights: list[Height] = [queue[0][0]] if queue else []
    tier: dict[Hashable, int] = {}
    while queue and placed < rank:
        lowest, place = heapq.heappop(queue)
        group = ordered[place]
        if group in tier or not group.has_room(load[group]):
            continue
        if lowest != heights[-1]:
            heights.append(lowest)
        if grow(group):
            heapq.heappush(queue, (height(group, load[group] + 1), place))
        else:
            newly_closed = list(islice(reversed(closed.nodes), len(closed.nodes) - len(tier)))
            tier.update(dict.fromkeys(newly_closed, len(heights) - 1))
    if placed < rank:
        return shortage("upper", _reaching(graph, groups, set(), closed))
    return Fairest(load, heights, {node: tier.get(node, len(heights) - 1) for node in (*graph.homes, *groups)})


def highest_loads(graph: ExchangeGraph, fairest: Fairest) -> dict[Group, int]:
    """Each group's highest load over all fairest answers: one more, if a group of its tier can pass it a unit."""
    tiers: list[list[Hashable]] = [[] for _ in fairest.heights]
    for node, tier in fairest.tier.items():
        tiers[tier].append(node)
    highest, closed = dict(fairest.load), Closed()
    for nodes in tiers:
        boxes = {node: fairest.box(node) for node in nodes if isinstance(node, Group)}
        givers: set[Hashable] = {group for group, (low, _) in boxes.items() if highest[group] > low}
        takers = [group for group, (_, high) in boxes.items() if highest[group] < high]
        for group in _reaching(graph, takers, givers, closed):
            highest[group] += 1
        closed.nodes.update(dict.fromkeys(nodes))
    return highest


def bottleneck(graph: ExchangeGraph, load: dict[Group, int]) -> list[Group]:
    """The groups at the top, and all that could relieve them. No answer gives these less in all."""
    values = {group: ratio(load[group], group.size) for group in load}
    highest = max(values.values(), default=0)
    top = {group for group in load if values[group] == highest}
    givers: set[Hashable] = {group for group in top if load[group] > max(group.lower, group.base)}
    top.update(_reaching(graph, [group for group in load if group.has_room(load[group])], givers, Closed()))
    return [group for group in load if group in top]


def _reaching(graph: ExchangeGraph, starts: Iterable[Group], goal: set[Hashable], closed: Closed) -> list[Group]:
    """The starts from which a search succeeds. Each path joins the goal, which cuts later searches short."""
    found = []
    for start in starts:
        if (path := graph.search(start, closed, goal)) is not None:
            found.append(start)
            goal.update(step.tail for step in path.steps)
    return found
