"""Fair orientation."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from decmin._control import Progress, stoppable, timed
from decmin._exact import Array, Number, subtract, sums, total
from decmin._result import FrozenDict, Terms, read_only
from decmin._words import counted, spelled
from decmin.errors import InputError
from decmin.model.goals import Fair, Violation
from decmin.model.nesting import CrossingError
from decmin.model.network import Flow
from decmin.model.orient import OrientProblem
from decmin.model.problem import OBJECTIVES
from decmin.network.structure import Bottleneck
from decmin.problems import inputs
from decmin.problems.outcome import NetworkResult, concluded, settled
from decmin.problems.reasons import Reasons, Witness, named, sentence, verb
from decmin.tables import Table, numbers
from decmin.tables.convert import as_table
from decmin.tables.headers import EDGES, GRAPH_NODES, PINS, find_column

_HOMES = dict.fromkeys(("min", "max", "size", "base", "cost"), "nodes")
_PINS = PINS._replace(synonyms={**PINS.synonyms, "count": "multiplicity", "directed": "", "cost_v": "cost price"})


@timed
def orient(
    edges: Any,
    nodes: Any = None,
    *,
    connectivity: int = 0,
    fair: str = "in",
    shelter: Iterable[Iterable[Hashable]] = (),
    goals: Iterable[str] | None = None,
    objective: str = "dec-min",
    fractional: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    threads: int | None = None,
    certificate: Mapping[str, Any] | None = None,
) -> "OrientResult":
    """Point each edge at one of its ends so that the in-degrees are dec-min, and among such ways find the cheapest.

    With `fractional=True` the loads are the graph's density decomposition, and the top level is its densest subgraph.

    Parameters
    ----------
    edges : table, NetworkX graph or sparse matrix
        `u`, `v`, and optionally `count`, `directed` (it points at `v` already), `cost_u` and `cost_v`.
        A hypergraph has `edge` and `node`, one row for each pin, and optionally `count`, `directed` and `cost`.
    nodes : table, optional
        `node`, `min`, `max`, `size`, `base`, and a `cost` for each unit of load.
    connectivity : int
        The number of arc-disjoint paths to keep from each node to each other; 1 asks for a strong orientation.
    fair : {"in", "out", "both", "new"}
        What the load is. With "both" it is the in-degree, and the out-degrees must be dec-min at the same time.
        With "new" it is the in-degree without the directed rows.
    shelter : list of sets of nodes
        Before any goal, let the fewest edges enter the first set, then the second, and so on. For a chain of sets,
        all reach their own minimum.
    goals, objective, fractional, time_limit, progress, threads, certificate
        As for `assign`. A goal may name a yes/no column of the edges or of the nodes.

    Raises
    ------
    InputError, InfeasibleError, TimeLimitError

    Notes
    -----
    It takes a logarithmic number of maximum flows on ever smaller pieces of the graph itself, whatever the counts.
    See Frank and Murota, "Discrete decreasing minimization, Part I", Sections 9 and 10. Connectivity is kept by
    path reversal (Section 11), and with directed rows or costs by a submodular flow.

    Examples
    --------
    >>> orient([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]).profile
    [(1, 4)]
    >>> orient([("a", "b"), ("b", "c"), ("c", "a"), ("a", "b")], connectivity=1).profile
    [(2, 1), (1, 2)]
    """
    paths = numbers.scalar(connectivity, "connectivity", least=0)
    table = edge_table(edges)
    problem, _ = read_problem(table, nodes, fair, shelter, goals, objective, fractional)
    if paths or "u" not in table:
        from decmin.problems.connected import orient_connected  # which builds on this module

        return orient_connected(problem, table, int(paths), certificate)
    reasons = OrientReasons(problem, Terms("node", "edge"), counts_directed=fair != "new")
    return concluded(settled(problem, certificate), reasons, OrientResult)


def edge_table(edges: Any) -> Table:
    """A table of edges; or else of a hypergraph's pins, which has no column `u`."""
    edges = list(stoppable(edges)) if isinstance(edges, Iterator) else edges
    try:
        return as_table(edges, EDGES)
    except InputError:
        with suppress(InputError):
            return as_table(edges, _PINS)
        raise


def read_problem(
    table: Table,
    nodes: Any,
    fair: str = "in",
    shelter: Iterable[Iterable[Hashable]] = (),
    goals: Iterable[str] | None = None,
    objective: str = "dec-min",
    fractional: bool = False,
) -> tuple[OrientProblem, inputs.Side]:
    """The problem and its nodes. A pin is read as a loop at its node."""
    whole, names = not fractional, inputs.goal_names(goals)
    side = inputs.Side(table, ["u", "v"] if "u" in table else ["node", "node"], nodes, GRAPH_NODES)
    inputs.warn_of_misplaced(table, _HOMES, inputs.marked_goals(names))
    for one in side.tables:
        inputs.warn_of_misplaced(one, dict.fromkeys(("costu", "costv", "directed"), "edges"), names)
    shelters = () if shelter is None else shelter
    edge_marks, node_marks = {}, {}
    for name in inputs.marked_goals(names):
        if (column := find_column(table, name)) is not None:
            edge_marks[name] = numbers.flags(table, column, False)
        elif side.find(name):
            node_marks[name] = side.flags(name)
        else:
            raise inputs.unknown_column(name, "the goals name", [table, *side.tables])
    if inputs.choice(fair, "fair", ("in", "out", "both", "new")) == "both" and "load" not in names:
        raise InputError("fair='both' needs the goal 'load'")

    problem = OrientProblem(
        names,
        inputs.choice(objective, "objective", OBJECTIVES),
        bool(fractional),
        nodes=side.labels,
        u=side.ends[0],
        v=side.ends[1],
        count=numbers.numbers(table, "count", 1, whole=whole, least=0),
        directed=numbers.flags(table, "directed", False),
        cost_u=numbers.decimals(table, "cost_u", 0) if "cost_u" in table else None,
        cost_v=numbers.decimals(table, "cost_v", 0) if "cost_v" in table else None,
        load=side.box(None, None, whole=whole),
        base=side.numbers("base", 0, whole=whole) if side.find("base") else None,
        size=side.scaled("size", numbers.sizes, 1),
        node_cost=side.scaled("cost", lambda source, column: numbers.decimals(source, column, 0), 0),
        edge_marks=edge_marks,
        node_marks=node_marks,
        sheltered=tuple(np.isin(np.arange(len(side)), side.places(members, "shelter")) for members in shelters),
        fair="in" if fair == "new" else fair,
    )
    if fair == "new":
        given = sums(problem.v[problem.directed], problem.count[problem.directed], len(side))
        problem = replace(problem, base=-given if problem.base is None else subtract(problem.base, given))
    try:
        problem.network  # noqa: B018
    except CrossingError as error:
        raise InputError(
            f"these goals are not a flow: the edges marked {error.args[0]!r} and those marked {error.args[1]!r} cross."
            " Drop one of the two goals, or mark the edges so that one set holds the other or they share none."
        ) from None
    return problem, side


@dataclass(frozen=True)
class OrientReasons(Reasons):
    problem: OrientProblem
    counts_directed: bool = field(default=True, kw_only=True)

    def infeasible(self, violation: Violation, missing: Number) -> tuple[str, Witness]:
        problem = self.problem
        places = violation.nodes[violation.nodes < len(problem.nodes)]
        nodes = problem.nodes[places].tolist()
        if violation.overloaded:
            room = total(problem.load.upper.values[places])
            cause = f"must carry a load of at least {spelled(room + missing)}, but max allows only {spelled(room)}"
        else:
            room = total(problem.load.lower.values[places])
            cause = f"can get a load of at most {spelled(room - missing)}, but min asks for {spelled(room)}"
        message = f"No orientation obeys the bounds. {sentence(f'{named(nodes, self.terms.member)} {cause}')}"
        return message, Witness(missing, nodes=tuple(nodes))

    def burden(self, goal: Fair, found: Bottleneck, members: list[Any], amount: Number) -> str:
        if goal.direction < 0:
            return f"can get a load of at most {spelled(amount)}"
        problem = self.problem
        if goal.name == "load" and len(members) > 1:
            member = np.isin(np.arange(len(problem.nodes)), found.members)
            if total(problem.count[member[problem.u] & member[problem.v]]) == amount:
                return f"have {counted(amount, 'edge')} among them"
        alone = " that no other node may take" * (len(members) < len(problem.nodes))
        return f"{verb(len(members), 'have')} a load of {spelled(amount)}{alone}"

    def remedies(self, goal: Fair, found: Bottleneck, inside: Array, flow: Flow) -> list[str]:
        problem, count = self.problem, len(self.problem.nodes)
        loads, several = flow.loads[:count], len(found.members) > 1
        others = np.ones(count, bool)
        others[found.members if goal.name == "load" else []] = False
        if goal.direction < 0:
            needy = others & ~inside[:count] & ~problem.load.can_fall(loads) & (loads > 0)
            return [
                f"add edges at {'these nodes' if several else 'this node'}",
                f"lower the min of {named(problem.nodes[needy].tolist(), 'node')}" * bool(needy.any()),
            ]
        full = others & inside[:count] & ~problem.load.can_rise(loads)
        tail, head = problem.network.tail[: problem.rows], problem.network.head[: problem.rows]
        return [
            f"remove edges {'among them' if several else 'at this node'}",
            f"raise the max of {named(problem.nodes[full].tolist(), 'node')}" * bool(full.any()),
            "free some directed edges"
            * bool(self.counts_directed and (problem.directed & inside[head] & ~inside[tail]).any()),
            "lower the base load" * bool(problem.base is not None and (problem.base[inside[:count]] > 0).any()),
        ]


class OrientResult(NetworkResult):
    """An orientation. Its `table` has `tail`, `head` and `count`: one row for each direction in use of each edge."""

    _reasons: OrientReasons

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        problem = self._reasons.problem
        counts = np.stack([self.values, subtract(problem.count, self.values)], axis=1).ravel()
        used = np.flatnonzero(counts)
        ends = np.stack([problem.u, problem.v], axis=1).ravel()
        columns = {"tail": problem.nodes[ends[used]], "head": problem.nodes[ends[used ^ 1]], "count": counts[used]}
        return FrozenDict({name: read_only(column) for name, column in columns.items()})
