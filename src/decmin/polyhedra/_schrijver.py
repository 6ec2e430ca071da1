"""Schrijver's strongly polynomial algorithm for submodular minimization, in exact fractions.

It keeps a convex combination of greedy vertices, and moves weight from its positive entries to its negative ones
along the orders, until a set separates the two that is a prefix of every order.
"""

import math
from collections import deque
from fractions import Fraction

from decmin._control import Control
from decmin.polyhedra._greedy import Gains, Proved, Vertex, ViolationError, greedy

_Mix = list[tuple[Fraction, Vertex]]


def schrijver(gains: Gains, count: int, control: Control) -> Proved:
    """A proved maximizer, after O(count^6) exchanges at most."""
    mix = [(Fraction(1), greedy(gains, list(range(count))))]
    while True:
        control.check()
        point = [sum((weight * vertex.entries[s] for weight, vertex in mix), Fraction(0)) for s in range(count)]
        places = [{element: place for place, element in enumerate(vertex.order)} for _, vertex in mix]
        later = [{v for at in places for v in range(count) if at[u] < at[v]} for u in range(count)]
        distance = _distances(later, [s for s in range(count) if point[s] < 0])
        reached = [s for s in distance if point[s] > 0]
        if not reached:
            break
        down = max(reached, key=lambda s: (distance[s], s))
        up = max(s for s in distance if distance[s] == distance[down] - 1 and down in later[s])
        weight, vertex = mix.pop(max(range(len(mix)), key=lambda i: places[i][down] - places[i][up]))
        amount, parts = _exchange(gains, vertex, up, down)
        moved = min(weight, point[down] / amount) if amount else weight
        mix = [term for term in [*mix, (weight - moved, vertex), *((moved * w, v) for w, v in parts)] if term[0]]
        if len(mix) > 2 * count:
            mix = _independent(mix, control)
    chosen = [s for s in range(count) if s not in distance]
    scale = math.lcm(*(weight.denominator for weight, _ in mix))
    gain = int(sum(point[s] for s in chosen))
    return Proved(gain, [*chosen, *distance], len(chosen), [v for _, v in mix], [int(w * scale) for w, _ in mix])


def _distances(later: list[set[int]], sources: list[int]) -> dict[int, int]:
    distance = dict.fromkeys(sources, 0)
    queue = deque(sources)
    while queue:
        element = queue.popleft()
        for other in later[element].difference(distance):
            distance[other] = distance[element] + 1
            queue.append(other)
    return distance


def _exchange(gains: Gains, vertex: Vertex, up: int, down: int) -> tuple[Fraction, _Mix]:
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


def _independent(mix: _Mix, control: Control) -> _Mix:
    """The same point as a mix of affinely independent vertices (Caratheodory)."""
    weights = [weight for weight, _ in mix]
    rows = [[Fraction(1)] * len(mix), *map(list, zip(*(map(Fraction, v.entries) for _, v in mix), strict=True))]
    basic: dict[int, int] = {}  # the vertex that each reduced row solves for
    for column in range(len(mix)):
        control.check()
        pivot = next((r for r, row in enumerate(rows) if r not in basic and row[column]), None)
        if pivot is None:
            # The vertex depends on the basic ones: hand its weight to them, until it or one of them runs out.
            limits = [(weights[j] / -rows[r][column], r) for r, j in basic.items() if rows[r][column] < 0]
            step, pivot = min([(weights[column], -1), *limits])
            weights[column] -= step
            for r, j in basic.items():
                weights[j] += step * rows[r][column]
            if pivot < 0:
                continue
        basic[pivot] = column
        lead = [entry / rows[pivot][column] for entry in rows[pivot]]
        rows = [[a - row[column] * b for a, b in zip(row, lead, strict=True)] if row[column] else row for row in rows]
        rows[pivot] = lead
    return [(weight, vertex) for weight, (_, vertex) in zip(weights, mix, strict=True) if weight]
