"""Prices from which to start looking for the cheapest fair bases. Any are valid; good ones leave little to do."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from decmin.matroids.exchanges.graph import Closed, ExchangeGraph, Group
from decmin.matroids.interface.matroid import Matroid

_MOST_ROUNDS = 50


class Offer(NamedTuple):
    """The loads that fairness allows a group, and what it charges for each unit."""

    low: int
    high: int
    toll: int

    def load_at(self, price: int, near: int) -> int:
        """The load nearest to `near` that agrees with the group's price."""
        return (
            self.high if price > self.toll else self.low if price < self.toll else min(max(near, self.low), self.high)
        )


class Guess(NamedTuple):
    """The graph's sets are cheapest bases at cost plus `price`, which covers the elements and the groups."""

    graph: ExchangeGraph
    price: dict[Hashable, int]


def guess(
    matroids: Sequence[Matroid],
    disjoint: bool,
    costs: Sequence[Mapping[Hashable, int]],
    offers: Mapping[Group, Offer],
) -> Guess:
    """Raise the prices of crowded groups and lower those of the others, by steps that halve when they overshoot."""
    values = sorted(value for cost in costs for value in cost.values()) or [0]
    step = dict.fromkeys(offers, (values[len(values) * 3 // 4] - values[len(values) // 4]) // 4)
    heading = dict.fromkeys(offers, 0)
    price = {group: offer.toll for group, offer in offers.items()}
    together = disjoint and len(costs) > 1 and all(cost == costs[0] for cost in costs)
    best: tuple[int, Guess] | None = None
    for done in range(_MOST_ROUNDS):
        trial = Guess(
            ExchangeGraph(matroids, (), disjoint),
            {node: price[group] for group in offers for node in (group, *group.elements)},
        )
        if together:
            _choose_together(trial, costs[0])
        else:
            _choose_apart(trial, costs)
        misfit = 0
        for group, offer in offers.items():
            load = group.base + sum(map(trial.graph.uses.__getitem__, group.elements))
            if excess := load - offer.load_at(price[group], load):
                misfit += abs(excess)
                sign = 1 if excess > 0 else -1
                step[group] = step[group] // 2 if sign == -heading[group] else step[group] * 6 // 5 + 1
                heading[group] = sign
                moved = price[group] + sign * step[group]
                crosses = (price[group] - offer.toll) * (moved - offer.toll) < 0
                price[group] = offer.toll if crosses and offer.low < offer.high else moved
        if best is None or misfit < best[0]:
            best = misfit, trial
        if best[0] <= done:  # a round is about as much work as one shortest path
            break
    assert best is not None
    return best[1]


def _choose_apart(trial: Guess, costs: Sequence[Mapping[Hashable, int]]) -> None:
    """The greedy algorithm in each matroid."""
    graph, price = trial
    for chosen, cost in zip(graph.sets, costs, strict=True):
        weight = {element: value + price[element] for element, value in cost.items()}
        for member in chosen.extend(sorted(weight, key=weight.__getitem__)).members:
            graph.uses[member] += 1


def _choose_together(trial: Guess, cost: Mapping[Hashable, int]) -> None:
    """The greedy algorithm in the union. Each element's price rises to the weight at which it became spanned."""
    graph, price = trial
    weight = {element: value + price[element] for element, value in cost.items()}
    closed, spanned_at = Closed(), dict.fromkeys(weight, max(weight.values(), default=0))
    for element in sorted(weight, key=weight.__getitem__):
        before = len(closed.nodes)
        if (path := graph.search(element, closed)) is not None:
            graph.follow(path)
        spanned_at.update(dict.fromkeys(islice(reversed(closed.nodes), len(closed.nodes) - before), weight[element]))
    price.update((element, spanned_at[element] - cost[element]) for element in cost)
