"""Orientations that cover a set function."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from decmin.certify.networks.claims import Claim
from decmin.core.clock import ProgressCallback, timed
from decmin.core.exact import Array, Bounds, constant, exact_array, quotients, total
from decmin.core.words import Terms, listed, sentence
from decmin.errors import CertificateError, InfeasibleError, InputError
from decmin.model.network import Box
from decmin.model.orient import OrientProblem
from decmin.network.solve import solve as solve_network
from decmin.polyhedra import BasePolyhedron, solve
from decmin.problems.orient.reading import read_count, read_problem
from decmin.problems.orient.reasons import OrientReasons
from decmin.problems.orient.result import OrientResult
from decmin.results.levels import Level
from decmin.results.result import Result
from decmin.tables.convert import as_table
from decmin.tables.headers import EDGES


@timed
def orient_covering(
    edges: Any,
    nodes: Any = None,
    *,
    demand: Callable[[frozenset[Any]], int],
    objective: str = "dec-min",
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> OrientResult:
    """Orient fairly so that at least `demand(X)` edges enter each set `X` of nodes, other than none and all.

    `demand` is whole, not negative, and supermodular on the pairs of sets that meet and do not cover the nodes. The
    tables are those of `decmin.orient`, without `directed`, `cost_u` and `cost_v`. It takes O(n^2) submodular
    minimizations. See Frank and Murota, "Discrete decreasing minimization, Part I", Theorem 11.5 and Lemma 11.7.

    Examples
    --------
    >>> edges = [("a", "b"), ("a", "b"), ("b", "c"), ("c", "a")]
    >>> orient_covering(edges, demand=lambda nodes: 2 if nodes == {"c"} else 0).loads
    {'a': 1, 'b': 1, 'c': 2}
    """
    problem, _ = read_problem(as_table(edges, EDGES), nodes, objective=objective)
    if not callable(demand):
        raise InputError("demand must be a function from a frozenset of nodes to a whole number")
    if problem.cost_u or problem.cost_v or (problem.directed & (problem.u != problem.v)).any():
        raise InputError("orient_covering takes no directed rows and no costs on edges; put costs in the nodes table")
    labels = problem.nodes.tolist()
    bounds = (
        {
            label: value
            for label, value, absent in zip(labels, side.values.tolist(), side.absent, strict=True)
            if not absent
        }
        for side in problem.load
    )
    loads = BasePolyhedron.from_supermodular(labels, _Least.of(problem, demand), kind="crossing", requires=())
    cost, size = (column and quotients(*column).tolist() for column in (problem.node_cost, problem.size))
    try:
        best = solve(loads.box(*bounds), cost, size, objective=objective, time_limit=time_limit, progress=progress)
    except InfeasibleError as error:
        cause = sentence(str(error).removeprefix("the set is empty: "))
        raise InfeasibleError(f"No orientation meets the demands. {cause}", error.witness, error) from None
    fixed = Bounds.finite(exact_array(best.loads[label] for label in labels))
    problem = replace(problem, goals=(), load=Box(fixed, fixed))
    if (claim := solve_network(problem)).status != "optimal":
        raise InputError("demand is not crossing supermodular: its fairest loads belong to no orientation")
    return CoveringResult(claim, OrientReasons(problem, Terms("node", "edge")), best)


@dataclass(frozen=True, eq=False)
class _Least:
    """The least load of a node set: its base, its own edges, and those that must enter it."""

    problem: OrientProblem
    demand: Callable[[frozenset[Any]], int]
    places: Mapping[Hashable, int]
    base: Array

    @staticmethod
    def of(problem: OrientProblem, demand: Callable[[frozenset[Any]], int]) -> "_Least":
        places = {label: place for place, label in enumerate(problem.nodes.tolist())}
        return _Least(problem, demand, places, constant(0, len(places)) if problem.base is None else problem.base)

    def __call__(self, nodes: Iterable[Hashable]) -> int:
        problem, chosen = self.problem, frozenset(nodes)
        inside = np.zeros(len(self.places), bool)
        inside[[self.places[node] for node in chosen]] = True
        entering = self.demand(chosen) if 0 < len(chosen) < len(inside) else 0
        if type(entering) is not int or entering < 0:
            entering = read_count(entering, f"the demand of {{{listed(list(chosen))}}}", 0)
        return int(entering + total(self.base[inside]) + total(problem.count[inside[problem.u] & inside[problem.v]]))


class CoveringResult(OrientResult):
    """An orientation whose loads are the fairest member of a base polyhedron, and proved as such."""

    _best: Result

    def __init__(self, claim: Claim, reasons: OrientReasons, best: Result) -> None:
        super().__init__(claim, reasons)
        vars(self).update(_best=best)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._claim, self._reasons, self._best)

    def _box_after(self, goals: int) -> Box:
        return self._claim.problem.network.closed.arcs

    @property
    def levels(self) -> list[Level]:
        return self._best.levels

    @property
    def certificate(self) -> dict[str, Any]:
        return self._best.certificate | {"orientation": self._claim.certificate}

    def verify(self) -> bool:
        if dict(self.loads) != dict(self._best.loads):
            raise CertificateError("the orientation does not have the loads that are proved best")
        return self._claim.verify() and self._best.verify()

    def explain(self) -> str:
        return self._best.explain().replace("Every member of the set", "Every orientation that meets the demands", 1)
