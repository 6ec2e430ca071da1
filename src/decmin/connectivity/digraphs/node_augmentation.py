"""New arcs for node-connectivity, by an integer program in HiGHS that gains its constraints as they are violated.

If the digraph has no arc from one node set to another, the new arcs between them and the nodes in neither must make up
the connectivity (Frank and Jordán, "Minimal edge-coverings of pairs of sets", 1995). The in-degrees of the new arcs
form an M-convex set, on which dec-min is the same as the least sum of squares.
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from decmin._cuts import Cuts
from decmin.certify.connectivity.digraphs import NodeAugmentation, pairs_to_test, split_nodes
from decmin.connectivity.digraphs.process import run_apart
from decmin.core.clock import checkpoint, running, seconds_left, set_stage
from decmin.core.exact import Array, compact, constant, subtract
from decmin.errors import DecminError, InfeasibleError, InputError, TimeLimitError
from decmin.model.orient import OrientProblem

_OPTIMAL, _STOPPED, _INFEASIBLE = 0, 1, 2
_FEW_UNITS, _MOMENT = 600, 0.4  # with so few variables, HiGHS keeps to a limit of so many seconds
_MOST_UNITS = 10**7


def find_new_arcs(digraph: OrientProblem, paths: int, amount: int | None) -> NodeAugmentation:
    """HiGHS cannot be interrupted, and overruns its own time limit. So all but a moment's work is done elsewhere."""
    set_stage("program")
    checkpoint()
    nodes, claim = len(digraph.nodes), None
    job = partial(_solved, replace(digraph, nodes=np.arange(nodes)), paths, amount)  # the labels may not pickle
    if nodes * max(nodes * paths, amount or 0) <= _FEW_UNITS:
        with suppress(TimeLimitError), running(_MOMENT):
            claim = job()
        checkpoint()
    return replace(claim or run_apart(job), digraph=digraph)


def _solved(digraph: OrientProblem, paths: int, amount: int | None) -> NodeAugmentation:
    program = _Program(digraph, paths)
    if amount is None:
        amount = int(program.fewest().sum())
    if amount * program.nodes > _MOST_UNITS:
        raise InputError(
            f"disjoint='nodes' adds at most {_MOST_UNITS // program.nodes:,} arcs to so many nodes, not {amount:,}"
        )
    count = program.fairest(amount)
    used = np.flatnonzero(count)
    claim = NodeAugmentation(digraph, paths, amount, None, program.tail[used], program.head[used], count[used])
    claim.verify()
    return claim


class _Program:
    """The first variables count the new arcs between each ordered pair of nodes."""

    def __init__(self, digraph: OrientProblem, paths: int) -> None:
        self.digraph, self.paths, self.nodes = digraph, paths, len(digraph.nodes)
        self.tail, self.head = (end.astype(np.int32) for end in np.nonzero(~np.eye(self.nodes, dtype=bool)))
        self.old = np.zeros((self.nodes, self.nodes), bool)
        self.old[digraph.u[digraph.count > 0], digraph.v[digraph.count > 0]] = True
        self.rows: dict[bytes, tuple[Array, int]] = {}
        for alone in np.eye(self.nodes, dtype=bool):
            self._require(alone, ~alone & ~self.old[alone][0])
            self._require(~alone & ~self.old.T[alone][0], alone)

    def fewest(self) -> Array:
        return self._solve(np.ones(len(self.tail)), np.full(len(self.tail), np.inf), [], "")

    def fairest(self, amount: int) -> Array:
        """Further variables say whether each node gets its first, second, ... new arc."""
        nodes, pairs, (lower, upper) = self.nodes, len(self.tail), self.digraph.load
        base = constant(0, nodes) if self.digraph.base is None else self.digraph.base
        least, most = (
            compact(np.minimum(np.maximum(np.where(side.absent, none, subtract(side.values, base)), -1), amount + 1))
            for side, none in ((lower, 0), (upper, amount))
        )
        owner, unit = np.divmod(np.arange(nodes * amount), max(amount, 1))
        price = np.unique(base[owner] + unit, return_inverse=True)[1]  # only their order matters
        width = pairs + len(owner)
        entering = sparse.csr_array((np.ones(pairs), (self.head, np.arange(pairs))), (nodes, width))
        units = sparse.csr_array((np.ones(len(owner)), (owner, np.arange(pairs, width))), (nodes, width))
        rules = [
            LinearConstraint(entering - units, 0, 0),
            LinearConstraint(entering, least, most),
            LinearConstraint(entering.sum(axis=0), amount, amount),
        ]
        cost, top = np.append(np.zeros(pairs), price), np.append(np.full(pairs, amount), np.ones(len(owner)))
        return self._solve(cost, top, rules, f"{amount:,}")

    def _solve(self, cost: Array, upper: Array, rules: list[LinearConstraint], amount: str) -> Array:
        pairs = len(self.tail)
        while True:
            checkpoint()
            found = milp(
                cost,
                constraints=rules + self._cuts(len(cost)),
                integrality=(np.arange(len(cost)) < pairs).astype(np.int8),
                bounds=Bounds(0, upper),
                options={"mip_rel_gap": 0, "time_limit": max(0.0, seconds_left())},
            )
            if found.status == _STOPPED:
                continue  # to the clock, which raises
            if found.status == _INFEASIBLE:
                raise InfeasibleError(
                    f"HiGHS finds no {amount} new arcs that give this connectivity within the bounds."
                )
            if found.status != _OPTIMAL or found.x is None:
                raise DecminError(f"HiGHS failed: {found.message}")
            if not self._separate(count := np.rint(found.x[:pairs]).astype(np.int64)):
                return count

    def _cuts(self, width: int) -> list[LinearConstraint]:
        if not self.rows:
            return []
        columns, needs = zip(*self.rows.values(), strict=True)
        starts = np.cumsum([0, *map(len, columns)])
        matrix = sparse.csr_array((np.ones(starts[-1]), np.concatenate(columns), starts), (len(columns), width))
        return [LinearConstraint(matrix, needs)]

    def _require(self, sources: Array, sinks: Array) -> None:
        """Add the constraint of two disjoint sets with no old arc from the first to the second."""
        need = self.paths - int((~sources & ~sinks).sum())
        if need > 0 and sources.any() and sinks.any():
            pairs = np.flatnonzero(sources[self.tail] & sinks[self.head])
            self.rows[pairs.tobytes()] = pairs, need

    def _separate(self, count: Array) -> bool:
        """Add constraints that these new arcs violate, and say whether there are any."""
        nodes, adjacent, violated = self.nodes, self.old.copy(), False
        adjacent[self.tail, self.head] |= count > 0
        tail, head = (end.astype(np.int32) for end in np.nonzero(adjacent))
        tail, head, copies = split_nodes(nodes, tail, head, self.paths)
        graph = Cuts(2 * nodes, tail, head, copies, np.zeros_like(copies), 0, 0, 0, checkpoint)
        for source, sink in pairs_to_test(nodes, self.paths):
            found, side, inward = graph.push(nodes + source, sink, self.paths, False)
            if found < self.paths:
                beyond = np.isin(np.arange(2 * nodes), side, invert=not inward)
                beyond[source], beyond[nodes + sink] = False, True
                self._require(~beyond[nodes:], beyond[:nodes] & beyond[nodes:])
                violated = True
        return violated
