"""The lowest ceiling that some flow keeps below: Frank and Murota, "Fair integral submodular flows", Section 5.

The ceiling is first put too low, and then raised by Newton-Dinkelbach steps: a routing leaves the most violated cut
stuck, and the next level is the least that relieves that cut. Between two neighbouring bounds of the arcs, each such
cut has fewer fair arcs than the one before, or with sizes a smaller total size. So the number of routings has a bound
that no capacity and no value of a polyhedron enters.
"""

import heapq
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from decmin.baseflows.engine.pseudoflow import BeyondHorizonError, Pseudoflow
from decmin.baseflows.engine.routing import route
from decmin.certify.baseflows.convex import Value
from decmin.core.exact import Number, ratio, simplest
from decmin.model.goals import Fair
from decmin.polyhedra.oracles.oracle import inconsistent

_GUESSES = (Fraction(1, 4), 1, 4)  # of the next drop of the ceiling, as multiples of the last


class Cut(NamedTuple):
    """Nodes whose only exits with room are some fair arcs, which must carry `need` in all."""

    inside: set[int]
    arcs: list[int]
    need: Number


class Ceiling:
    """A common bound on the level `(flow + offset) / size` of some arcs, as far as their lower bounds allow."""

    def __init__(self, state: Pseudoflow, goal: Fair, fractional: bool) -> None:
        arcs = goal.arcs.tolist()
        sizes = [1] * len(arcs) if goal.size is None else goal.size.tolist()
        offsets = [0] * len(arcs) if goal.offset is None else goal.offset.tolist()
        self.state = state
        self.fractional = fractional
        self.size: dict[int, int] = dict(zip(arcs, sizes, strict=True))
        self.offset: dict[int, Number] = dict(zip(arcs, offsets, strict=True))
        self._grain = max(sizes, default=1)  # trial levels are multiples of its inverse
        self._last_drop: Number = 0

    def level_of(self, arc: int, flow: Value) -> Value:
        return flow if isinstance(flow, float) else ratio(flow + self.offset[arc], self.size[arc])

    def lower(self, uppers: dict[int, Value], floor: Value) -> tuple[Number, Cut | None]:
        """Bring the ceiling over these arcs down as far as it goes, though not below `floor`.

        `uppers` are their bounds without a ceiling. Returns its level, and the cut that stops it if one does.
        """
        if not uppers:
            return floor, None
        floor = max(floor, min(self.level_of(arc, self.state.lower[arc]) for arc in uppers))
        top = self._top(uppers, floor)
        for trial in self._trial_levels(uppers, floor):
            level = max(floor, trial)
            if (stuck := self._impose(level, uppers)) or level == floor:
                break
        cut = None
        while stuck:  # Newton steps
            cut = self._as_cut(stuck, uppers)
            level = self._level_for(cut, uppers)
            stuck = self._impose(level, uppers)
        self._last_drop = top - level
        return level, cut

    def _top(self, uppers: dict[int, Value], floor: Value) -> Value:
        """The highest level of an arc that is above its lower bound."""
        state = self.state
        raised = (self.level_of(arc, state.flow[arc]) for arc in uppers if state.flow[arc] > state.lower[arc])
        return max(raised, default=floor)

    def _trial_levels(self, uppers: dict[int, Value], floor: Value) -> Iterator[Number]:
        """Ever lower levels, each for when there is a flow under the one before.

        A small drop moves little flow, so a few guesses come first. Then comes a level that is sure to be the floor or
        too low, unless a function limits the supplies. That is followed to the horizon.
        """
        state = self.state
        for multiple in _GUESSES:
            yield self._just_below(self._top(uppers, floor) - multiple * self._last_drop)
        loads = sum(state.flow[arc] + self.offset[arc] for arc in uppers)
        yield self._just_below(ratio(loads, sum(self.size[arc] for arc in uppers)))
        yield self._just_below(min(self.level_of(arc, state.flow[arc]) for arc in uppers))
        if floor > -math.inf:
            yield floor
        bottomless = [arc for arc in uppers if state.lower[arc] == -math.inf]
        room = state.finite_room()
        level = self._just_below(max(self.level_of(arc, state.flow[arc] - room) for arc in bottomless))
        yield level
        if state.horizon == math.inf:
            raise inconsistent()
        while level >= -state.horizon:
            level = max(-max(level * level, 2**16), -2 * state.horizon)
            yield level
        raise BeyondHorizonError([(arc, -1) for arc in uppers if state.flow[arc] < -state.horizon // 2])

    def _just_below(self, level: Number) -> Number:
        return ratio(math.ceil(level * self._grain) - 1, self._grain)

    def _impose(self, level: Number, uppers: dict[int, Value]) -> set[int]:
        """Route under the ceiling at a level, and return the nodes that are stuck."""
        for arc, upper in uppers.items():
            self.state.bound(arc, self.state.lower[arc], self._cap(arc, level, upper))
        return route(self.state)

    def _cap(self, arc: int, level: Number, upper: Value) -> Number:
        load = level * self.size[arc]
        ceiling = (simplest(load) if self.fractional else math.floor(load)) - self.offset[arc]
        cap: Number = max(self.state.lower[arc], min(ceiling, upper))
        return cap

    def _as_cut(self, stuck: set[int], uppers: dict[int, Value]) -> Cut:
        state = self.state
        arcs = [arc for arc in uppers if state.tail[arc] in stuck and state.head[arc] not in stuck]
        return Cut(stuck, arcs, sum(state.flow[arc] for arc in arcs) + sum(state.excess[node] for node in stuck))

    def _level_for(self, cut: Cut, uppers: dict[int, Value]) -> Number:
        """The least level at which the cut's arcs, now full, could carry its need."""
        level = self._fractional_level_for(cut, uppers)
        caps = {arc: self._cap(arc, level, uppers[arc]) for arc in cut.arcs}
        next_units = sorted((self.level_of(arc, cap + 1), arc) for arc, cap in caps.items() if cap < uppers[arc])
        for _ in range(int(cut.need - sum(caps.values()))):  # what rounding down has lost
            level, arc = heapq.heappop(next_units)
            caps[arc] += 1
            if caps[arc] < uppers[arc]:
                heapq.heappush(next_units, (self.level_of(arc, caps[arc] + 1), arc))
        return level

    def _fractional_level_for(self, cut: Cut, uppers: dict[int, Value]) -> Number:
        """Sweep upward. Between its present flow and its bound, an arc takes its size for each unit of level."""
        flow = self.state.flow
        lack = cut.need - sum(flow[arc] for arc in cut.arcs)
        events = []
        for arc in cut.arcs:
            events.append((self.level_of(arc, flow[arc]), self.size[arc]))
            events.append((self.level_of(arc, min(uppers[arc], flow[arc] + lack)), -self.size[arc]))
        level: Number = 0
        rate = 0
        for next_level, change in sorted(events):
            taken = rate * (next_level - level)
            if taken >= lack:
                return simplest(level + Fraction(lack) / rate)
            lack -= taken
            level = next_level
            rate += change
        raise inconsistent()
