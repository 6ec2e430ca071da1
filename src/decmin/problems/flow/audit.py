"""Whether a given flow is the fairest."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from decmin.certify.networks.claims import Claim, improves
from decmin.core.clock import ProgressCallback, timed
from decmin.core.exact import Array, subtract, total
from decmin.errors import InputError
from decmin.model.flow import FlowProblem
from decmin.model.goals import Fair, Solution
from decmin.model.network import Flow, net_out
from decmin.network.circuits import circuits
from decmin.network.solve import solve
from decmin.problems.flow.reading import build_problem
from decmin.problems.outcome import circuit_rows
from decmin.tables import Table, numbers


@dataclass(frozen=True)
class Audit:
    """Whether a flow is the fairest. If not, adding `sign` to each `(row, sign)` of `cycle` makes it fairer."""

    fairest: bool
    cycle: list[tuple[int, int]]
    _claim: Claim = field(repr=False, compare=False)

    @property
    def certificate(self) -> dict[str, Any]:
        return self._claim.certificate

    def verify(self) -> bool:
        return self._claim.verify()


@timed
def audit(
    arcs: Any,
    values: Any,
    nodes: Any = None,
    *,
    source: Any = None,
    sink: Any = None,
    by_capacity: bool = False,
    objective: str = "dec-min",
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Audit:
    """Prove that a whole flow is dec-min among those of its amount, or find a circuit that improves it.

    `values` has the flow on each arc, in order or by row; the other arguments are those of `flow`. See Frank and
    Murota, "Fair integral network flows", Theorem 6.9.

    >>> audit([("s", "t"), ("s", "t")], [4, 0], source="s", sink="t").cycle
    [(0, -1), (1, 1)]
    """
    problem, table = build_problem(arcs, nodes, source, sink, None, by_capacity, goals=["load"], objective=objective)
    problem, given = _with_flow(problem, *read_flow(problem, table, values))
    best, goal = solve(problem), problem.steps[0]
    assert best.solution is not None and isinstance(goal, Fair)
    circuit = best.circuit
    if circuit is None:
        change = subtract(best.solution.flow.joined(), given.joined())
        found = circuits(problem.network.closed, change)
        circuit = next((one for one in found if improves(problem.network, goal, one, given)), None)
    if circuit is None:
        return Audit(True, [], Claim(problem, "optimal", Solution(given, best.solution.proofs)))
    claim = Claim(problem, "improvable", Solution(given, ()), circuit=circuit)
    return Audit(False, circuit_rows(claim), claim)


def read_flow(problem: FlowProblem, table: Table, given: Any) -> tuple[Array, Array]:
    """The user's flow on each arc, and what each node sends beyond its supply."""
    if isinstance(given, Mapping):
        if set(given) != set(range(problem.rows)):
            raise InputError(f"values must have the rows 0 to {problem.rows - 1} as its keys")
        given = [given[row] for row in range(problem.rows)]
    if not isinstance(given, Iterable):
        raise InputError(f"values is {given!r}; give a collection of numbers, one for each arc")
    values = numbers.numbers(Table({"values": list(given)}), "values", None)
    if len(values) != problem.rows:
        raise InputError(f"values has {len(values)} entries, but there are {problem.rows} arcs")
    if len(rows := np.flatnonzero(problem.bounds.excludes(values))):
        raise table.error(f"the flow of {values[rows[0]]} is out of this arc's bounds", int(rows[0]))
    return values, subtract(net_out(problem.tail, problem.head, values, len(problem.nodes)), problem.supply)


def _with_flow(problem: FlowProblem, values: Array, sent: Array) -> tuple[FlowProblem, Flow]:
    """The problem at the flow's own amount, and the flow on its network."""
    wrong = sent != 0
    wrong[problem.sources], wrong[problem.sinks] = sent[problem.sources] < 0, sent[problem.sinks] > 0
    if wrong.any():
        node, gap = problem.nodes[wrong].tolist()[0], sent[wrong][0]
        raise InputError(
            f"the flow is not conserved: node {node!r} sends {abs(gap)} too {'much' if gap > 0 else 'little'}"
        )
    problem = replace(problem, amount=-total(sent[problem.sinks]) if len(problem.sinks) else None)
    return problem, problem.network.flow(np.concatenate([values, sent[problem.sources], -sent[problem.sinks]]))
