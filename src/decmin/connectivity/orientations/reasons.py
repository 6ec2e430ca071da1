"""Why a connected orientation is the best, or why there is none, in words."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from decmin.certify.connectivity.claims import ChainClaim, Evidence, Obstacle
from decmin.certify.connectivity.problem import ConnectedProblem
from decmin.certify.networks.claims import shortfall
from decmin.core.exact import Array, Number, total
from decmin.core.words import counted, listed, named, plural, sentence, shown, spelled, verb
from decmin.errors import InfeasibleError
from decmin.model.goals import Fair
from decmin.model.network import Flow
from decmin.network.structure import Bottleneck
from decmin.problems.orient.reasons import OrientReasons

_NAMED_SETS = 4


class Obstruction(NamedTuple):
    """Why there is no answer: `missing` arcs are lacking.

    `nodes` break their bounds, or are the smaller side of a cut whose `edges` are too few. Otherwise `sets` cannot all
    be entered often enough; each is a tuple of nodes, with False if the set is all the other nodes. For
    node-connectivity there are `pairs`: tails and heads with no arc between them, and too few nodes in neither.
    """

    missing: Number
    nodes: tuple[Hashable, ...] = ()
    edges: tuple[int, ...] = ()  # rows
    sets: tuple[tuple[tuple[Hashable, ...], bool], ...] = ()
    pairs: tuple[tuple[tuple[Hashable, ...], tuple[Hashable, ...]], ...] = ()


class Requirement(NamedTuple):
    """What is asked of an orientation, in words."""

    predicate: str  # completes "No orientation ..."
    remedy: str  # how to ask for less


def describe_paths(problem: ConnectedProblem) -> Requirement | None:
    if not problem.outward:
        return None
    if problem.outward != problem.inward:
        root = shown(problem.nodes[problem.root])
        predicate = f"has {counted(problem.outward, 'arc-disjoint path')} from {root} to each node"
        if problem.inward:
            predicate += f" and {problem.inward} back"
    else:
        predicate = "is strongly connected" if problem.outward == 1 else f"is {problem.outward}-edge-connected"
        if not problem.terminals[: problem.members].all():
            predicate += " among the terminals"
    return Requirement(predicate, "ask for less connectivity")


@dataclass(frozen=True)
class ConnectedReasons(OrientReasons):
    problem: ConnectedProblem
    requirement: Requirement | None

    def require_answer(self, claim: Evidence) -> ChainClaim:
        """The claim if it has an answer. Raises `InfeasibleError` if not."""
        if isinstance(claim, ChainClaim) and claim.status == "optimal":
            return claim
        raise InfeasibleError(*self.refusal(claim), claim)

    def refusal(self, claim: Evidence) -> tuple[str, Obstruction]:
        if isinstance(claim, Obstacle):
            assert self.requirement is not None
            cause, witness = self._blame_sets(claim)
            return f"No orientation {self.requirement.predicate}. {sentence(cause)}", witness
        cause, witness = self.blame_bounds(claim)
        rules = "obeys the bounds" if self._is_bounded else "obeys the directed rows"
        if self.requirement and claim.problem.ranks > 1:
            rules += f" and {self.requirement.predicate}"
        return f"No orientation {rules}. {sentence(cause)}", witness

    def blame_bounds(self, claim: ChainClaim) -> tuple[str, Obstruction]:
        """The bounds that a violated set runs into; if there are none, the directed rows are at fault."""
        assert claim.violation is not None
        problem, network = self.problem, claim.problem.network
        missing = shortfall(network, claim.violation)
        inside = np.isin(np.arange(network.nodes), claim.violation.nodes, invert=not claim.violation.overloaded)
        arcs = problem.carriers().arcs
        here, beyond = inside[network.tail[arcs]], inside[network.head[arcs]]
        if len(places := np.flatnonzero(here & ~beyond)):
            room = total(problem.load.upper.values[places])
            cause = f"must carry a load of at least {spelled(room + missing)}, but max allows only {spelled(room)}"
            if (beyond & ~here).any():
                cause += ", given the min of the others"
        elif len(places := np.flatnonzero(beyond & ~here)):
            return self.blame_minimums(places, missing)
        else:
            places = np.flatnonzero(here if 2 * here.sum() <= len(here) else ~here)
            way = "leave" if here[places[0]] == (problem.sign > 0) else "enter"
            cause = f"would need {counted(missing, 'more ' + self.terms.unit)} that can {way}"
        return self.blame(places, cause, missing)

    def blame_minimums(self, places: Array, missing: Number) -> tuple[str, Obstruction]:
        room = total(self.problem.load.lower.values[places])
        cause = f"can get a load of at most {spelled(room - missing)}, but min asks for {spelled(room)}"
        return self.blame(places, cause, missing)

    def blame(self, places: Array, cause: str, missing: Number) -> tuple[str, Obstruction]:
        nodes = self.problem.nodes[places].tolist()
        return f"{named(nodes, 'node')} {cause}", Obstruction(missing, tuple(nodes))

    def sets(self, claim: Obstacle) -> tuple[tuple[tuple[Hashable, ...], bool], ...]:
        """The obstacle's sets in the user's labels, without hyperedges and hubs."""
        labels, sets = self.problem.nodes[: self.problem.members].tolist(), []
        for side, inward in claim.sets.each():
            members = tuple(labels[node] for node in sorted(side) if node < len(labels))
            if 0 < len(members) < len(labels):
                sets.append((members, inward))
        return tuple(sets)

    def describe(self, claim: Obstacle) -> str:
        sets = self.sets(claim)
        names = [f"{'' if inward else 'all but '}{listed(side, 4)}" for side, inward in sets[:_NAMED_SETS]]
        if len(sets) > _NAMED_SETS:
            names.append("...")
        return f"{counted(len(sets), 'node set')} ({'; '.join(names)})"

    def _blame_sets(self, claim: Obstacle) -> tuple[str, Obstruction]:
        problem, sets = self.problem, self.sets(claim)
        sides = [side for side, _ in claim.sets.each()]
        needed, available = claim.needed, claim.available
        if len(sides) != 2 or sides[0] != sides[1] or problem.has_hyperedges:
            cause = f"{self.describe(claim)} must be entered {counted(needed, 'time')} in all"
            cause += f", and the {plural(self.terms.unit)} allow only {spelled(available)}"
            return cause, Obstruction(needed - available, sets=sets)
        inside = np.isin(np.arange(len(problem.nodes)), list(sides[0]))
        rows = np.flatnonzero((inside[problem.u] != inside[problem.v]) & (problem.count > 0))
        nodes, _ = sets[0]
        ends = zip(problem.nodes[problem.u[rows]].tolist(), problem.nodes[problem.v[rows]].tolist(), strict=True)
        edges, group = listed([f"{shown(u)} - {shown(v)}" for u, v in ends]), named(nodes, "node")
        if available == 0:
            cause = f"no edge joins {group} to the rest"
        elif available == 1:
            cause = f"the edge {edges} is a bridge: it alone joins {group} to the rest"
        else:
            cause = f"only {spelled(available)} edges ({edges}) join {group} to the rest, and {spelled(needed)} must"
        return cause, Obstruction(needed - available, nodes, tuple(rows.tolist()), sets)

    @property
    def _is_bounded(self) -> bool:
        return not all(side.absent[: self.problem.members].all() for side in self.problem.load)

    def burden(self, goal: Fair, found: Bottleneck, members: list[Any], amount: Number) -> str:
        if goal.direction < 0 or self.requirement is None:
            return super().burden(goal, found, members, amount)
        load = f"{verb(len(members), 'have')} a load of at least {spelled(amount)}"
        return f"{load} whenever the answer {self.requirement.predicate}"

    def remedies(self, goal: Fair, found: Bottleneck, inside: Array, flow: Flow) -> list[str]:
        problem = self.problem
        loads = flow.arcs[len(problem.network.tail) :][: len(problem.nodes)]
        adjustable = inside.copy()
        adjustable[problem.members : len(problem.nodes)] = False  # a hyperedge has no max to raise
        options = super().remedies(goal, found, adjustable, Flow(flow.arcs, loads))
        if self.requirement:
            options.append(self.requirement.remedy)
        return options
