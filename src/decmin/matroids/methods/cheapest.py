"""The cheapest among the fairest bases, by successive shortest paths in the exchange graph.

Units flow from a hub through the groups and the elements into the bases. Every node has a price. Each basis is
always a cheapest one at cost plus price, and an arc between two different prices is full or empty. The bases start
greedy, which leaves some nodes with a surplus of units and others short; shortest paths then even that out.

A unit from the hub pays a large multiple of its group's tier. So every unfair answer is dearer than every fair one.
"""

import heapq
from collections.abc import Hashable, Mapping, Sequence
from itertools import count
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from decmin.core.clock import checkpoint
from decmin.errors import InputError
from decmin.matroids.exchanges.graph import Group, Step, trace
from decmin.matroids.interface.independent import IndependentSet
from decmin.matroids.interface.matroid import NOT_A_MATROID, Matroid
from decmin.matroids.methods.fairest import Fairest
from decmin.matroids.methods.guess import Guess, Offer, guess

Arcs: TypeAlias = list[tuple[int, Hashable]]  # heads, each after its distance


class Cheapest(NamedTuple):
    """The bases and their dual: `weight` is what one tier is worth."""

    sets: list[IndependentSet]
    weight: int
    price: dict[Hashable, int]


class _Hub:
    """The node that supplies every group."""


def cheapen(
    matroids: Sequence[Matroid],
    disjoint: bool,
    costs: Sequence[Mapping[Hashable, int]],
    fairest: Fairest,
) -> Cheapest:
    """The cheapest of the fairest bases. `costs` has one mapping for each matroid."""
    weight = 1 + sum(abs(value) for cost in costs for value in cost.values())
    offers = {group: Offer(*fairest.box(group), weight * fairest.tier[group]) for group in fairest.load}
    market = _Market(guess(matroids, disjoint, costs, offers), costs, offers)
    sources = [node for node, surplus in market.surplus.items() for _ in range(surplus)]
    for done, source in enumerate(sources):
        checkpoint(done / len(sources))
        market.send(source)
    hub_price = market.price.pop(market.hub)
    return Cheapest(market.graph.sets, weight, {node: price - hub_price for node, price in market.price.items()})


class _Market:
    def __init__(self, start: Guess, costs: Sequence[Mapping[Hashable, int]], offers: Mapping[Group, Offer]) -> None:
        self.graph, self.hub, self.offers = start.graph, _Hub(), offers
        self.price = start.price | {self.hub: 0}
        self.cost = dict(zip(self.graph.sets, costs, strict=True))
        self.group = {element: group for group in offers for element in group.elements}
        self.loose = {group: offer for group, offer in offers.items() if offer.low < offer.high}
        # The highest cost plus price last seen in an element's circuit. It never rises, because prices only fall.
        self.ceiling: dict[tuple[Hashable, IndependentSet], int] = {}

        # What comes to an element from its group, and to a group from the hub.
        self.inflow = {element: min(uses, self.graph.most_uses[element]) for element, uses in self.graph.uses.items()}
        self.surplus = {element: self.inflow[element] - uses for element, uses in self.graph.uses.items()}
        for group, offer in offers.items():
            load = group.base + sum(self.inflow[element] for element in group.elements)
            self.inflow[group] = offer.load_at(self.price[group], load)
            self.surplus[group] = self.inflow[group] - load
        self.surplus[self.hub] = -sum(self.surplus.values())
        for group, offer in self.loose.items():  # a search from a group stays local, and one from the hub does not
            if self.surplus[self.hub] > 0 and self.inflow[group] < offer.load_at(self.price[group], offer.high):
                self.inflow[group] += 1
                self.surplus[group] += 1
                self.surplus[self.hub] -= 1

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
            checkpoint()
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
            return [(start + toll - price[g], g) for g, (_, high, toll) in self.loose.items() if inflow[g] < high]
        if not isinstance(tail, Group):
            return [(start - price[self.group[tail]], self.group[tail])] if inflow[tail] else []
        arcs: Arcs = [(start - price[e], e) for e in tail.elements if inflow[e] < graph.most_uses[e]]
        if inflow[tail] > self.offers[tail].low:
            arcs.append((start - self.offers[tail].toll - price[self.hub], self.hub))
        return arcs
