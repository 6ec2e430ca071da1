"""The cheapest among the fairest bases, by successive shortest paths in the exchange graph.

Units flow from a hub through the groups and the elements into the bases. Every node has a price. Each basis is
always a cheapest one at cost plus price, and an arc between two different prices is full or empty. The bases start
greedy, which leaves some nodes with a surplus of units and others short; shortest paths then even that out.

The first prices are a large multiple of the tiers. That makes every unfair answer dearer than every fair one.
"""

import heapq
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import count
from typing import Any, NamedTuple

from decmin.errors import InputError
from decmin.matroids.exchange import ExchangeGraph, Group, Step, trace
from decmin.matroids.fairest import Fairest
from decmin.matroids.independent import IndependentSet
from decmin.matroids.matroid import NOT_A_MATROID


class Prices(NamedTuple):
    """The dual of the cost: `weight` is what one tier is worth."""

    weight: int
    price: dict[Hashable, int]


class _Hub:
    """The node that supplies every group."""


def cheapen(graph: ExchangeGraph, fairest: Fairest, costs: Sequence[Mapping[Hashable, int]]) -> Prices:
    """Grow the graph's empty sets into the cheapest of the fairest bases. `costs` has one mapping for each set."""
    market = _Market(graph, fairest, costs)
    sources = [node for node, surplus in market.surplus.items() for _ in range(surplus)]
    for done, source in enumerate(sources):
        graph.control.check(done / len(sources))
        market.send(source)
    hub_price = market.price.pop(market.hub)
    return Prices(market.weight, {node: price - hub_price for node, price in market.price.items()})


class _Market:
    def __init__(self, graph: ExchangeGraph, fairest: Fairest, costs: Sequence[Mapping[Hashable, int]]) -> None:
        self.graph, self.hub = graph, _Hub()
        self.cost = dict(zip(graph.sets, costs, strict=True))
        self.weight = 1 + sum(abs(value) for cost in costs for value in cost.values())
        self.price = {node: self.weight * tier for node, tier in fairest.tier.items()} | {self.hub: 0}
        self.toll = {group: self.price[group] for group in fairest.load}  # for each unit from the hub
        self.box = {group: fairest.box(group) for group in fairest.load}
        self.loose = [group for group, (low, high) in self.box.items() if low < high]
        uses: Counter[Hashable] = Counter()
        for chosen, cost in self.cost.items():
            uses.update(chosen.extend(sorted(cost, key=lambda e: cost[e] + self.price[e])).members.keys())

        self.inflow: dict[Hashable, int] = {}  # from its group to an element, and from the hub to a group
        self.surplus: dict[Hashable, int] = {}
        for element, most in graph.most_uses.items():
            gap = self.price[element] - self.price[graph.group[element]]
            self.inflow[element] = most if gap > 0 else 0 if gap < 0 else min(uses[element], most)
            self.surplus[element] = self.inflow[element] - uses[element]
        for group, (low, high) in self.box.items():
            load = group.base + sum(self.inflow[element] for element in group.elements)
            self.inflow[group] = min(max(load, low), high)
            self.surplus[group] = self.inflow[group] - load
        self.surplus[self.hub] = -sum(self.surplus.values())

    def send(self, source: Hashable) -> None:
        """Move one unit from `source` to the nearest node that is short."""
        end, steps = self._shortest_path(source)
        self.surplus[source] -= 1
        self.surplus[end] += 1
        swaps = []
        for tail, within, head in steps:
            if within is not None:
                swaps.append((self.cost[within][tail] + self.price[tail], within, tail, head))
            elif tail is self.hub or (isinstance(tail, Group) and head is not self.hub):
                self.inflow[head] += 1
            else:
                self.inflow[tail] -= 1
        # A swap disturbs only circuits of dearer elements, and of equally dear ones later on the path.
        for _, within, tail, head in sorted(swaps, key=lambda swap: -swap[0]):
            within.swap(tail, head)

    def _shortest_path(self, source: Hashable) -> tuple[Hashable, list[Step]]:
        """Dijkstra's algorithm. The prices then change so that the path has length 0."""
        price, surplus = self.price, self.surplus
        distance, settled = {source: 0}, set()
        arrivals: dict[Hashable, Any] = {source: None}
        order = count()
        queue = [(0, False, next(order), source)]
        bound = None  # the distance of the nearest node seen that is short
        while queue:
            self.graph.control.check()
            reach, _, _, tail = heapq.heappop(queue)
            if tail in settled:
                continue
            if surplus[tail] < 0:
                for node in settled:
                    price[node] += distance[node] - reach
                return tail, trace(arrivals, tail)
            settled.add(tail)
            for within, arcs in self._arcs(tail, reach + price[tail]):
                for head, length in arcs:
                    if (bound is None or length < bound) and length < distance.get(head, length + 1):
                        if head in settled:
                            raise InputError(NOT_A_MATROID)
                        distance[head], arrivals[head] = length, (tail, within)
                        heapq.heappush(queue, (length, surplus[head] >= 0, next(order), head))
                        bound = length if surplus[head] < 0 else bound
        raise InputError(NOT_A_MATROID)

    def _arcs(self, tail: Hashable, start: int) -> Iterator[tuple[IndependentSet | None, list[tuple[Any, int]]]]:
        """The heads of the arcs from `tail`, each with its distance. `start` is the tail's distance plus its price."""
        graph, price, inflow = self.graph, self.price, self.inflow
        if tail is self.hub:
            yield None, [(g, start + self.toll[g] - price[g]) for g in self.loose if inflow[g] < self.box[g][1]]
        elif isinstance(tail, Group):
            if inflow[tail] > self.box[tail][0]:
                yield None, [(self.hub, start - self.toll[tail] - price[self.hub])]
            yield None, [(e, start - price[e]) for e in tail.elements if inflow[e] < graph.most_uses[e]]
        else:
            if inflow[tail]:
                yield None, [(graph.group[tail], start - price[graph.group[tail]])]
            for chosen in graph.homes[tail]:
                if tail not in chosen.members:
                    cost = self.cost[chosen]
                    entry = start + cost[tail]
                    yield chosen, [(e, entry - cost[e] - price[e]) for e in chosen.circuit(tail, {})]
