"""Linear costs, by the primal-dual method: route on the arcs of reduced cost 0, then raise potentials by distances."""

import heapq
from collections.abc import Mapping

from decmin.baseflows.engine.routing import BeyondHorizonError, Pseudoflow
from decmin.baseflows.engine.walls import bits
from decmin.core.clock import checkpoint
from decmin.core.exact import Number
from decmin.polyhedra.oracles.oracle import Value, inconsistent

Limits = dict[int, tuple[Value, Value]]


def cheapest(state: Pseudoflow, slopes: Mapping[int, int], kinks: Mapping[int, Number]) -> list[int]:
    """Narrow a feasible flow's bounds and face to the optima, and return the potentials that prove them.

    An arc pays its slope for each unit; if it has a kink, only for the units above that.
    """
    limits = {arc: (state.lower[arc], state.upper[arc]) for arc in state.live}
    pulled = {  # toward a bound that is absent
        arc: -1 if slope > 0 else 1
        for arc, slope in slopes.items()
        if slope and arc in limits and arc not in kinks and isinstance(limits[arc][slope < 0], float)
    }
    reach, start = state.scale * len(state.flow), state.flow.copy()
    while True:
        finite = dict(limits)
        for arc, sign in pulled.items():
            far = start[arc] + sign * reach
            finite[arc] = (limits[arc][0], far) if sign > 0 else (far, limits[arc][1])
        potential = _optimize(state, finite, slopes, kinks)
        gains = {arc: potential[state.tail[arc]] - potential[state.head[arc]] for arc in pulled}
        if not (held := [(arc, sign) for arc, sign in pulled.items() if sign * (slopes[arc] + gains[arc]) < 0]):
            break
        if reach > state.horizon:
            raise BeyondHorizonError(held)
        reach = max(reach, 2**16) ** 2
    _admit(state, limits, slopes, kinks, potential)
    state.boundary.refine(potential)
    state.prune()
    return potential


def _optimize(state: Pseudoflow, limits: Limits, slopes: Mapping[int, int], kinks: Mapping[int, Number]) -> list[int]:
    potential = [0] * len(state.excess)
    state.boundary.arrange(potential)
    blocks = state.boundary.block.copy()
    while True:
        _admit(state, limits, slopes, kinks, potential)
        if not state.route():
            return potential
        distance = _distances(state, limits, slopes, kinks, potential, blocks)
        farthest = max(distance.values())
        potential = [value + distance.get(node, farthest) for node, value in enumerate(potential)]
        state.boundary.arrange(potential)


def _admit(
    state: Pseudoflow, limits: Limits, slopes: Mapping[int, int], kinks: Mapping[int, Number], potential: list[int]
) -> None:
    """Confine each arc to the flows that are cheapest for it under the potentials."""
    tail, head = state.tail, state.head
    for arc, (lower, upper) in limits.items():
        gain = potential[tail[arc]] - potential[head[arc]]
        paid = gain + slopes.get(arc, 0)
        if arc in kinks:
            kink = min(max(kinks[arc], lower), upper)
            low = lower if gain >= 0 else kink if paid >= 0 else upper
            state.bound(arc, low, upper if paid <= 0 else kink if gain <= 0 else lower)
        else:
            state.bound(arc, lower if paid >= 0 else upper, upper if paid <= 0 else lower)


def _distances(
    state: Pseudoflow,
    limits: Limits,
    slopes: Mapping[int, int],
    kinks: Mapping[int, Number],
    potential: list[int],
    blocks: list[int],
) -> dict[int, int]:
    """Reduced distances from the excess, as far as the last node that lacks some.

    Exchanges that no wall forbids count as possible. That only shortens distances, so the potentials stay valid.
    """
    heap = [(0, node) for node, excess in enumerate(state.excess) if excess > 0]
    best = {node: 0 for _, node in heap}
    settled: dict[int, int] = {}
    lacking = wanted = sum(excess < 0 for excess in state.excess)
    done = 0
    while heap and lacking:
        distance, start = heapq.heappop(heap)
        if start in settled:
            continue
        checkpoint()
        settled[start], done, lacking = distance, done | 1 << start, lacking - (state.excess[start] < 0)
        moves = [(end, 0) for end in bits(blocks[start] & state.boundary.reach(start) & ~done)]
        for arc in state.incident[start]:
            flow, forward = state.flow[arc], state.tail[arc] == start
            if flow != limits[arc][forward]:
                pays = arc not in kinks or (flow >= kinks[arc] if forward else flow > kinks[arc])
                slope = slopes.get(arc, 0) if pays else 0
                moves.append((state.head[arc], slope) if forward else (state.tail[arc], -slope))
        for end, slope in moves:
            length = distance + slope + potential[start] - potential[end]
            if end not in best or length < best[end]:
                best[end] = length
                heapq.heappush(heap, (length, end))
    if lacking == wanted:
        raise inconsistent()
    return settled
