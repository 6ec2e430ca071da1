"""A flow problem as a network.

With sources and sinks there are two more nodes: an origin with an arc to each source, and a destination with an arc
from each sink. The destination's load is the amount.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from decmin.core.exact import Array, Number, Scaled, constant, dot, negated, ratio, subtract, total
from decmin.model.goals import Cost, Goal
from decmin.model.network import Box, Flow, Network
from decmin.model.problem import Carriers, Problem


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
    fair: str  # "arcs", "sources", "sinks" or "inflow"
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

        def terminal(places: Array, fair: bool) -> Box:
            if not fair:
                return Box.repeated(0, None, len(places))
            box = loads.at(places)
            return box.capped(box.can_fall(constant(0, len(places))), lower=constant(0, len(places)))

        sources, sinks = terminal(self.sources, self.fair == "sources"), terminal(self.sinks, self.fair == "sinks")
        return Network(
            np.concatenate([self.tail, np.full(len(self.sources), nodes, np.int32), self.sinks]),
            np.concatenate([self.head, self.sources, np.full(len(self.sinks), nodes + 1, np.int32)]),
            Box.joined(self.bounds, sources, sinks),
            np.concatenate([self.supply, constant(0, 2)]),
            Box.joined(
                Box.repeated(0, 0, nodes), Box.repeated(None, 0, 1), Box.repeated(self.amount or 0, self.amount, 1)
            ),
        )

    def carriers(self, goal: str = "load") -> Carriers:
        if goal in self.marks:
            rows = np.flatnonzero(self.marks[goal])
            sized = self.size if self.fair == "arcs" else None
            return Carriers(rows, rows, sized and sized._replace(values=sized.values[rows]))
        places = {"sources": self.sources, "sinks": self.sinks, "inflow": np.arange(len(self.nodes))}[self.fair]
        first = self.rows + (len(self.sources) if self.fair == "sinks" else 0)
        size = self.size and self.size._replace(values=self.size.values[places])
        return Carriers(self.nodes[places], first + np.arange(len(places)), size, self.base[places])

    @cached_property
    def steps(self) -> tuple[Goal, ...]:
        arcs, nodes = len(self.network.tail), self.network.nodes
        extra = constant(0, arcs - self.rows)
        steps: list[Goal] = []
        if len(self.sources) and self.amount is None:
            steps.append(Cost("amount", constant(0, arcs), np.append(constant(0, nodes - 1), -1)))
        if self.scarce is not None:
            last = np.concatenate([subtract(self.bounds.upper.values, constant(1, self.rows)), extra])
            steps.append(Cost("saturated", np.concatenate([self.scarce, extra]), constant(0, nodes), last))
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
