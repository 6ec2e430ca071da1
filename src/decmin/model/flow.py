"""A flow problem as a network.

With sources and sinks there are two more nodes: an origin with an arc to each source, and a destination with an arc
from each sink. The destination's load is the amount.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from decmin.core.exact import Array, Number, Scaled, constant, dot, negated, ratio, subtract, total
from decmin.model.goals import Cost, Goal
from decmin.model.network import Box, Flow, Network
from decmin.model.problem import Carriers, Problem

FairLoads: TypeAlias = Literal["arcs", "sources", "sinks", "inflow"]


@dataclass(frozen=True, eq=False)
class FlowProblem(Problem):
    kind = "flow"

    nodes: Array  # labels
    tail: Array  # for each arc, a place in `nodes`
    head: Array
    bounds: Box
    cost: Scaled | None
    size: Scaled | None  # for each arc, or for each node unless `fair` is "arcs"
    marks: Mapping[str, Array]  # the arcs of each fairness goal, `load` among them if `fair` is "arcs"
    supply: Array
    sources: Array
    sinks: Array
    amount: Number | None
    fair: str  # one of FairLoads
    load: Box  # for each node, with its base; unused if `fair` is "arcs"
    base: Array
    scarce: Array | None  # the arcs of which the fewest are to be saturated, before any other goal

    @property
    def rows(self) -> int:
        return len(self.tail)

    @cached_property
    def network(self) -> Network:
        nodes = len(self.nodes)
        loads = self.load.mapped(1, negated(self.base))
        if self.fair == "inflow":
            return Network(self.tail, self.head, self.bounds, constant(0, nodes), loads)
        if not len(self.sources):
            return Network(self.tail, self.head, self.bounds, self.supply, Box.repeated(0, 0, nodes))

        def terminal_bounds(places: Array, fair: bool) -> Box:
            """A terminal's arc carries its load if that is to be fair, and never less than 0."""
            if not fair:
                return Box.repeated(0, None, len(places))
            box, zero = loads.at(places), constant(0, len(places))
            return box.capped(box.can_fall(zero), lower=zero)

        origin, destination = nodes, nodes + 1
        sending = terminal_bounds(self.sources, self.fair == "sources")
        receiving = terminal_bounds(self.sinks, self.fair == "sinks")
        amount = Box.repeated(self.amount or 0, self.amount, 1)
        return Network(
            np.concatenate([self.tail, np.full(len(self.sources), origin, np.int32), self.sinks]),
            np.concatenate([self.head, self.sources, np.full(len(self.sinks), destination, np.int32)]),
            Box.joined(self.bounds, sending, receiving),
            np.concatenate([self.supply, constant(0, 2)]),
            Box.joined(Box.repeated(0, 0, nodes), Box.repeated(None, 0, 1), amount),
        )

    def carriers(self, goal: str = "load") -> Carriers:
        if goal in self.marks:
            rows = np.flatnonzero(self.marks[goal])
            return Carriers(rows, rows, self._sizes_at(rows) if self.fair == "arcs" else None)
        places = {"sources": self.sources, "sinks": self.sinks, "inflow": np.arange(len(self.nodes))}[self.fair]
        first = self.rows + (len(self.sources) if self.fair == "sinks" else 0)
        return Carriers(self.nodes[places], first + np.arange(len(places)), self._sizes_at(places), self.base[places])

    def _sizes_at(self, places: Array) -> Scaled | None:
        return None if self.size is None else self.size._replace(values=self.size.values[places])

    @cached_property
    def steps(self) -> tuple[Goal, ...]:
        arcs, nodes = len(self.network.tail), self.network.nodes
        extra = constant(0, arcs - self.rows)
        steps: list[Goal] = []
        if len(self.sources) and self.amount is None:
            steps.append(Cost("amount", constant(0, arcs), np.append(constant(0, nodes - 1), -1)))
        if self.scarce is not None:
            free = np.concatenate([subtract(self.bounds.upper.values, constant(1, self.rows)), extra])
            steps.append(Cost("saturated", np.concatenate([self.scarce, extra]), constant(0, nodes), free))
        for name in self.goals:
            if name != "cost":
                steps.append(self.carriers(name).goal(name, self.objective))
            elif self.cost is not None:
                steps.append(Cost(name, np.concatenate([self.cost.values, extra]), constant(0, nodes)))
        return tuple(steps)

    def totals(self, flow: Flow) -> dict[str, Number]:
        totals = {"amount": total(flow.loads[-1:])} if len(self.sources) else {}
        if self.cost is not None:
            totals["cost"] = ratio(dot(self.cost.values, flow.arcs[: self.rows]), self.cost.denominator)
        return totals
