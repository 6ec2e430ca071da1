"""Whether a given flow is the cheapest."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from decmin.baseflows.engine.answer import Answer, Certified
from decmin.baseflows.engine.solver import improve
from decmin.baseflows.flows.problem import add_functions
from decmin.baseflows.functions.mconvex import MConvexFunction
from decmin.core.clock import ProgressCallback, timed
from decmin.core.exact import Number
from decmin.core.words import listed
from decmin.errors import InputError
from decmin.polyhedra import BasePolyhedron
from decmin.problems.flow.reading import FlowValues, build_problem, read_flow
from decmin.tables.types import SideTable, TableLike
from decmin.tables.vectors import ConvexCosts


@dataclass(frozen=True)
class CostAudit(Certified):
    """The verdict of `audit_cost`, with its `certificate` and `verify()`.

    Attributes
    ----------
    cheapest : bool
        Whether no flow costs less. If one does, the other members describe a negative cycle with the fewest arcs.
    cycle : list of (row, sign)
        Add `sign`, which is 1 or -1, to the flow of each `row`.
    exchanges : list of (giver, taker)
        That moves one unit of supply along each of these pairs of nodes.
    saving : int or Fraction
        And it lowers the cost by this much.
    potentials : mapping or None
        For a cheapest flow, the node prices that prove it, as in a `BoundaryResult`.

    Examples
    --------
    >>> audit_cost({"tail": ["a", "b"], "head": ["b", "a"], "cost": [2, 1]}, [4, 4])
    CostAudit(cheapest=False, cycle=[(0, -1), (1, -1)], exchanges=[], saving=3)
    """

    cheapest: bool
    cycle: list[tuple[int, int]]
    exchanges: list[tuple[Hashable, Hashable]]
    saving: Number
    potentials: Mapping[Hashable, Number] | None = field(repr=False, compare=False)
    _answer: Answer = field(repr=False, compare=False)


@timed
def audit_cost(
    arcs: TableLike,
    values: FlowValues,
    nodes: SideTable | None = None,
    *,
    boundary: BasePolyhedron | MConvexFunction | None = None,
    convex_cost: ConvexCosts | None = None,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> CostAudit:
    """Prove by potentials that a whole flow is the cheapest, or find a negative cycle with the fewest arcs.

    Parameters
    ----------
    arcs, nodes, boundary, convex_cost, time_limit, progress
        As for `flow`.
    values : sequence, or mapping from rows
        The flow on each arc.

    Returns
    -------
    CostAudit

    Raises
    ------
    InputError
        If the values break a bound, or leave supplies that the problem does not allow.
    TimeLimitError
        If the time is up first.

    Notes
    -----
    It takes n^2 calls of a function on n nodes. See Murota, "Submodular flow problem with a nonseparable cost
    function", Theorems 3.1 and 3.2.

    Examples
    --------
    >>> squares = MConvexFunction("ab", lambda supply: (supply[0] - 3) ** 2, (0, 0))
    >>> audit_cost([("a", "b")], [0], boundary=squares)
    CostAudit(cheapest=False, cycle=[(0, 1)], exchanges=[('b', 'a')], saving=5)
    """
    given, table = build_problem(arcs, nodes, goals=["cost"])
    problem = add_functions(given, boundary, convex_cost, by_cycles=True)
    flow, sent = read_flow(problem.labelled, table, values)
    labels = problem.labelled.nodes.tolist()
    parts = [replace(part, start=sent[list(part.places)].tolist()) for part in problem.arrays.parts]
    if unbalanced := set(np.flatnonzero(sent).tolist()).difference(*(part.places for part in parts)):
        raise InputError(f"the flow is not conserved at {listed([labels[node] for node in sorted(unbalanced)])}")
    if boundary is not None:
        supplies: Sequence[int] = parts[0].start or []
        if supplies not in boundary:
            raise InputError("the supplies of the flow are not allowed by the boundary")
    answer = improve(replace(problem.arrays, parts=parts), flow)
    if answer.given is None:
        return CostAudit(True, [], [], 0, problem.potentials(answer), answer)
    assert problem.convex is not None
    saving = answer.given.cost(problem.convex) - answer.cost(problem.convex)
    exchanges = [(labels[down], labels[up]) for down, up in answer.exchanges]
    return CostAudit(False, sorted(answer.circuit), exchanges, saving, None, answer)
