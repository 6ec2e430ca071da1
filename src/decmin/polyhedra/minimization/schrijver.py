"""Schrijver's strongly polynomial algorithm for submodular minimization, in whole numbers.

It keeps a convex combination of greedy vertices, and moves load from its positive entries to its negative ones along
the orders, until a set separates the two that is a prefix of every order.

Exact weights would grow longer with every step. So they are whole multiples of one tiny unit, and the point is kept
apart from them. The unit is so small that the two drift apart by less than 1 in all, which still proves the set.
"""

import math
from collections import deque
from fractions import Fraction

from decmin.core.clock import checkpoint
from decmin.polyhedra.minimization.greedy import Gains, ProvedMaximum, Vertex, ViolationError, greedy, prefix_sums

_Mix = list[tuple[int, Vertex]]


def schrijver(gains: Gains, count: int) -> ProvedMaximum:
    """A proved maximizer, after O(count^6) exchanges at most."""
    elements = list(range(count))
    ends = [greedy(gains, elements[s:] + elements[:s]) for s in range(count or 1)]  # each comes first once, and last
    largest = max((abs(entry) for vertex in ends for entry in vertex.entries), default=0)
    one = 2**16 * (largest + 1) * (count + 1) ** 9
    mix, point = [(one, ends[0])], [one * entry for entry in ends[0].entries]
    while True:
        checkpoint()
        later: list[set[int]] = [set() for _ in elements]
        for _, vertex in mix:
            for place, element in enumerate(vertex.order):
                later[element].update(vertex.order[place + 1 :])
        distance = _distances(later, [s for s in elements if point[s] < 0])
        if not (reached := [s for s in distance if point[s] > 0]):
            break
        down = max(reached, key=lambda s: (distance[s], s))
        up = max(s for s in distance if distance[s] == distance[down] - 1 and down in later[s])
        spans = [vertex.order.index(down) - vertex.order.index(up) for _, vertex in mix]
        weight, vertex = mix.pop(spans.index(max(spans)))
        amount, parts = _exchange(gains, vertex, up, down)
        used = min(weight, math.ceil(point[down] / amount)) if amount else weight
        moved = min(point[down], math.floor(used * amount))
        point[up], point[down] = point[up] + moved, point[down] - moved
        mix.append((weight - used, vertex))
        mix += [(int(used * share), part) for share, part in parts]
        mix = [(weight, vertex) for weight, vertex in mix if weight]
        if len(mix) > 3 * count:
            mix = _independent(mix)
    chosen = [s for s in elements if s not in distance]
    weights, vertices = [weight for weight, _ in mix], [vertex for _, vertex in mix]
    return ProvedMaximum(prefix_sums(vertices[0], chosen)[-1], [*chosen, *distance], len(chosen), vertices, weights)


def _distances(later: list[set[int]], sources: list[int]) -> dict[int, int]:
    distance = dict.fromkeys(sources, 0)
    queue = deque(sources)
    while queue:
        element = queue.popleft()
        for other in later[element].difference(distance):
            distance[other] = distance[element] + 1
            queue.append(other)
    return distance


def _exchange(gains: Gains, vertex: Vertex, up: int, down: int) -> tuple[Fraction, list[tuple[Fraction, Vertex]]]:
    """Write `vertex`, with some amount moved from `down` to `up`, as a mix of orders in which those two are closer."""
    order = vertex.order
    start = order.index(up)
    missing = {element: Fraction(0) for element in order[start : order.index(down)]} | {down: Fraction(-1)}
    parts = []
    for place in range(order.index(down), start, -1):
        element = order[place]
        moved = greedy(gains, [*order[:start], element, *order[start:place], *order[place + 1 :]])
        change = {s: moved.entries[s] - vertex.entries[s] for s in order[start : place + 1]}
        for passed in range(start, place):
            if change[order[passed]] < 0:
                raise ViolationError(order[: passed + 1], [*order[:passed], element])
        if not change[element]:
            return Fraction(0), [(Fraction(1), moved)]
        share = missing[element] / change[element]
        for s, difference in change.items():
            missing[s] -= share * difference
        parts.append((share, moved))
    total = sum((share for share, _ in parts), Fraction(0))
    return 1 / total, [(share / total, moved) for share, moved in parts]


def _independent(mix: _Mix) -> _Mix:
    """The same point as a mix of affinely independent vertices (Caratheodory), by fraction-free elimination."""
    weights = [weight for weight, _ in mix]
    rows = [[1] * len(mix), *map(list, zip(*(vertex.entries for _, vertex in mix), strict=True))]
    basic: dict[int, int] = {}  # the vertex that each reduced row solves for
    divisor = 1
    for column in range(len(mix)):
        checkpoint()
        pivot = next((r for r, row in enumerate(rows) if r not in basic and row[column]), None)
        if pivot is None:
            # The vertex depends on the basic ones: hand its weight to them, until it or one of them runs out.
            shares = {r: Fraction(rows[r][column], divisor) for r in basic}
            limits = [(weights[basic[r]] / -share, r) for r, share in shares.items() if share < 0]
            step, pivot = min([(Fraction(weights[column]), -1), *limits])
            weights[column] = int(weights[column] - step)
            for r, share in shares.items():
                weights[basic[r]] = int(weights[basic[r]] + step * share)
            if pivot < 0:
                continue
        basic[pivot], lead = column, rows[pivot]
        rows = [
            [(a * lead[column] - row[column] * b) // divisor for a, b in zip(row, lead, strict=True)] for row in rows
        ]
        rows[pivot], divisor = lead, lead[column]
    return [(weight, vertex) for weight, (_, vertex) in zip(weights, mix, strict=True) if weight]
