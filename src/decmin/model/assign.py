"""Assignment as a network.

Each agent, task, limit group and agent's set of marked pairs is a node, in that order. A pair is an arc from its
smallest group on the giving side to its smallest group on the receiving side. A group's count of pairs is the flow on
the arc that joins it to the next larger group, or, if there is none, its load (negated on the giving side).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from decmin.core.exact import Array, Bounds, Number, Scaled, constant, dot, negated, ratio, subtract, total
from decmin.model.goals import Cost, Goal, Keep
from decmin.model.nesting import Family, Forest, nest
from decmin.model.network import Box, Flow, Network
from decmin.model.problem import Carriers, Problem


class Limit(NamedTuple):
    """Bounds on disjoint groups of pairs. `group[i]` is the group of pair `i`, or -1."""

    keys: Array  # a label for each group
    group: Array
    bounds: Box


class Layout(NamedTuple):
    network: Network
    counter: Array  # for each group, the arc of the closed network that counts its pairs
    receives: Array  # for each group, its side


@dataclass(frozen=True, eq=False)
class AssignProblem(Problem):
    kind = "assign"

    tasks: Array  # labels
    agents: Array
    task: Array  # for each pair, a place in `tasks`
    agent: Array
    units: Box  # for each pair
    cost: Scaled | None
    is_score: bool  # whether `cost` is to be maximized
    need: Array
    load: Box  # for each agent, with its base
    base: Array | None
    size: Scaled | None
    partial: bool
    total: Number | None
    limits: tuple[Limit, ...]
    marks: Mapping[str, Array]  # for each marked goal, its pairs
    previous: Array | None  # for each pair
    fair: str  # "agents" or "both"
    drawn: bool  # whether a lottery has chosen among the fairest loads

    @property
    def rows(self) -> int:
        return len(self.task)

    @cached_property
    def network(self) -> Network:
        return self.layout.network

    @cached_property
    def first_group(self) -> list[int]:
        """Where the groups of the agents, the tasks, each limit and each marked goal begin, and where they end."""
        counts = [len(self.agents), len(self.tasks), *(len(limit.keys) for limit in self.limits)]
        return np.cumsum([0, *counts, *[len(self.agents)] * len(self.marks)]).tolist()  # type: ignore[no-any-return]

    def counters(self, family: int) -> Array:
        return self.layout.counter[self.first_group[family] : self.first_group[family + 1]]

    def _forest(self) -> Forest:
        agents, tasks = len(self.agents), len(self.tasks)
        if not self.limits and not self.marks:
            groups = agents + tasks
            return Forest(np.arange(groups) < agents, np.full(groups, -1, np.int32), self.task + agents, self.agent)
        families = [
            Family(self.agent, agents, True),
            Family(self.task, tasks, False),
            *(Family(limit.group, len(limit.keys), False) for limit in self.limits),
            *(Family(np.where(marked, self.agent, -1), agents, True) for marked in self.marks.values()),
        ]
        # A forbidden pair never counts, so it cannot make groups cross. It becomes a loop.
        allowed = self.units.can_rise(constant(0, self.rows))
        forest = nest([family._replace(group=family.group[allowed]) for family in families])
        giver, receiver = self.agent.copy(), self.agent.copy()
        giver[allowed], receiver[allowed] = forest.giver, forest.receiver
        return forest._replace(giver=giver, receiver=receiver)

    def _group_bounds(self) -> Box:
        need = Bounds.finite(self.need)
        exact = not self.partial and self.total is None
        return Box.joined(
            self.load.mapped(1, None if self.base is None else negated(self.base)),
            Box(need if exact else Bounds.repeated(0, len(self.tasks)), need),
            *(limit.bounds for limit in self.limits),
            Box.repeated(0, None, len(self.agents) * len(self.marks)),
        )

    @cached_property
    def layout(self) -> Layout:
        receives, parent, giver, receiver = self._forest()
        bounds = self._group_bounds()
        # A group of all pairs crowns a side where it is needed: for a total, for pairs with no group there, and so
        # that what must be fair is never a negated load.
        fair = np.ones(len(parent), bool)
        fair[self.first_group[2 if self.fair == "both" else 1] : self.first_group[2 + len(self.limits)]] = False
        nested = bool(self.limits or self.marks)
        crowns = (
            self.total is not None or (fair & ~receives & (parent < 0)).any() or (nested and (giver < 0).any()),
            nested and (receiver < 0).any(),
        )
        ends = [giver, receiver]
        for side in (side for side in (0, 1) if crowns[side]):
            crown = len(parent)
            ends[side] = np.where(ends[side] < 0, crown, ends[side])
            parent = np.append(np.where((parent < 0) & (receives == side), crown, parent), np.int32(-1))
            receives = np.append(receives, bool(side))
            bounds = Box.joined(bounds, Box.repeated(self.total or 0, self.total, 1))

        inner = np.flatnonzero(parent >= 0).astype(np.int32)
        counter = np.arange(len(parent)) + self.rows + len(inner)
        counter[inner] = self.rows + np.arange(len(inner))
        mirrored = bounds.mapped(-1)
        sides = (
            Bounds(*(np.where(receives, *two) for two in zip(a, b, strict=True)))
            for a, b in zip(bounds, mirrored, strict=True)
        )
        loads, arcs, zero = Box(*sides), self.units, constant(0, len(parent))
        if len(inner):
            ends[0] = np.concatenate([ends[0], np.where(receives[inner], inner, parent[inner])])
            ends[1] = np.concatenate([ends[1], np.where(receives[inner], parent[inner], inner)])
            loads, arcs = loads.capped(parent >= 0, zero, zero), Box.joined(arcs, bounds.at(inner))
        return Layout(Network(ends[0], ends[1], arcs, zero, loads), counter, receives)

    def carriers(self, goal: str = "load") -> Carriers:
        if goal != "load":
            return Carriers(self.agents, self.counters(2 + len(self.limits) + list(self.marks).index(goal)), self.size)
        if self.fair == "agents":
            return Carriers(self.agents, self.counters(0), self.size, self.base)
        named = [
            *(("agent", label) for label in self.agents.tolist()),
            *(("task", label) for label in self.tasks.tolist()),
        ]
        size, base, tasks = self.size, self.base, len(self.tasks)
        return Carriers(
            np.fromiter(named, object, len(named)),
            self.layout.counter[: len(named)],
            size and size._replace(values=np.concatenate([size.values, constant(size.denominator, tasks)])),
            None if base is None else np.concatenate([base, constant(0, tasks)]),
        )

    @cached_property
    def steps(self) -> tuple[Goal, ...]:
        network = self.network
        no_load_cost = constant(0, network.nodes)

        def padded(values: Array) -> Array:
            extra = len(network.tail) - self.rows
            return np.concatenate([values, constant(0, extra)]) if extra else values

        steps: list[Goal] = []
        if self.partial:
            steps.append(Cost("amount", constant(0, len(network.tail)), (~self.layout.receives).astype(np.int64)))
        for name in self.goals:
            if name == "cost":
                if self.cost is not None:
                    cost = negated(self.cost.values) if self.is_score else self.cost.values
                    steps.append(Cost(name, padded(cost), no_load_cost))
            elif name == "moves":
                assert self.previous is not None
                steps.append(Cost(name, padded(constant(1, self.rows)), no_load_cost, padded(self.previous)))
            else:
                steps.append(self.carriers(name).goal(name, self.objective))
                if name == "load" and self.drawn:
                    steps.append(Keep("draw", self.carriers().arcs))
        return tuple(steps)

    def totals(self, flow: Flow) -> dict[str, Number]:
        units, totals = flow.arcs[: self.rows], {}
        if self.partial or self.total is not None:
            totals["amount"] = total(units)
        if self.previous is not None:
            totals["moves"] = total(np.maximum(subtract(units, self.previous), 0))
        if self.cost is not None:
            totals["score" if self.is_score else "cost"] = ratio(dot(self.cost.values, units), self.cost.denominator)
        return totals
