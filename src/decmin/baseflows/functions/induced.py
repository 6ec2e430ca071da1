"""The M-convex functions of networks and of valuated matroids."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from decmin.baseflows.engine.problem import BaseFlow
from decmin.baseflows.engine.solver import solve
from decmin.baseflows.functions.costs import read_curves
from decmin.certify.baseflows.convex import Convex, Value
from decmin.core.clock import checkpoint
from decmin.core.exact import Scaled, constant, dot, exact_array, negated, ratio, replaced, total
from decmin.errors import InputError
from decmin.matroids import Matroid
from decmin.model.goals import Cost
from decmin.model.network import Box, Network
from decmin.network.kernel import NoFlowError
from decmin.network.optimum import optimum
from decmin.polyhedra.oracles.networks import arc_bounds, as_lists, ends
from decmin.tables import numbers
from decmin.tables.convert import as_table
from decmin.tables.headers import ARCS
from decmin.tables.types import TableLike
from decmin.tables.vectors import ConvexCosts, ExactFunction, position, positions


class NetworkCost:
    """The least cost of a flow with given supplies at the terminals, and none elsewhere."""

    def __init__(self, arcs: TableLike, terminals: Iterable[Hashable] | None, convex_cost: ConvexCosts | None) -> None:
        table = as_table(arcs, ARCS)
        labels, tail, head = ends(table, None, *ARCS.required)
        index, box = positions(labels), arc_bounds(table)
        count = len(index)
        self.ground = tuple(index if terminals is None else positions(terminals))
        self.places = np.array([position(index, label, "terminals") for label in self.ground], np.intp)
        self.network = Network(tail, head, box, constant(0, count), Box.repeated(0, 0, count))
        self.cost = numbers.decimals(table, "cost", 0) if "cost" in table else Scaled(constant(0, len(tail)), 1)
        slopes = [ratio(value, self.cost.denominator) for value in self.cost.values.tolist()] + [0] * count
        self.goal = Convex("cost", slopes, read_curves(convex_cost, range(len(tail)), *as_lists(box)))

    def find_start(self) -> list[int]:
        """Supplies of finite cost."""
        network, zero = self.network, self.network.supply
        inner = ~np.isin(np.arange(network.nodes), self.places)
        free = replace(network, loads=Box.repeated(None, None, network.nodes).capped(inner, zero, zero))
        if (found := solve(BaseFlow(free, [], []))).status != "optimal":
            raise InputError("the network has no flow within its bounds, whatever the terminals supply")
        fixed = replace(network, supply=negated(found.flow.loads))
        if solve(BaseFlow(fixed, [], [self.goal])).status != "optimal":
            raise InputError("the network has a circuit that lowers the cost without end")
        return list(fixed.supply[self.places].tolist())

    def __call__(self, point: tuple[int, ...]) -> Value:
        checkpoint()
        network = replace(self.network, supply=replaced(self.network.supply, self.places, exact_array(point)))
        if total(network.supply):
            return math.inf
        if self.goal.curves:
            found = solve(BaseFlow(network, [], [self.goal]))
            return found.cost(self.goal) if found.status == "optimal" else math.inf
        goal = Cost("cost", self.cost.values, constant(0, network.nodes))
        try:
            flow, _ = optimum(network, goal, network.start(), False)
        except NoFlowError:
            return math.inf
        return ratio(dot(self.cost.values, flow.arcs), self.cost.denominator)


@dataclass(frozen=True)
class BasisCost:
    """The cost of the basis that a vector of 0 and 1 marks."""

    matroid: Matroid
    cost: ExactFunction

    def __call__(self, point: tuple[int, ...]) -> Value:
        basis = frozenset(label for label, x in zip(self.matroid.ground, point, strict=True) if x)
        return self.cost(basis) if set(point) <= {0, 1} and self.matroid.is_basis(basis) else math.inf
