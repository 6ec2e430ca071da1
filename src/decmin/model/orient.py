"""Orientation as a network, on the graph itself.

Every edge starts out loading `u`, and the flow on its arc is the number of copies that point at `v` instead. For a goal
on marked edges, each node gets a twin that holds the marked edges and passes their count on to the node.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from decmin.core.exact import Array, Bounds, Number, Scaled, add, constant, dot, is_zero, product, ratio, subtract, sums
from decmin.model.goals import Cost, Fair, Goal
from decmin.model.nesting import CrossingError
from decmin.model.network import Box, Flow, Network
from decmin.model.problem import Carriers, Problem

FairDegree: TypeAlias = Literal["in", "out", "both", "new"]


@dataclass(frozen=True, eq=False)
class OrientProblem(Problem):
    kind = "orient"

    nodes: Array  # labels
    u: Array  # for each edge, a place in `nodes`
    v: Array
    count: Array
    directed: Array
    cost_u: Scaled | None
    cost_v: Scaled | None
    load: Box  # for each node, with its base
    base: Array | None
    size: Scaled | None
    node_cost: Scaled | None
    edge_marks: Mapping[str, Array]  # for each marked goal, its edges; no edge is in two unless one holds the other
    node_marks: Mapping[str, Array]
    sheltered: tuple[Array, ...]  # masks of the node sets whose in-degree is minimized first
    fair: str  # "in", "out" or "both"

    @property
    def rows(self) -> int:
        return len(self.u)

    @cached_property
    def network(self) -> Network:
        nodes = len(self.nodes)
        tail, head = (self.v, self.u) if self.fair == "out" else (self.u, self.v)
        forced = self.u == self.v if is_zero(self.directed) else (self.u == self.v) | self.directed
        lower = np.where(forced, self.count, 0) if forced.any() else constant(0, self.rows)
        arcs, loads = Box(Bounds.finite(lower), Bounds.finite(self.count)), self.load
        base = constant(0, nodes) if self.base is None else self.base
        if not self.edge_marks:
            return Network(tail, head, arcs, add(sums(tail, self.count, nodes), base), loads)

        layer, outer = self.nest_marks()
        twins = np.arange(nodes, nodes * (1 + len(outer)), dtype=np.int32)
        supply = sums(tail + layer * nodes, self.count, nodes + len(twins))
        return Network(
            np.concatenate([tail + layer * nodes, twins]),
            np.concatenate([head + layer * nodes, np.repeat(outer, nodes) * nodes + twins % max(nodes, 1)]),
            Box.joined(arcs, Box.repeated(0, None, len(twins))),
            add(supply, np.concatenate([base, constant(0, len(twins))])),
            Box.joined(loads, Box.repeated(0, 0, len(twins))),
        )

    def nest_marks(self) -> tuple[Array, Array]:
        """Each edge's innermost marked goal, and each marked goal's next outer one, counting from 1.

        Raises `CrossingError` if two sets of marked edges overlap, and neither holds the other.
        """
        marks = list(self.edge_marks.values())
        layer, outer = np.zeros(self.rows, np.int32), np.zeros(len(marks), np.int32)
        for index in sorted(range(len(marks)), key=lambda index: -int(marks[index].sum())):
            around = np.unique(layer[marks[index]])
            if len(around) > 1:
                raise CrossingError(list(self.edge_marks)[index], list(self.edge_marks)[around[-1] - 1])
            outer[index] = around[0] if len(around) else 0
            layer[marks[index]] = index + 1
        return layer, outer

    def carriers(self, goal: str = "load") -> Carriers:
        count, first = len(self.nodes), len(self.network.tail)
        if goal in self.edge_marks:
            first = self.rows + count * list(self.edge_marks).index(goal)
        if goal == "load" or goal in self.edge_marks:
            return Carriers(self.nodes, np.arange(first, first + count), self.size)
        places = np.flatnonzero(self.node_marks[goal])
        size = self.size and self.size._replace(values=self.size.values[places])
        return Carriers(self.nodes[places], first + places, size)

    @cached_property
    def rival(self) -> Fair | None:
        if self.fair != "both":
            return None
        nodes, goal = len(self.nodes), self.carriers().goal("out", self.objective)
        degree = add(sums(self.u, self.count, nodes), sums(self.v, self.count, nodes))
        offset = product(degree if self.base is None else add(degree, self.base), goal.direction)
        return Fair("out", goal.arcs, goal.size, offset, -goal.direction)

    @cached_property
    def _costs(self) -> tuple[list[Array], int]:
        """The costs of pointing at `u` and at `v`, and of the nodes, with one denominator."""
        free_edges, free_nodes = Scaled(constant(0, self.rows), 1), Scaled(constant(0, len(self.nodes)), 1)
        parts = [self.cost_u or free_edges, self.cost_v or free_edges, self.node_cost or free_nodes]
        denominator = math.lcm(*(part.denominator for part in parts))
        return [product(part.values, denominator // part.denominator) for part in parts], denominator

    @property
    def has_costs(self) -> bool:
        return any(part is not None for part in (self.cost_u, self.cost_v, self.node_cost))

    @cached_property
    def steps(self) -> tuple[Goal, ...]:
        extra = constant(0, len(self.network.tail) - self.rows)
        free = constant(0, len(self.network.tail))
        sign = -1 if self.fair == "out" else 1
        steps: list[Goal] = [
            Cost("sheltered", free, np.concatenate([sign * inside, extra])) for inside in self.sheltered
        ]
        for name in self.goals:
            if name != "cost":
                steps.append(self.carriers(name).goal(name, self.objective))
                if name == "load" and self.rival:
                    steps.append(self.rival)
            elif self.has_costs:
                at_u, at_v, at_node = self._costs[0]
                steps.append(
                    Cost(name, np.concatenate([subtract(at_v, at_u), extra]), np.concatenate([at_node, extra]))
                )
        return tuple(steps)

    def totals(self, flow: Flow) -> dict[str, Number]:
        if not self.has_costs:
            return {}
        (at_u, at_v, at_node), denominator = self._costs
        to_v, loads = flow.arcs[: self.rows], flow.loads[: len(self.nodes)]
        degrees = loads if self.base is None else subtract(loads, self.base)
        cost = dot(at_v, to_v) + dot(at_u, subtract(self.count, to_v)) + dot(at_node, degrees)
        return {"cost": ratio(cost, denominator)}
