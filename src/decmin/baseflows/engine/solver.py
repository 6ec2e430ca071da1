"""Submodular flows on arrays: goals in order, each within the box and the face of the optima of those before it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby
from typing import Any

import numpy as np

from decmin.baseflows.engine.boundary import Part
from decmin.baseflows.engine.cheapest import cheapest
from decmin.baseflows.engine.convex import Cycles
from decmin.baseflows.engine.fair import fairest
from decmin.baseflows.engine.routing import EXCHANGE, BeyondHorizonError, Pseudoflow
from decmin.certify import baseflows as checker
from decmin.certify.baseflows import Convex, Definition, Goal, Neighbourhood, Pair, padded, supplied, with_exchanges
from decmin.certify.envelope import header
from decmin.certify.fields import to_json
from decmin.certify.networks.evidence import proof_to_json
from decmin.core.clock import checkpoint, set_stage
from decmin.core.exact import Array, Number, exact_array
from decmin.errors import UnboundedError
from decmin.model.goals import Cost, Fair, Potential, Proof
from decmin.model.network import Box, Flow, Network
from decmin.network.circuits import endless_circuit
from decmin.network.structure import Bottleneck, tight_box
from decmin.polyhedra.oracles.networks import as_box
from decmin.polyhedra.oracles.oracle import EMPTY
from decmin.polyhedra.oracles.rings import Subset

__all__ = ["Answer", "BaseFlow", "Certified", "Convex", "Part", "improve", "solve"]

METHODS = ("auto", "cycles")


@dataclass(frozen=True, eq=False)
class BaseFlow:
    """A network whose nodes get further supplies, out-flow minus in-flow, from the disjoint `parts`.

    Goals speak of the closed network. There is at most one `Convex` goal, and it needs whole numbers, as a part without
    an oracle does.
    """

    network: Network
    parts: Sequence[Part]
    goals: Sequence[Goal]
    fractional: bool = False


@dataclass(frozen=True, eq=False)
class Answer:
    """A status with its evidence. `supplies` has an entry for each node of the closed network.

    - "optimal": `proofs` prove every goal, and `ranks[i]` is the face after `i` goals.
    - "infeasible": the nodes `violated` supply their least, and their arcs cannot carry it away.
    - "unbounded": `circuit`, as `(arc, 1 or -1)`, and `exchanges` improve the first goal without a proof, for ever.
    - "runaway": that goal still improves at the horizon of a bare function, along `circuit`. Nothing is proved.
    - "improvable": one unit along `circuit` and `exchanges` turned the answer `given` into this cheaper one.
    """

    problem: BaseFlow
    status: str
    flow: Flow
    supplies: Sequence[Number]
    proofs: Sequence[Proof] = ()
    ranks: Sequence[Sequence[int]] = ()
    bottlenecks: Sequence[Bottleneck | None] = ()
    violated: Subset = EMPTY
    circuit: Sequence[tuple[int, int]] = ()
    exchanges: Sequence[Pair] = ()
    given: "Answer | None" = None

    def point(self, part: Part) -> list[Number]:
        return [self.supplies[node] for node in part.places]

    def chain(self, part: Part, goals: int | None = None) -> list[Subset]:
        """Nested proper sets of the part's elements, the smallest first, that are tight in all optima of the goals."""
        rank = [self.ranks[-1 if goals is None else goals][node] for node in part.places] if self.ranks else []
        blocks = groupby(sorted(range(len(rank)), key=rank.__getitem__), rank.__getitem__)
        return list(accumulate((frozenset(block) for _, block in blocks), frozenset.union, initial=EMPTY))[1:-1]

    def box(self, goals: int) -> Box:
        """Bounds on the closed network for the optima of the first goals, with every arc fixed that cannot move."""
        problem, costs = self.problem, dict[Pair, Number]()
        for part in problem.parts:
            costs |= checker.exchanges(part.places, self.point(part), self._smallest_sets(part), part.function)
        closed = supplied(problem.network, self.supplies).closed
        near = Neighbourhood(closed, self.flow.joined(), costs, problem.fractional)
        for goal, proof in zip(problem.goals[:goals], self.proofs, strict=False):
            near.narrow(goal, proof)
        return tight_box(near.network, near.flow).at(slice(near.count))

    def cost(self, goal: Convex) -> Number:
        parts = [part.with_checkpoints() for part in self.problem.parts]
        return checker.total_cost(goal, self.flow.joined().tolist(), self.supplies, parts)

    def runaway(self, subject: str, cycle: Sequence[Any]) -> UnboundedError:
        """The error for the status "runaway"."""
        return UnboundedError(
            f"There seems to be no optimum: {subject} still improves at 2**64 times the largest number of the problem."
            " A bare function cannot show more, so this comes without a proof. Bound the arcs or the function.",
            cycle,
        )

    @property
    def certificate(self) -> dict[str, Any]:
        document = header("base-flow", self.status)
        document |= self._written() | {"parts": [to_json(self._evidence(part)) for part in self.problem.parts]}
        document["proofs"] = list(map(proof_to_json, self.proofs))
        if self.status == "infeasible":
            document["violated"] = sorted(self.violated)
        if self.status == "unbounded":
            arcs, signs = ([step[side] for step in self.circuit] for side in (0, 1))
            document |= {"arcs": arcs, "signs": signs, "exchanges": to_json(self.exchanges)}
        return document | ({"given": self.given._written()} if self.given else {})

    def verify(self, certificate: Any = None) -> bool:
        """Check a certificate, by default this answer's, against the problem and its functions."""
        problem, parts = self.problem, []
        for part in problem.parts:
            rules = part.oracle.rules() if part.oracle else None
            bounds = part.oracle.as_function() if part.oracle and self.status == "unbounded" else None
            total = None if part.start is None else sum(part.start)
            parts.append(Definition(part.places, rules, part.function, total, bounds))
        document = self.certificate if certificate is None else certificate
        return checker.check_base_flow(document, problem.network, problem.goals, parts, problem.fractional)

    def _written(self) -> dict[str, Any]:
        return {"flow": to_json(self.flow.arcs), "supplies": to_json(exact_array(self.supplies))}

    def _smallest_sets(self, part: Part) -> list[Subset] | None:
        if (oracle := part.oracle) is None:
            return None
        point = self.point(part)
        return list(dict.fromkeys(oracle.tight_set(point, EMPTY | {s}) for s in range(len(point))))

    def _evidence(self, part: Part) -> dict[str, Any]:
        if (oracle := part.oracle) is None:
            return {}
        tight = self.chain(part)
        if self.status == "infeasible":
            inside = frozenset(s for s, node in enumerate(part.places) if node in self.violated)
            tight = [inside] if EMPTY < inside < oracle.everything else []
        elif part.function and self.status != "improvable":
            tight = self._smallest_sets(part) or []
        entry = {"tight": [sorted(one) for one in tight], "evidence": oracle.prove(self.point(part), tight)}
        if self.status == "unbounded" and (closures := oracle.closures()):
            entry["closures"] = [sorted(one) for one in closures]
        return entry


class Certified:
    """The proof of anything that keeps an answer."""

    _answer: Answer

    @property
    def certificate(self) -> dict[str, Any]:
        """The proof as plain JSON data."""
        return self._answer.certificate

    def verify(self) -> bool:
        """Check the proof against the user's functions: return True, or raise `CertificateError`."""
        return self._answer.verify()


def solve(problem: BaseFlow, *, start: Array | None = None, method: str = "auto") -> Answer:
    """The optimum, or why there is none. `start` is a guess of the flow on the arcs, and need not be feasible.

    An empty polyhedron raises its own `InfeasibleError`. An oracle with a `capacity` of its own is asked for one
    `member`, for the `capacity` of exchanges on augmenting paths, and for one `tight_set` where that is 0. It is asked
    for its `closures` only if a goal pulls an arc toward an absent bound.
    """
    state = _started(problem, start)
    if stuck := state.route():
        return replace(_answer(problem, "infeasible", state), violated=frozenset(stuck))
    proofs: list[Proof] = []
    bottlenecks: list[Bottleneck | None] = []
    ranks, status = [state.boundary.rank], "optimal"
    circuit: Sequence[tuple[int, int]] = ()
    exchanges: Sequence[Pair] = ()
    for index, goal in enumerate(problem.goals):
        set_stage(goal.name)
        if endless := _endless(problem, state, problem.goals[: index + 1]):
            status, (circuit, exchanges) = "unbounded", endless
            break
        try:
            proof, bottleneck = _optimize(state, goal, problem.fractional, method)
        except BeyondHorizonError as error:
            status, circuit = "runaway", error.cycle
            break
        proofs.append(proof)
        bottlenecks.append(bottleneck)
        ranks.append(state.boundary.rank)
    found = replace(_answer(problem, status, state), proofs=proofs, ranks=ranks, bottlenecks=bottlenecks)
    return replace(found, circuit=circuit, exchanges=exchanges)


def improve(problem: BaseFlow, flow: Array) -> Answer:
    """For a feasible flow whose supplies are the parts' `start`, and one `Convex` goal: a proof, or a cheaper flow."""
    state, goal = _started(problem, flow), problem.goals[0]
    assert isinstance(goal, Convex) and not any(state.excess)
    given, cycles = _answer(problem, "optimal", state), Cycles(state, goal)
    circuit, exchanges = cycles.negative_loop(), []
    if circuit:
        state.flow[circuit[0][0]] += circuit[0][1]
    elif cycle := cycles.shortest(range(len(state.excess))):
        circuit = [(arc, 1 if state.tail[arc] == start else -1) for start, _, arc in cycle if arc != EXCHANGE]
        exchanges = [(down, up) for down, up, arc in cycle if arc == EXCHANGE]
        state.send(cycle, 1)
    else:
        rank, proof = state.boundary.rank, Potential(exact_array(cycles.minimize(True)))
        return replace(given, proofs=[proof], ranks=[rank, state.boundary.rank])
    return replace(_answer(problem, "improvable", state), circuit=circuit, exchanges=exchanges, given=given)


def _started(problem: BaseFlow, start: Array | None) -> Pseudoflow:
    checkpoint()
    for part in problem.parts:
        if part.oracle:
            part.oracle.prepare()
    state = Pseudoflow(problem.network, problem.parts, start)
    curved = any(isinstance(goal, Convex) and goal.curves for goal in problem.goals)
    if not curved and not any(part.function for part in problem.parts):
        state.horizon = math.inf  # every endless circuit is found beforehand
    return state


def _answer(problem: BaseFlow, status: str, state: Pseudoflow) -> Answer:
    return Answer(problem, status, problem.network.split(exact_array(state.flow)), state.boundary.point.copy())


def _optimize(state: Pseudoflow, goal: Goal, fractional: bool, method: str) -> tuple[Proof, Bottleneck | None]:
    if isinstance(goal, Fair):
        return fairest(state, goal, fractional)
    if isinstance(goal, Cost):
        slopes = [*goal.arcs.tolist(), *goal.loads.tolist()]
        paying = {arc: int(slope) for arc, slope in enumerate(slopes) if slope}
        kinks = {} if goal.free is None else {arc: x for arc, x in enumerate(goal.free.tolist()) if arc in paying}
        return Potential(exact_array(cheapest(state, paying, kinks))), None
    return Potential(exact_array(Cycles(state, goal).minimize(method == "auto"))), None


def _endless(
    problem: BaseFlow, state: Pseudoflow, goals: Sequence[Goal]
) -> tuple[list[tuple[int, int]], list[Pair]] | None:
    """A circuit that improves the last goal and meets no limit (Frank and Murota's Theorem 6.2, for fairness)."""
    box, convex = as_box(state.lower, state.upper), [goal for goal in goals if isinstance(goal, Convex)]
    checkpoint()
    curved = np.isin(np.arange(len(state.flow)), [arc for goal in convex for arc in goal.curves])
    box = box.capped(curved, flow := exact_array(state.flow), flow)
    closed = replace(problem.network.closed, arcs=box)
    plain = padded(goals[-1], closed)
    if isinstance(plain, Fair):
        pulled = box[plain.direction < 0].absent[plain.arcs]
    else:
        pulled = (box.lower.absent & (plain.arcs > 0)) | (box.upper.absent & (plain.arcs < 0))
    if not pulled.any():
        return None
    pairs, rank = list[Pair](), state.boundary.rank
    for part in problem.parts:
        if part.oracle and not (convex and part.function):
            for down, closure in zip(part.places, part.oracle.closures() or (), strict=False):
                takers = (part.places[s] for s in sorted(closure))
                pairs += [(down, up) for up in takers if up != down and rank[up] == rank[down]]
    network = with_exchanges(closed, pairs)
    if (circuit := endless_circuit(network, padded(goals[-1], network))) is None:
        return None
    steps, count = list(zip(circuit.arcs.tolist(), circuit.signs.tolist(), strict=True)), len(state.flow)
    return [step for step in steps if step[0] < count], [pairs[arc - count] for arc, _ in steps if arc >= count]
