"""Orientations that stay connected, of graphs, mixed graphs and hypergraphs."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from decmin.certify.connectivity.claims import ChainClaim
from decmin.certify.connectivity.document import verified
from decmin.certify.connectivity.problem import ConnectedProblem
from decmin.certify.networks.problems import require_same_problem
from decmin.connectivity.orientations.reasons import ConnectedReasons
from decmin.connectivity.orientations.solver import optimal_box, solve
from decmin.core.clock import ProgressCallback, timed
from decmin.core.exact import Array, Bounds, Scaled, constant, object_array, subtract, sums
from decmin.core.words import Terms, listed
from decmin.errors import InputError
from decmin.model.network import Box
from decmin.model.orient import OrientProblem
from decmin.problems.orient.reading import read_problem
from decmin.problems.orient.result import OrientResult
from decmin.problems.question import Question
from decmin.results.frozen import FrozenDict, read_only
from decmin.tables import Table, numbers
from decmin.tables.convert import as_table
from decmin.tables.headers import EDGES
from decmin.tables.labels import encode
from decmin.tables.side import require_agreement


@timed
def orient_rooted(
    edges: Any,
    nodes: Any = None,
    *,
    root: Hashable,
    outward: int = 1,
    inward: int = 0,
    fair: str = "in",
    goals: Iterable[str] | None = None,
    objective: str = "dec-min",
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    certificate: Mapping[str, Any] | None = None,
) -> OrientResult:
    """Orient fairly, keeping `outward` arc-disjoint paths from `root` to each node, and `inward` paths back.

    `inward` is at most `outward`. The other arguments, the result, the errors and the time are those of
    `decmin.orient` with a `connectivity`. See Frank and Murota, "Discrete decreasing minimization, Part I",
    Theorem 11.6.

    Examples
    --------
    >>> orient_rooted([("a", "b"), ("b", "c"), ("c", "a"), ("d", "c")], root="d").loads
    {'a': 1, 'b': 1, 'c': 2, 'd': 0}
    """
    plain, side = read_problem(as_table(edges, EDGES), nodes, fair, (), goals, objective)
    away, back = whole(outward, "outward", 1), whole(inward, "inward", 0)
    if back > away:
        raise InputError(f"inward is {back}, above outward of {away}; swap the two and use fair='out' on the reverse")
    problem = ConnectedProblem.of(plain, away, inward=back, root=int(side.places([root], "root")[0]))
    return _concluded(problem, certificate)


@timed
def orient_within(
    edges: Any,
    nodes: Any = None,
    *,
    terminals: Iterable[Hashable],
    connectivity: int = 1,
    fair: str = "in",
    goals: Iterable[str] | None = None,
    objective: str = "dec-min",
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    certificate: Mapping[str, Any] | None = None,
) -> OrientResult:
    """Orient fairly, keeping `connectivity` arc-disjoint paths from each of the `terminals` to each other.

    The load of every other node must be given, by an equal `min` and `max` in `nodes`. The other arguments, the
    result, the errors and the time are those of `decmin.orient` with a `connectivity`. See Frank and Murota,
    "Discrete decreasing minimization, Part I", Theorem 11.9.

    Examples
    --------
    >>> edges = [("a", "b"), ("a", "x"), ("x", "b"), ("b", "y")]
    >>> nodes = {"node": ["x", "y"], "min": [1, 0], "max": [1, 0]}
    >>> orient_within(edges, nodes, terminals=["a", "b"]).loads
    {'a': 1, 'x': 1, 'b': 2, 'y': 0}
    """
    plain, side = read_problem(as_table(edges, EDGES), nodes, fair, (), goals, objective)
    chosen = np.isin(np.arange(len(side)), side.places(terminals, "terminals"))
    if not chosen.any():
        raise InputError("terminals is empty; name the nodes that are to stay connected")
    lower, upper = plain.load
    if (free := ~chosen & (lower.absent | upper.absent | (lower.values != upper.values))).any():
        raise InputError(
            "the load of each node outside the terminals must be fixed; give an equal min and max for"
            f" {listed(side.labels[free].tolist())}"
        )
    problem = ConnectedProblem.of(plain, whole(connectivity, "connectivity", 1), terminals=chosen)
    return _concluded(problem, certificate)


def answer_with_connectivity(question: Question) -> OrientResult:
    """`decmin.orient` with a connectivity, or on a hypergraph."""
    plain, certificate = question.reasons.problem, question.certificate
    assert isinstance(plain, OrientProblem) and question.connectivity is not None
    paths, table = question.connectivity
    if paths and plain.fractional:
        raise InputError("connectivity is about whole edges, so it cannot be combined with fractional")
    paths *= len(plain.nodes) > 1
    problem = ConnectedProblem.of(plain, paths) if "u" in table else _incidence(plain, table, paths)
    return _concluded(problem, certificate)


def whole(value: Any, name: str, least: int) -> int:
    return int(numbers.scalar(value, name, least=least))


def _incidence(pins: OrientProblem, table: Table, paths: int) -> ConnectedProblem:
    """Each hyperedge becomes a node at which all its pins but one point. That one points at the hyperedge's head."""
    if pins.fair != "in" or pins.sheltered or pins.cost_u:
        raise InputError("a hypergraph takes no shelter and no cost_u, and fair must be 'in' or 'new'")
    labels, (edge,) = encode((table, "edge"))
    edges, first = len(labels), np.unique(edge, return_index=True)[1]
    require_agreement(table, "count", pins.count, first[edge])
    if len(twice := np.flatnonzero(pins.directed & (np.bincount(edge[pins.directed], minlength=edges) > 1)[edge])):
        raise table.error("this hyperedge has more than one directed pin", int(twice[0]), "directed")
    tails = Bounds.finite(subtract(sums(edge, pins.count, edges), pins.count[first]))

    def padded(values: Array, filler: int = 0) -> Array:
        return np.concatenate([values, constant(filler, edges)])

    def scaled(column: Scaled | None, filler: int) -> Scaled | None:
        return column and column._replace(values=padded(column.values, filler))

    return ConnectedProblem.of(
        replace(pins, u=edge + len(pins.nodes)),
        paths,
        nodes=object_array(pins.nodes.tolist() + labels.tolist()),
        load=Box.joined(pins.load, Box(tails, tails)),
        base=None if pins.base is None else padded(pins.base),
        size=scaled(pins.size, 1),
        node_cost=scaled(pins.node_cost, 0),
        node_marks={name: np.pad(mark, (0, edges)) for name, mark in pins.node_marks.items()},
    )


def _concluded(problem: ConnectedProblem, certificate: Mapping[str, Any] | None) -> OrientResult:
    if problem.fair == "both":
        raise InputError("fair='both' cannot be combined with connectivity; choose 'in', 'out' or 'new'")
    if certificate is None:
        claim = solve(problem)
    else:
        claim = verified(certificate)
        require_same_problem(claim.original, problem)
        if isinstance(claim, ChainClaim):  # for the labels, which JSON does not keep
            claim = replace(claim, problem=replace(claim.problem, original=problem))
    hyper = problem.members < len(problem.nodes)
    reasons = ConnectedReasons(problem, Terms("node", "hyperedge" if hyper else "edge"))
    return (HypergraphResult if hyper else ConnectedResult)(reasons.accepted(claim), reasons)


class ConnectedResult(OrientResult):
    """An orientation that is connected enough."""

    _claim: ChainClaim

    def _box_after(self, goals: int) -> Box:
        return optimal_box(self._claim, goals)


class HypergraphResult(ConnectedResult):
    """A head for each hyperedge. `values` has an entry for each pin, and `table` has `edge`, `head` and `count`."""

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        problem, used = self._claim.original, np.flatnonzero(self.values)
        edge, head = (problem.nodes[end[used]] for end in (problem.u, problem.v))
        return FrozenDict(edge=read_only(edge), head=read_only(head), count=read_only(self.values[used]))
