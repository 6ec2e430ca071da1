"""The cheapest among the fairest bases, by successive shortest paths in the exchange graph.

Units flow from a hub through the groups and the elements into the bases. Every node has a price. Each basis is
always a cheapest one at cost plus price, and an arc between two different prices is full or empty. The bases start
greedy, which leaves some nodes with a surplus of units and others short; shortest paths then even that out.

The first prices are a large multiple of the tiers. That makes every unfair answer dearer than every fair one.
"""

import heapq
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import count
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from decmin.errors import InputError
from decmin.matroids.exchange import ExchangeGraph, Group, Step, trace
from decmin.matroids.fairest import Fairest
from decmin.matroids.independent import IndependentSet
from decmin.matroids.matroid import NOT_A_MATROID

Arcs: TypeAlias = list[tuple[int, Hashable]]  # heads, each after its distance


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
        for group in self.loose:  # a search from a group stays local, and one from the hub does not
            if self.surplus[self.hub] > 0 and self.inflow[group] < self.box[group][1]:
                self.inflow[group] += 1
                self.surplus[group] += 1
                self.surplus[self.hub] -= 1
        # The highest cost plus price last seen in an element's circuit. It never rises, because prices only fall.
        self.ceiling: dict[tuple[Hashable, IndependentSet], int] = {}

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
        """Dijkstra's algorithm. The prices then change so that the path has length 0.

        The queue holds bundles of arcs, by their shortest. Ties go to the bundle that was opened first, so that no
        path has a shortcut of length 0. A circuit is not even computed until its `ceiling` says that it may matter.
        """
        graph, price, ceiling = self.graph, self.price, self.ceiling
        distance: dict[Hashable, int] = {}
        arrivals: dict[Hashable, Any] = {}
        order = count()
        queue: list[tuple[int, int, Any, Arcs | None]] = [(0, next(order), None, [(0, source)])]

        def offer(arrival: Any, arcs: Arcs) -> None:
            if arcs:
                arcs.sort(key=itemgetter(0), reverse=True)
                heapq.heappush(queue, (arcs[-1][0], next(order), arrival, arcs))

        while queue:
            graph.control.check()
            reach, age, arrival, arcs = heapq.heappop(queue)
            if arcs is None:
                tail, chosen = arrival
                cost = self.cost[chosen]
                weights = [(cost[member] + price[member], member) for member in chosen.circuit(tail, {})]
                ceiling[arrival] = max(map(itemgetter(0), weights), default=0)
                entry = distance[tail] + cost[tail] + price[tail]
                offer(arrival, [(entry - weight, member) for weight, member in weights if member not in distance])
                continue
            _, node = arcs.pop()
            while arcs and arcs[-1][1] in distance:
                arcs.pop()
            if arcs:
                heapq.heappush(queue, (arcs[-1][0], age, arrival, arcs))
            if node in distance:
                continue
            distance[node], arrivals[node] = reach, arrival
            if self.surplus[node] < 0:
                for settled, length in distance.items():
                    price[settled] += length - reach
                return node, trace(arrivals, node)
            offer((node, None), self._flow_arcs(node, reach + price[node]))
            for chosen in graph.homes.get(node, ()):
                if node not in chosen.members:
                    weight = self.cost[chosen][node] + price[node]
                    slack = max(0, weight - ceiling.get((node, chosen), weight))
                    heapq.heappush(queue, (reach + slack, next(order), (node, chosen), None))
        raise InputError(NOT_A_MATROID)

    def _flow_arcs(self, tail: Hashable, start: int) -> Arcs:
        """The arcs from `tail` other than exchanges. `start` is its distance plus its price."""
        graph, price, inflow = self.graph, self.price, self.inflow
        if tail is self.hub:
            return [(start + self.toll[g] - price[g], g) for g in self.loose if inflow[g] < self.box[g][1]]
        if not isinstance(tail, Group):
            return [(start - price[graph.group[tail]], graph.group[tail])] if inflow[tail] else []
        arcs: Arcs = [(start - price[e], e) for e in tail.elements if inflow[e] < graph.most_uses[e]]
        if inflow[tail] > self.box[tail][0]:
            arcs.append((start - self.toll[tail] - price[self.hub], self.hub))
        return arcs
