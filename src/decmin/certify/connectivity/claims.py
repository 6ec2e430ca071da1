"""What can be claimed about a connected orientation, and the check of each claim."""

from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from decmin.certify.connectivity.paths import Digraph
from decmin.certify.connectivity.problem import Chained, ConnectedProblem, Sides
from decmin.certify.envelope import header, require
from decmin.certify.fields import Fields, to_json
from decmin.certify.networks.claims import Claim
from decmin.certify.networks.evidence import answer_to_json, read_solution, read_violation, solution_to_json
from decmin.certify.networks.problems import problem_from_json, problem_to_json
from decmin.core.exact import Array, Scaled, subtract, total
from decmin.errors import CertificateError
from decmin.model.orient import OrientProblem


@dataclass(frozen=True)
class ChainClaim(Claim):
    """A claim about a relaxation, with the tight sets that show that it is one.

    The `walls` come in runs, each begun where `opens` is true. A run describes a scope: the nodes on the giver's side
    of all its walls if the first is inward, and otherwise on the taker's side.
    """

    problem: Chained
    walls: Sides = field(default_factory=lambda: Sides.of([]))
    opens: Array = field(default_factory=lambda: np.zeros(0, bool))

    @property
    def original(self) -> ConnectedProblem:
        return self.problem.original

    @property
    def certificate(self) -> dict[str, Any]:
        return document(self.original.kind, self.original, self.evidence())

    def evidence(self) -> dict[str, Any]:
        chain = {"rank": self.problem.rank, "walls": self.walls, "opens": self.opens}
        if self.status != "optimal":
            chain["anchor"] = self.problem.anchor
        return _network_evidence(self) | dict(to_json(chain))

    def verify(self) -> bool:
        super().verify()
        chained, problem = self.problem, self.original
        anchor = chained.anchor
        if self.solution is not None:
            require((self.solution.flow.arcs[: problem.rows] == anchor).all(), "the chain is about another answer")
        elif chained.ranks == 1:
            return True
        require(((anchor >= 0) & (anchor <= problem.count)).all(), "the anchor is no orientation")
        fixed = ~problem.terminals
        require(not problem.load.excludes(problem.loads_at(anchor))[fixed].any(), "the anchor changes a fixed load")
        if problem.outward == 0:
            require(chained.ranks == 1, "there is a chain, but no requirement")
            return True
        graph, terminals = digraph_at(problem, anchor), np.flatnonzero(problem.terminals).tolist()
        require(
            graph.joins(problem.root, terminals, problem.outward)
            and graph.joins(problem.root, terminals, problem.inward, back=True),
            "the orientation is not connected enough",
        )
        self._check_chain(graph, set(terminals))
        return True

    def _check_chain(self, graph: Digraph, terminals: set[int]) -> None:
        """A scope with no taker left shows that its givers cannot give, and likewise with the roles exchanged."""
        runs: list[list[tuple[set[int], bool]]] = []
        for (side, inward), opens in zip(self.walls.each(), self.opens.tolist(), strict=True):
            require(graph.across(side, inward) == demand(self.original, terminals, side, inward), "a wall is not tight")
            if opens or not runs:
                runs.append([])
            runs[-1].append((side, inward))
        unused = iter(runs)
        for givers, takers in self.problem.halvings():
            left = {True: set(givers.tolist()), False: set(takers.tolist())}
            while left[True] and left[False]:
                if (run := next(unused, None)) is None:
                    raise CertificateError("the walls do not show that the chain is tight")
                scope, of_givers = run[0]
                for side, inward in run[1:]:
                    if inward == of_givers:
                        scope &= side
                    else:
                        scope -= side
                require(scope.isdisjoint(left[not of_givers]), "a scope holds both a giver and a taker")
                left[of_givers] -= scope


@dataclass(frozen=True)
class Obstacle:
    """Sets that need more entering arcs, all told, than any orientation gives them. `best` gives them the most."""

    original: ConnectedProblem
    sets: Sides
    best: Claim
    status = "infeasible"

    @property
    def needed(self) -> int:
        terminals = set(np.flatnonzero(self.original.terminals).tolist())
        return sum(demand(self.original, terminals, side, inward) for side, inward in self.sets.each())

    @property
    def available(self) -> int:
        assert self.best.solution is not None
        return -int(self.best.problem.totals(self.best.solution.flow)["cost"])

    @property
    def certificate(self) -> dict[str, Any]:
        return document(self.original.kind, self.original, self.evidence())

    def evidence(self) -> dict[str, Any]:
        return {"status": self.status, "sets": to_json(self.sets), "solution": _network_evidence(self.best)["solution"]}

    def verify(self) -> bool:
        self.best.verify()
        require(self.best.status == "optimal" and self.available < self.needed, "the sets can get their arcs")
        return True


Evidence: TypeAlias = ChainClaim | Obstacle


def digraph_at(problem: OrientProblem, values: Array) -> Digraph:
    return Digraph(len(problem.nodes), problem.u, problem.v, values, subtract(problem.count, values))


def demand(problem: ConnectedProblem, terminals: set[int], side: set[int], inward: bool) -> int:
    """The arcs that must enter a side, or leave it."""
    if not 0 < len(side & terminals) < len(terminals):
        return 0
    return problem.inward if (problem.root in side) == inward else problem.outward


def crowding(problem: ConnectedProblem, sets: Sides) -> ConnectedProblem:
    """The problem whose only goal is that the most arcs enter the sets. Its cost is minus their number."""
    graph, costs = digraph_at(problem, problem.count), [0] * (2 * problem.rows)
    for side, inward in sets.each():
        for half in graph.crossing(side, inward):
            costs[half] -= 1
    cost_v, cost_u = (Scaled(np.array(costs[end::2], np.int64), 1) for end in (0, 1))
    return replace(problem, goals=("cost",), sheltered=(), cost_u=cost_u, cost_v=cost_v, node_cost=None)


def document(kind: str, problem: OrientProblem, evidence: dict[str, Any]) -> dict[str, Any]:
    return header(kind, evidence["status"]) | evidence | {"problem": problem_to_json(problem)}


def _network_evidence(claim: Claim) -> dict[str, Any]:
    if claim.solution is None:
        return {"status": claim.status, "violation": to_json(claim.violation)}
    answer = answer_to_json(claim.problem, claim.solution.flow)
    return {"status": claim.status, "answer": answer, "solution": solution_to_json(claim.solution)}


def read_problem(data: Fields) -> ConnectedProblem:
    plain = problem_from_json("orient", data)
    assert isinstance(plain, OrientProblem)
    nodes, data.whole = len(plain.nodes), True
    numbers = {name: int(data.number(name)) for name in ("members", "root", "outward", "inward")}
    problem = ConnectedProblem.of(plain, 0, terminals=data.flags("terminals", nodes), **numbers)
    lower, upper = problem.load.at(~problem.terminals)
    if lower.any_absent() or upper.any_absent() or (lower.values != upper.values).any():
        raise data.fault("load", "is not fixed outside the terminals")
    if not 0 <= problem.members <= nodes or problem.terminals[problem.members :].any():
        raise data.fault("members", "does not cover the terminals")
    if not 0 <= problem.inward <= problem.outward or problem.fair == "both":
        raise data.fault("inward", "or fair is out of range")
    if problem.outward and (plain.fractional or not (0 <= problem.root < nodes and problem.terminals[problem.root])):
        raise data.fault("root", "is no terminal of a problem in whole numbers")
    return problem


def read_evidence(problem: ConnectedProblem, data: Fields) -> Evidence:
    """The claim that `evidence` wrote, once it has been checked."""
    status, nodes, data.whole = data.choice("status", ("optimal", "infeasible")), len(problem.nodes), True
    claim: Evidence
    if status == "infeasible" and data.has("sets"):
        sets = _read_sides(data.part("sets"), nodes)
        crowded = crowding(problem, sets)
        claim = Obstacle(problem, sets, Claim(crowded, "optimal", read_solution(data.part("solution"), crowded)))
        claim.verify()
        return claim
    rank, walls = data.places("rank", nodes, nodes + 1), _read_sides(data.part("walls"), nodes)
    opens, data.whole = data.flags("opens", len(walls.sizes)), not problem.fractional
    if status == "optimal":
        anchor = data.part("solution").numbers("flow", None)[: problem.rows]
        require(len(anchor) == problem.rows, "the answer is too short")
        chained = Chained.of(problem, rank, anchor)
        solution = read_solution(data.part("solution"), chained)
        claim = ChainClaim(chained, status, solution, walls=walls, opens=opens)
        stated = data.get("answer") == answer_to_json(chained, solution.flow)
        require(stated, "the stated profile or totals are not those of the solution")
    else:
        chained = Chained.of(problem, rank, data.numbers("anchor", problem.rows))
        violation = read_violation(data.part("violation"), chained)
        claim = ChainClaim(chained, status, violation=violation, walls=walls, opens=opens)
    claim.verify()
    return claim


def _read_sides(data: Fields, nodes: int) -> Sides:
    members, sizes = data.places("nodes", None, nodes), data.places("sizes", None, nodes + 1)
    require(total(sizes) == len(members), "the sizes of the sets do not add up")
    return Sides(members, sizes, data.flags("inward", len(sizes)))
