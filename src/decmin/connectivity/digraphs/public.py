"""Arborescences with fair roots, and fair new arcs."""

import sys
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from decmin.certify.connectivity.claims import ChainClaim, Obstacle
from decmin.certify.connectivity.digraphs import Augmentation, DigraphClaim, Packing
from decmin.certify.connectivity.problem import with_hub
from decmin.connectivity.digraphs import augmentation, packing
from decmin.connectivity.orientations.orient import ConnectedResult, whole
from decmin.connectivity.orientations.reasons import ConnectedReasons, Obstruction
from decmin.connectivity.orientations.solver import solve
from decmin.core.clock import ProgressCallback, set_stage, timed
from decmin.core.exact import Array, Number, add, dot, ratio, sums
from decmin.core.words import Terms, counted, sentence, spelled, verb
from decmin.errors import InfeasibleError, InputError
from decmin.model.goals import Fair
from decmin.model.network import Flow
from decmin.model.orient import OrientProblem
from decmin.network.structure import Bottleneck
from decmin.problems.orient.reading import read_problem
from decmin.results.frozen import FrozenDict, read_only
from decmin.results.levels import Level, group_into_levels
from decmin.results.result import Result
from decmin.tables.convert import as_table
from decmin.tables.headers import EDGES, find_column
from decmin.tables.options import choice

_MOST_ENTRIES = 10**8  # of all trees together
_MOST_PROGRAM_NODES = 1000


@timed
def arborescences(
    arcs: Any,
    nodes: Any = None,
    *,
    trees: int = 1,
    objective: str = "dec-min",
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> "Arborescences":
    """Find arc-disjoint spanning arborescences whose roots are spread as evenly as possible.

    Parameters
    ----------
    arcs : table or NetworkX digraph
        `tail`, `head`, and optionally `count`.
    nodes : table, optional
        `node`, `min`, `max`, `size`, `base` and `cost`, about the number of trees that each node is the root of.

    Notes
    -----
    The roots are found by path reversal, and the trees by one small flow for each tree and arc. See Frank and Murota,
    "Discrete decreasing minimization, Part I", Section 8.4.1.

    Examples
    --------
    >>> found = arborescences([("a", "b"), ("b", "a"), ("b", "c"), ("a", "c")], trees=2)
    >>> found.loads, found.roots
    ({'a': 1, 'b': 1, 'c': 0}, ('a', 'b'))
    """
    digraph, count = _digraph(arcs, nodes, objective), whole(trees, "trees", 1)
    if count * len(digraph.nodes) > _MOST_ENTRIES:
        raise InputError(f"trees is {count:,}; the trees times the nodes may be at most {_MOST_ENTRIES:,}")
    fairness, entries = solve(with_hub(digraph, count, count)), np.zeros(0, np.int32)
    if fairness.status == "optimal":
        set_stage("trees")
        entries = packing.pack(digraph, augmentation.shares_of(digraph, fairness))
    wanted = "a spanning arborescence" if count == 1 else f"{count:,} arc-disjoint spanning arborescences"
    return Arborescences(
        _accepted(Packing(digraph, count, count, fairness, entries), f"The digraph does not have {wanted}", "root"),
        "root",
    )


@timed
def augment(
    arcs: Any,
    nodes: Any = None,
    *,
    connectivity: int = 1,
    disjoint: str = "arcs",
    amount: int | None = None,
    fair: str = "new",
    objective: str = "dec-min",
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> "NewArcs":
    """Add arcs so that `connectivity` disjoint paths lead from each node to each other, with dec-min in-degrees.

    Parameters
    ----------
    arcs, nodes
        As for `arborescences`. The columns of `nodes` are about the in-degrees.
    disjoint : {"arcs", "nodes"}
        What the paths may not share. "nodes" is solved by HiGHS, on which optimality then rests, and takes no `size`
        and no `cost`.
    amount : int, optional
        The number of new arcs. By default it is the fewest that give the connectivity, whatever the bounds.
    fair : {"new", "in"}
        Whether the load counts only the new arcs that enter a node, or all.

    Notes
    -----
    For "arcs" it solves a logarithmic number of orientation problems, and tests connectivity a few times for each new
    arc. See Frank and Murota, "Discrete decreasing minimization, Part I", Section 8.4.2.

    Examples
    --------
    >>> augment([("a", "b"), ("b", "c")]).table
    [{'tail': 'c', 'head': 'a', 'count': 1}]
    """
    digraph = _digraph(arcs, nodes, objective)
    paths, count = whole(connectivity, "connectivity", 1), len(digraph.nodes)
    amount = None if amount is None else whole(amount, "amount", 0)
    if choice(fair, "fair", ("new", "in")) == "in":
        given = sums(digraph.v, digraph.count, count)
        digraph = replace(digraph, base=given if digraph.base is None else add(digraph.base, given))
    if amount and count == 1:
        raise InputError("a new arc needs two nodes, and there is only one")
    claim: Augmentation
    if choice(disjoint, "disjoint", ("arcs", "nodes")) == "arcs":
        claim = augmentation.new_arcs(digraph, paths, amount)
    else:
        from decmin.connectivity.digraphs import program  # which loads SciPy

        if digraph.size or digraph.node_cost:
            raise InputError("disjoint='nodes' takes no size and no cost")
        if not paths < count <= _MOST_PROGRAM_NODES or (amount or 0) > count**2:
            raise InputError(
                f"disjoint='nodes' needs more nodes than the connectivity and at most {_MOST_PROGRAM_NODES:,}, and"
                f" an amount of at most their square; there are {counted(count, 'node')}"
            )
        claim = program.new_arcs(digraph, paths, amount)
    refusal = f"{counted(claim.amount, 'new arc')} cannot make the digraph {paths}-edge-connected"
    return NewArcs(_accepted(claim, refusal, "new arc"), "arc")


def _digraph(arcs: Any, nodes: Any, objective: str) -> OrientProblem:
    if (networkx := sys.modules.get("networkx")) and isinstance(arcs, networkx.Graph):
        arcs = arcs.to_directed(as_view=True)
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(arcs):
        raise InputError("give the arcs as a table of tails and heads, such as matrix.nonzero(), not as a matrix")
    digraph, _ = read_problem(table := as_table(arcs, EDGES), nodes, objective=objective)
    if digraph.cost_u or digraph.cost_v or find_column(table, "cost") is not None:
        raise InputError("arcs take no costs here; put costs in the nodes table")
    if not len(digraph.nodes):
        raise InputError("the digraph has no nodes")
    return digraph


def _accepted(claim: DigraphClaim, refusal: str, unit: str) -> DigraphClaim:
    if (proof := claim.fairness) is None or proof.status == "optimal":
        return claim
    reasons = _HubReasons(proof.original, Terms("node", unit), claim)
    if isinstance(proof, Obstacle):
        cause = f"too few arcs {reasons.way} {reasons.described(proof)}"
        witness = Obstruction(proof.needed - proof.available, sets=reasons.sets(proof))
    else:
        cause, witness = reasons.overloaded(proof)
    raise InfeasibleError(f"{refusal}. {sentence(cause)}", witness, claim)


@dataclass(frozen=True)
class _HubReasons(ConnectedReasons):
    claim: DigraphClaim

    @property
    def way(self) -> str:
        return "leave" if isinstance(self.claim, Augmentation) and self.claim.turned else "enter"

    def starved(self, places: Array, missing: Number) -> tuple[str, Obstruction]:
        """With no `min` at fault, the other nodes need more than there is."""
        if self.way == "enter" and not self.claim.digraph.load.lower.absent[places].all():
            return super().starved(places, missing)
        others = np.setdiff1d(np.arange(self.problem.members), places)
        cause, witness = self.blamed(
            others, f"would need {counted(self.claim.amount + missing, self.terms.unit)}", missing
        )
        return f"too few arcs {self.way} some sets: {cause}", witness

    def burden(self, goal: Fair, found: Bottleneck, members: list[Any], amount: Number) -> str:
        bound = "at least" if goal.direction > 0 else "at most"
        return f"{verb(len(members), 'have')} a load of {bound} {spelled(amount)} in every answer"

    def remedies(self, goal: Fair, found: Bottleneck, inside: Array, flow: Flow) -> list[str]:
        if goal.direction < 0:
            return ["change the number asked for"]
        return ["add arcs that enter the nodes with the largest loads", "change the number asked for"]


class _DigraphResult(Result):
    _claim: DigraphClaim

    def __init__(self, claim: DigraphClaim, unit: str) -> None:
        vars(self).update(_claim=claim, _terms=Terms("node", unit))

    @property
    def _hub(self) -> ConnectedResult | None:
        """The orientation that proves the loads."""
        if not isinstance(proof := self._claim.fairness, ChainClaim):
            return None
        return ConnectedResult(proof, _HubReasons(proof.original, self._terms, self._claim))

    @cached_property
    def loads(self) -> Mapping[Hashable, Number]:
        return FrozenDict(zip(self._claim.digraph.nodes.tolist(), self._claim.loads.tolist(), strict=True))

    @property
    def profile(self) -> list[tuple[Number, int]]:
        return self._claim.digraph.carriers().profile(self._claim.loads)

    @property
    def levels(self) -> list[Level]:
        if hub := self._hub:
            return hub.levels
        return group_into_levels(self._claim.digraph.nodes, self._claim.loads)

    @property
    def cost(self) -> Number | None:
        prices = self._claim.digraph.node_cost
        return prices and ratio(dot(prices.values, self._claim.shares), prices.denominator)

    @property
    def certificate(self) -> dict[str, Any]:
        return self._claim.certificate

    def verify(self) -> bool:
        return self._claim.verify()

    def explain(self) -> str:
        if hub := self._hub:
            return hub.explain()
        return "HiGHS finds no fairer new arcs. Their connectivity is checked exactly, but their optimality is not."

    def _labelled(self, tail: Array, head: Array, **others: Array) -> Mapping[str, Array]:
        labels = self._claim.digraph.nodes
        columns = {"tail": labels[tail], "head": labels[head], **others}
        return FrozenDict({name: read_only(column) for name, column in columns.items()})


class Arborescences(_DigraphResult):
    """Disjoint trees. `table` has the `tail`, `head`, `tree` and input `row` of each of their arcs."""

    _claim: Packing

    @cached_property
    def values(self) -> Array:
        """For each input row, the trees that use it."""
        return read_only(self._claim.used)

    @cached_property
    def roots(self) -> tuple[Hashable, ...]:
        """The root of each tree."""
        labels = self._claim.digraph.nodes
        return tuple(labels[np.flatnonzero(self._claim.entries < 0) % len(labels)].tolist())

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        digraph, places = self._claim.digraph, np.flatnonzero(self._claim.entries >= 0)
        rows = self._claim.entries[places]
        return self._labelled(digraph.u[rows], digraph.v[rows], tree=places // len(digraph.nodes), row=rows)


class NewArcs(_DigraphResult):
    """The arcs to add. `table` has their `tail`, `head` and `count`, and `amount` is their number."""

    _claim: Augmentation

    @cached_property
    def values(self) -> Array:
        """For each node, in the order of `loads`, the new arcs that enter it."""
        return read_only(self._claim.shares)

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        return self._labelled(self._claim.tail, self._claim.head, count=self._claim.count)

    @property
    def amount(self) -> int:
        return self._claim.amount
