"""The lowest ceiling that some flow keeps below: Frank and Murota, "Fair integral submodular flows", Section 5."""

import heapq
import math
from fractions import Fraction
from typing import NamedTuple

from decmin.baseflows.engine.routing import BeyondHorizonError, Pseudoflow
from decmin.certify.baseflows.convex import Value
from decmin.core.exact import Number, ratio, simplest
from decmin.model.goals import Fair
from decmin.polyhedra.oracles.oracle import inconsistent

_GROWTH = 4  # of the distance by which the ceiling is lowered on trial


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
        self._grain = max(sizes, default=1)
        self._gap = 1  # in steps of 1 / grain

    def level_of(self, arc: int, flow: Value) -> Value:
        return flow if isinstance(flow, float) else ratio(flow + self.offset[arc], self.size[arc])

    def lower(self, uppers: dict[int, Value], floor: Value) -> tuple[Number, Cut | None]:
        """Bring the ceiling over these arcs down as far as it goes, though not below `floor`.

        `uppers` are their bounds without a ceiling. Returns its level, and the cut that stops it if one does.
        """
        if not uppers:
            return floor, None
        floor = max(floor, min(self.level_of(arc, self.state.lower[arc]) for arc in uppers))
        level, stuck = self._overshoot(uppers, floor)
        cut = None
        while stuck:  # Newton steps
            cut = self._as_cut(stuck, uppers)
            level = self._level_for(cut, uppers)
            stuck = self._impose(level, uppers)
        return level, cut

    def _overshoot(self, uppers: dict[int, Value], floor: Value) -> tuple[Number, set[int]]:
        """Lower the ceiling by growing steps until it is at the floor, or until some nodes are stuck."""
        state = self.state
        self._gap = max(1, self._gap // _GROWTH)
        while True:
            raised = (self.level_of(arc, state.flow[arc]) for arc in uppers if state.flow[arc] > state.lower[arc])
            top = max(raised, default=floor)
            level = max(floor, ratio(math.floor(top * self._grain) - self._gap, self._grain))
            if (stuck := self._impose(level, uppers)) or level == floor:
                return level, stuck
            if level < -state.horizon:
                raise BeyondHorizonError([(arc, -1) for arc in uppers if state.flow[arc] < -state.horizon // 2])
            self._gap *= _GROWTH

    def _impose(self, level: Number, uppers: dict[int, Value]) -> set[int]:
        """Route under the ceiling at a level, and return the nodes that are stuck."""
        for arc, upper in uppers.items():
            self.state.bound(arc, self.state.lower[arc], self._cap(arc, level, upper))
        return self.state.route()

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
