"""Base polyhedra that are known by one member and by their exchange capacities."""

import math
from abc import abstractmethod
from collections import deque
from collections.abc import Sequence

from decmin.core.exact import Number, simplest
from decmin.polyhedra.oracles.oracle import Maximum, Oracle, Value, Vector, minus
from decmin.polyhedra.oracles.rings import Closures, Subset, closed


class ExchangeOracle(Oracle):
    """An oracle whose subclass gives `member` and `bottleneck`. Each other primitive takes O(n^2) bottlenecks.

    Points hold Fractions only when a caller's target does.
    """

    @abstractmethod
    def member(self) -> list[int]:
        """Some whole point of the set. It is asked for often, so keep it."""

    @abstractmethod
    def bottleneck(self, point: Sequence[Number], up: int, down: int) -> tuple[Value, Subset]:
        """The exchange capacity, and a set with `down` and without `up` that moving so much makes tight.

        The set only saves work: all elements except `up` will do.
        """

    def capacity(self, point: Sequence[Number], up: int, down: int) -> Value:
        return self.bottleneck(point, up, down)[0]

    def least(self, subset: Subset) -> Value:
        return self.maximize({}, subset, ()).value

    def find_closures(self) -> Closures:
        point, elements = self.member(), sorted(self.everything)
        needs = [[s for s in elements if s != t and self.capacity(point, s, t) == math.inf] for t in elements]
        return closed(needs)

    def maximize(self, target: Vector, inside: Subset, free: Sequence[int]) -> Maximum:
        """Move load from the elements above the target to those below it. What stays above spans the maximizer."""
        point: list[Number] = list(self.member())
        excess: dict[int, Value] = {s: math.inf if s in inside else -math.inf for s in self.everything}
        excess.update((s, point[s] - target[s]) for s in free)
        for down in sorted(excess):
            takers = {s for s in excess if excess[s] < 0}
            while takers and excess[down] > 0:
                takers.remove(up := min(takers))
                room, blocked = self.bottleneck(point, up, down)
                amount = min(room, excess[down], -excess[up])
                if amount == math.inf:
                    return Maximum(-math.inf, inside)
                for s, change in ((down, amount), (up, -amount)):
                    point[s], excess[s] = simplest(point[s] - change), minus(excess[s], change)
                if amount == room:
                    takers &= blocked
        takers = {s for s in excess if excess[s] < 0}
        subset = self._reach(point, frozenset(s for s in excess if excess[s] > 0), self.everything - takers)
        return Maximum(simplest(sum(point[s] for s in subset) - sum(target[s] for s in subset - inside)), subset, free)

    def smallest_maximizer(self, target: Vector, inside: Subset, free: Sequence[int]) -> Maximum:
        return self.maximize(target, inside, free)

    def tight_set(self, point: Sequence[Number], seeds: Subset) -> Subset:
        return self._reach(point, seeds, self.everything)

    def _reach(self, point: Sequence[Number], seeds: Subset, among: Subset) -> Subset:
        reached = set(seeds)
        for down in sorted(seeds):
            others = set(among - reached)
            while others:
                others.remove(up := min(others))
                room, blocked = self.bottleneck(point, up, down)
                if room > 0:
                    reached.add(up)
                else:
                    others &= blocked
        return frozenset(reached)


def meet(first: Oracle, second: Oracle, low: list[int], high: list[int]) -> Subset | None:
    """Move members `low` of `first` and `high` of `second` together, in place, along shortest augmenting paths.

    Return None once they are equal. Otherwise return a set that is tight at `low`, whose complement is tight at
    `high`, and on which `low` has more: then the two polyhedra have no common point.
    """
    while sources := [s for s in sorted(first.everything) if low[s] > high[s]]:
        steps: dict[int, tuple[int, bool, Value] | None] = dict.fromkeys(sources)
        queue, end = deque(sources), None
        while queue and end is None:
            down = queue.popleft()
            for up in sorted(first.everything.difference(steps), key=lambda s: (low[s] >= high[s], s)):
                room = first.capacity(low, up, down)
                in_first = room > 0
                if in_first or (room := second.capacity(high, down, up)) > 0:
                    steps[up] = down, in_first, room
                    queue.append(up)
                    if low[up] < high[up]:
                        end = up
                        break
        if end is None:
            return frozenset(steps)
        path, start = [], end
        while step := steps[start]:
            path.append((start, *step))
            start = step[0]
        amount = min(low[start] - high[start], high[end] - low[end], *(room for *_, room in path))
        for up, down, in_first, _ in path:
            point, change = (low, amount) if in_first else (high, -amount)
            point[up] += change
            point[down] -= change
    return None
