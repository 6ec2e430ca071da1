"""Convex costs on arcs and M-convex costs on supplies, by cancelling negative cycles.

See Murota, "Submodular flow problem with a nonseparable cost function", Theorem 3.2 and Lemma 5.2. At a scale above 1,
lengths are the costs of moving that many units. A cycle that is negative then, and has k exchanges, improves the flow
when 1/k of the scale is sent, because M-convex functions extend to convex ones.
"""

import math
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import product

from decmin.baseflows.engine.routing import EXCHANGE, BeyondHorizonError, Pseudoflow, Step
from decmin.baseflows.engine.walls import bits, mask_of
from decmin.certify.baseflows import Convex, exchanged
from decmin.core.clock import checkpoint
from decmin.core.exact import Number
from decmin.errors import InputError
from decmin.polyhedra.oracles.oracle import Value, minus

_SHRINK = 4  # from one scale to the next
_PATIENCE = 8  # cycles for each arc and node at one scale, before a larger scale is tried


class Cycles:
    """The residual graph of a feasible flow, with its lengths at one scale."""

    def __init__(self, state: Pseudoflow, goal: Convex) -> None:
        self.state, self.goal, self.boundary = state, goal, state.boundary
        self.potential: list[Number] = [0] * len(state.excess)
        self._values = self._function_values()
        if math.inf in self._values:
            raise InputError("a cost is infinite at a member of its polyhedron; bound the members with box() instead")
        self._rescale(1)

    def minimize(self, scaling: bool) -> list[Number]:
        """Narrow the bounds and the face to the optima, and return the potentials that prove them."""
        state, goal = self.state, self.goal
        for arc in state.live:
            if state.tail[arc] == state.head[arc]:
                self._settle_loop(arc)
        if not scaling:
            if any(isinstance(bound, float) for bound in (*state.lower, *state.upper)):
                saved = state.snapshot()
                self._descend()  # small steps alone could follow an unbounded problem for ever
                state.restore(saved)
                self._values = self._function_values()
                self._rescale(1)
            while cycle := self.shortest(range(len(state.excess))):
                self._cancel_shortest(cycle)
        self._descend()
        potential = self.potential
        for arc in state.live:
            checkpoint()
            gain, flow = potential[state.tail[arc]] - potential[state.head[arc]], state.flow[arc]
            if arc in goal.curves:
                sides = ((-1, state.lower[arc]), (1, state.upper[arc]))
                state.bound(arc, *(goal.flat_end(arc, flow, gain, sign, bound) for sign, bound in sides))
            elif gain + goal.slopes[arc]:
                state.bound(arc, flow, flow)
        state.prune()
        priced = {node for part in self.boundary.parts if part.function for node in part.places}
        self.boundary.refine([0 if node in priced else value for node, value in enumerate(potential)])
        self.boundary.prices = potential
        return potential

    def shortest(self, nodes: Iterable[int]) -> list[Step]:
        """A negative cycle with the fewest arcs among some nodes, whose exchanges can therefore be made at once."""
        among = mask_of(nodes := list(nodes))
        while True:
            moves = {start: [move for move in self._moves(start) if among >> move[0] & 1] for start in nodes}
            cycle = self._fewest(moves)
            if self._room(cycle) is not None:
                return cycle

    def negative_loop(self) -> list[tuple[int, int]]:
        """A loop that should rise or fall by one, as a circuit."""
        state = self.state
        for arc, sign in product(state.live, (1, -1)):
            fits = state.tail[arc] == state.head[arc] and state.lower[arc] <= state.flow[arc] + sign <= state.upper[arc]
            if fits and self._arc_change(arc, sign) < 0:
                return [(arc, sign)]
        return []

    def _descend(self) -> None:
        """The scale rises while long steps are found, then falls to 1."""
        rising, patience = True, _PATIENCE * (len(self.state.live) + len(self.potential))
        while True:
            larger = 0
            for count, cycle in enumerate(self._negative_cycles()):
                if (room := self._room(cycle)) is None:
                    continue
                if not (step := self._cancel(cycle, room)):
                    if self.scale > 1:
                        break
                    if cycle := self.shortest(start for start, _, _ in cycle):
                        step = self._cancel_shortest(cycle)
                if count > patience or (rising and step >= _SHRINK**2 * self.scale):
                    larger = max(step // _SHRINK, self.scale * _SHRINK)
                    break
            if not larger and self.scale == 1:
                return
            rising = bool(larger)
            self._rescale(larger or max(1, self.scale // _SHRINK))

    def _rescale(self, scale: int) -> None:
        self.scale, self.potential = scale, [0] * len(self.potential)
        self._arcs: dict[int, list[tuple[int, int, Number]]] = {}
        self._rows: dict[int, dict[int, Value]] = {}  # lengths of exchanges, perhaps at an earlier point
        self._fresh: set[tuple[int, int]] = set()

    def _arcs_from(self, start: int) -> list[tuple[int, int, Number]]:
        if (moves := self._arcs.get(start)) is None:
            state, moves = self.state, []
            for arc in state.incident[start]:
                if state.residual(arc, start) >= self.scale:
                    end, sign = (state.head[arc], 1) if state.tail[arc] == start else (state.tail[arc], -1)
                    moves.append((end, arc, self._arc_change(arc, sign * self.scale)))
            self._arcs[start] = moves
        return moves

    def _arc_change(self, arc: int, change: int) -> Number:
        if arc not in self.goal.curves:
            return self.goal.slopes[arc] * change
        checkpoint()
        return self.goal.at(arc, self.state.flow[arc] + change) - self.goal.at(arc, self.state.flow[arc])

    def _exchange(self, down: int, up: int) -> Value:
        """The length at the present point. It is finite unless a wall or the function forbids the exchange."""
        row, boundary = self._rows.setdefault(down, {}), self.boundary
        if (down, up) not in self._fresh:
            self._fresh.add((down, up))
            index, giver = boundary.home[down]
            part = boundary.parts[index]
            if part.oracle and boundary.walls.room(down, up, self.scale)[0] < self.scale:
                row[up] = math.inf
            elif part.function:
                value = part.function(exchanged(self._points[index], giver, boundary.home[up][1], self.scale))
                row[up] = minus(value, self._values[index])
            else:
                row[up] = 0
        return row[up]

    def _moves(self, start: int) -> list[tuple[int, int, Number]]:
        checkpoint()
        lengths = ((end, self._exchange(start, end)) for end in bits(self.boundary.block[start] & ~(1 << start)))
        return self._arcs_from(start) + [(end, EXCHANGE, length) for end, length in lengths if length != math.inf]

    def _negative_cycles(self) -> Iterator[list[Step]]:
        """Bellman-Ford, resumed after each cycle. An old length is renewed when it would be used, and at the end."""
        potential, nodes = self.potential, range(len(self.potential))
        found = True
        while found:
            found, queue, queued = False, deque(nodes), set(nodes)
            parents: dict[int, Step] = {}
            for node in nodes:
                self._moves(node)
            while queue:
                checkpoint()
                queued.remove(start := queue.popleft())
                here, row = potential[start], self._rows.get(start, {})
                near = [end for end, length in row.items() if length < potential[end] - here]
                moves = self._arcs_from(start) + [(end, EXCHANGE, self._exchange(start, end)) for end in near]
                for end, arc, length in moves:
                    if length >= potential[end] - here:
                        continue
                    cycle = [(start, end, arc)]
                    while cycle[-1][0] != end and cycle[-1][0] in parents:
                        cycle.append(parents[cycle[-1][0]])
                    if closed := cycle[-1][0] == end:
                        yield cycle
                        found, parents = True, {}
                    else:
                        potential[end], parents[end] = here + length, cycle[0]
                    for node in [step[0] for step in cycle] if closed else [end]:
                        if node not in queued:
                            queued.add(node)
                            queue.append(node)
                    if closed:
                        break

    def _fewest(self, moves: dict[int, list[tuple[int, int, Number]]]) -> list[Step]:
        """Every negative cycle has a start from which all its prefixes are negative, so only such walks are grown."""
        walks: dict[tuple[int, int], tuple[Number, list[Step]]] = {(node, node): (0, []) for node in moves}
        for _ in moves:
            longer: dict[tuple[int, int], tuple[Number, list[Step]]] = {}
            for (first, start), (so_far, steps) in walks.items():
                checkpoint()
                for end, arc, length in moves[start]:
                    if so_far + length < longer.get((first, end), (0,))[0]:
                        longer[first, end] = so_far + length, [*steps, (start, end, arc)]
            if cycles := [longer[node, node] for node in moves if (node, node) in longer]:
                return min(cycles)[1]
            walks = longer
        return []

    def _room(self, cycle: list[Step]) -> Value:
        """An amount that the polyhedra surely allow; None, and a corrected length, if one has less than the scale."""
        boundary, room = self.boundary, math.inf
        asked = [(u, v) for u, v, arc in cycle if arc == EXCHANGE and boundary.parts[boundary.home[u][0]].oracle]
        shared = Counter(boundary.block[down] for down, _ in asked)
        boundary.forget()
        for down, up in asked:
            if (capacity := boundary.room(down, up, math.inf)) < self.scale:
                self._rows[down][up] = math.inf
                for end in bits(boundary.block[down] & ~boundary.reach(down)):
                    self._rows[down][end] = math.inf
                return None
            room = min(room, capacity if capacity == math.inf else capacity // shared[boundary.block[down]])
        return room

    def _cancel(self, cycle: list[Step], room: Value) -> int:
        """Send as much around the cycle as doubling shows to help, and return the amount."""
        state = self.state
        arcs = [(arc, 1 if state.tail[arc] == start else -1) for start, _, arc in cycle if arc != EXCHANGE]
        if len(dict(arcs)) < len(arcs):  # there and back on one arc
            raise _not_convex()
        swaps = [(start, end) for start, end, arc in cycle if arc == EXCHANGE]
        bounded = [state.residual(arc, start) for start, _, arc in cycle if arc != EXCHANGE]
        limit = min([room, *bounded])

        def change(amount: int) -> Value:
            total = sum(self._arc_change(arc, sign * amount) for arc, sign in arcs)
            for index in {self.boundary.home[down][0] for down, _ in swaps}:
                if function := self.boundary.parts[index].function:
                    point = self._points[index]
                    for down, up in swaps:
                        if self.boundary.home[down][0] == index:
                            point = exchanged(point, self.boundary.home[down][1], self.boundary.home[up][1], amount)
                    if (value := function(point)) == math.inf:
                        return value
                    total += value - self._values[index]
            return total

        for amount in (min(self.scale, limit), min(self.scale // max(len(swaps), 1), limit)):
            if amount and (best := change(amount)) < 0:
                break
        else:
            return 0
        while amount < limit and amount <= state.horizon and (value := change(more := min(2 * amount, limit))) < best:
            amount, best = more, value
        if amount > state.horizon:
            raise BeyondHorizonError(arcs)
        state.send(cycle, amount)
        for start, _, _ in cycle:
            self._arcs.pop(start, None)
        if swaps:
            self._fresh.clear()
            self._values = self._function_values()
        return int(amount)

    def _cancel_shortest(self, cycle: list[Step]) -> int:
        if not (step := self._cancel(cycle, max(1, self._room(cycle)))):
            raise _not_convex()
        return step

    def _settle_loop(self, arc: int) -> None:
        """A loop changes no supply, so it goes straight to its own minimum."""
        state = self.state
        for sign, bound in ((1, state.upper[arc]), (-1, state.lower[arc])):
            step, growing = 1, True
            while step:
                checkpoint()
                fits = sign * (state.flow[arc] + sign * step) <= sign * bound
                if helps := fits and self._arc_change(arc, sign * step) < 0:
                    state.flow[arc] += sign * step
                if step > state.horizon:
                    raise BeyondHorizonError([(arc, sign)])
                growing &= helps
                step = 2 * step if growing else step if helps else step // 2
        self._arcs.clear()

    def _function_values(self) -> list[Value]:
        parts = self.boundary.parts
        self._points = [tuple(self.boundary.local(index)) for index in range(len(parts))]
        return [part.function(point) if part.function else 0 for part, point in zip(parts, self._points, strict=True)]


def _not_convex() -> InputError:
    return InputError(
        "a negative cycle does not lower the cost, so an arc's cost is not convex or the function is not M-convex;"
        " MConvexFunction.counterexample() looks for where. Rounded floats can cause this: return ints or Fractions"
    )
