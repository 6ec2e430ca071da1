"""Fairness by rounds: find the lowest feasible ceiling, leave the fewest arcs at it, and narrow the box and the face.

See Frank and Murota, "Fair integral submodular flows", Sections 3 to 5. Over the rationals a round needs no count: the
cut that stops the ceiling is tight, and its arcs are settled.
"""

import heapq
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from decmin.baseflows.engine.cheapest import cheapest
from decmin.baseflows.engine.routing import BeyondHorizonError, Pseudoflow
from decmin.core.clock import checkpoint
from decmin.core.exact import Number, exact_array, ratio, simplest
from decmin.model.goals import Fair, Rounds
from decmin.network.structure import Bottleneck
from decmin.polyhedra.oracles.oracle import Value, inconsistent

_GROWTH = 4  # of the distance by which the ceiling is lowered on trial


class _Cut(NamedTuple):
    """Nodes whose only exits with room are some fair arcs, which must carry `need` in all."""

    inside: set[int]
    arcs: list[int]
    need: Number


def fairest(state: Pseudoflow, goal: Fair, fractional: bool) -> tuple[Rounds, Bottleneck | None]:
    """Narrow a feasible flow's bounds and face to the optima. Return their proof, and what forces the top value."""
    turned = goal.arcs.tolist() if goal.direction < 0 else []
    state.reverse(turned)
    ceiling = _Ceiling(state, goal, fractional)
    try:
        rounds = ceiling.descend()
    except BeyondHorizonError as error:
        raise BeyondHorizonError([(arc, goal.direction * sign) for arc, sign in error.cycle]) from None
    state.reverse(turned)
    entries = [
        (index, node, value)
        for index, (_, potential) in enumerate(rounds)
        for node, value in enumerate(potential)
        if value
    ]
    counts = exact_array(level.numerator for level, _ in rounds)
    sizes = exact_array(level.denominator for level, _ in rounds)
    return Rounds(counts, sizes, *np.array(entries, np.int64).reshape(-1, 3).T), ceiling.bottleneck


class _Ceiling:
    """A common bound on the level `(flow + offset) / size` of the `active` arcs, as far as their lower bounds allow."""

    def __init__(self, state: Pseudoflow, goal: Fair, fractional: bool) -> None:
        self.state, self.fractional, self.sized = state, fractional, goal.size is not None
        self.arcs: list[int] = goal.arcs.tolist()
        self.size = dict(zip(self.arcs, [1] * len(self.arcs) if goal.size is None else goal.size.tolist(), strict=True))
        offsets = [0] * len(self.arcs) if goal.offset is None else goal.offset.tolist()
        self.offset = dict(zip(self.arcs, offsets, strict=True))
        self.active = self._free(self.arcs)
        self.grain = max(self.size.values(), default=1)
        self.gap = 1  # in steps of 1 / grain
        self.bottleneck: Bottleneck | None = None

    def descend(self) -> list[tuple[Number, list[int]]]:
        """Each round's level and potentials."""
        state, rounds = self.state, list[tuple[Number, list[int]]]()
        own = [(self.level(arc, state.lower[arc]), place) for place, arc in enumerate(self.arcs)]
        floor, place = max(own, key=lambda entry: entry[0], default=(-math.inf, 0))
        if floor > -math.inf:
            self.bottleneck = Bottleneck(np.array([place]), floor * self.size[self.arcs[place]], None)
        waiting: dict[int, Number] = {}  # arcs narrowed to two values, and the level of the lower one
        while self.active or waiting:
            checkpoint(1 - len(self.active) / len(self.arcs))
            uppers = {arc: state.upper[arc] for arc in self.active}
            level, cut = self._lowest(uppers, max(waiting.values(), default=-math.inf))
            if cut and not rounds and level > floor:
                self.bottleneck = self._explained(cut, level, uppers)
            if self.fractional:
                rounds += [(level, self._settle(cut.inside))] if cut else []
            else:
                top = [arc for arc in self._free(self.active) if self.level(arc, state.upper[arc]) == level]
                kinks = {arc: state.upper[arc] - 1 for arc in top}
                due = {arc: -1 for arc, value in waiting.items() if value == level}
                if top or due:
                    rounds.append((level, cheapest(state, dict.fromkeys(top, 1) | due, kinks)))
                narrowed = {arc: self.level(arc, kink) for arc, kink in kinks.items() if state.upper[arc] > kink}
                self.active = [arc for arc in self.active if arc not in narrowed]
                waiting |= narrowed if self.sized else {}
                waiting = {arc: waiting[arc] for arc in self._free(list(waiting)) if arc not in due}
            self.active = self._free(self.active)
        state.prune()
        return rounds

    def level(self, arc: int, flow: Value) -> Value:
        return flow if isinstance(flow, float) else ratio(flow + self.offset[arc], self.size[arc])

    def _free(self, arcs: list[int]) -> list[int]:
        return [arc for arc in arcs if self.state.lower[arc] < self.state.upper[arc]]

    def _cap(self, arc: int, level: Number, upper: Value) -> Number:
        load = level * self.size[arc]
        cap = (simplest(load) if self.fractional else math.floor(load)) - self.offset[arc]
        return max(self.state.lower[arc], min(cap, upper))  # type: ignore[no-any-return]

    def _try(self, level: Number, uppers: dict[int, Value]) -> set[int]:
        for arc, upper in uppers.items():
            self.state.bound(arc, self.state.lower[arc], self._cap(arc, level, upper))
        return self.state.route()

    def _lowest(self, uppers: dict[int, Value], floor: Value) -> tuple[Number, _Cut | None]:
        """Lower the ceiling by growing steps until a cut blocks it, then raise it by Newton steps on cuts."""
        state, cut = self.state, None
        if not uppers:
            return floor, None
        floor = max(floor, min(self.level(arc, state.lower[arc]) for arc in uppers))
        self.gap = max(1, self.gap // _GROWTH)
        while True:
            raised = (self.level(arc, state.flow[arc]) for arc in uppers if state.flow[arc] > state.lower[arc])
            top = max(raised, default=floor)
            level = max(floor, ratio(math.floor(top * self.grain) - self.gap, self.grain))
            if (stuck := self._try(level, uppers)) or level == floor:
                break
            if level < -state.horizon:
                raise BeyondHorizonError([(arc, -1) for arc in uppers if state.flow[arc] < -state.horizon // 2])
            self.gap *= _GROWTH
        while stuck:
            arcs = [arc for arc in uppers if state.tail[arc] in stuck and state.head[arc] not in stuck]
            cut = _Cut(stuck, arcs, sum(state.flow[arc] for arc in arcs) + sum(state.excess[node] for node in stuck))
            stuck = self._try(level := self._raised(cut, uppers), uppers)
        return level, cut

    def _raised(self, cut: _Cut, uppers: dict[int, Value]) -> Number:
        """The least level at which the cut's arcs, now full, could carry its need."""
        flow = self.state.flow
        lack = cut.need - sum(flow[arc] for arc in cut.arcs)
        events = []
        for arc in cut.arcs:
            events.append((self.level(arc, flow[arc]), self.size[arc]))
            events.append((self.level(arc, min(uppers[arc], flow[arc] + lack)), -self.size[arc]))
        level: Number = 0
        rate = 0
        for place, change in sorted(events):
            if rate * (place - level) >= lack:
                level = simplest(level + Fraction(lack) / rate)
                break
            lack, level, rate = lack - rate * (place - level), place, rate + change
        else:
            raise inconsistent()
        caps = {arc: self._cap(arc, level, uppers[arc]) for arc in cut.arcs}
        units = sorted((self.level(arc, cap + 1), arc) for arc, cap in caps.items() if cap < uppers[arc])
        for _ in range(int(cut.need - sum(caps.values()))):  # what rounding down has lost
            level, arc = heapq.heappop(units)
            caps[arc] += 1
            if caps[arc] < uppers[arc]:
                heapq.heappush(units, (self.level(arc, caps[arc] + 1), arc))
        return level

    def _settle(self, inside: set[int]) -> list[int]:
        state = self.state
        for arc in state.live:
            if (state.tail[arc] in inside) != (state.head[arc] in inside):
                state.bound(arc, state.flow[arc], state.flow[arc])
        state.prune()
        state.boundary.refine(potential := [-(node in inside) for node in range(len(state.excess))])
        return potential

    def _explained(self, cut: _Cut, level: Number, uppers: dict[int, Value]) -> Bottleneck:
        members = {arc for arc in cut.arcs if self.level(arc, uppers[arc]) >= level}
        amount = cut.need + sum(self.offset[arc] if arc in members else -uppers[arc] for arc in cut.arcs)
        inside = np.isin(np.arange(len(self.state.excess)), list(cut.inside))
        return Bottleneck(np.flatnonzero(np.isin(self.arcs, list(members))), simplest(amount), inside)
