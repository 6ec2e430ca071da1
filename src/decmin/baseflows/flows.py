"""Flows whose supplies are chosen too, from a base polyhedron or by an M-convex cost."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from decmin.baseflows.engine.costs import curves
from decmin.baseflows.engine.solver import METHODS, Answer, BaseFlow, Certified, Convex, improve, solve
from decmin.baseflows.functions.mconvex import MConvexFunction, allows, part_of
from decmin.certify.baseflows import Goal, violation
from decmin.certify.networks.claims import Claim, shortfall
from decmin.core.clock import ProgressCallback, timed
from decmin.core.exact import Array, Number, Scaled, add, constant, exact_array, ratio
from decmin.core.words import listed
from decmin.errors import InfeasibleError, InputError, UnboundedError
from decmin.model.flow import FlowProblem
from decmin.model.goals import Cost, Fair, Potential, Solution
from decmin.model.network import Box
from decmin.polyhedra import BasePolyhedron
from decmin.problems.flow.audit import read_flow
from decmin.problems.flow.reading import build_problem
from decmin.problems.flow.reasons import FlowReasons
from decmin.problems.flow.result import FlowResult, SaturationResult
from decmin.problems.question import Question
from decmin.results.frozen import FrozenDict
from decmin.tables.notes import suggestion, warn
from decmin.tables.options import choice

_Result = TypeVar("_Result", bound="BoundaryResult")


class _Posed(NamedTuple):
    """A problem with a node for each element of the boundary, and the same on arrays."""

    problem: FlowProblem
    boundary: BasePolyhedron | MConvexFunction | None
    arrays: BaseFlow
    convex: Convex | None  # the whole cost, where it is not just linear

    def with_supplies(self, answer: Answer) -> FlowProblem:
        """The ordinary problem that the answer's supplies leave."""
        return replace(
            self.problem, supply=add(self.problem.supply, exact_array(answer.supplies[: len(self.problem.nodes)]))
        )


class BoundaryResult(Certified, FlowResult):
    """A flow with the supplies that go with it. The fairest flows are exactly those within `box` and `face`."""

    _posed: _Posed
    _answer: Answer

    def __init__(self, posed: _Posed, answer: Answer) -> None:
        problem = posed.with_supplies(answer)
        super().__init__(
            Claim(problem, "optimal", Solution(answer.flow, tuple(answer.proofs))), FlowReasons.of(problem)
        )
        vars(self).update(_posed=posed, _answer=answer)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._posed, self._answer)

    @cached_property
    def supplies(self) -> Mapping[Hashable, Number]:
        """The chosen point of the boundary."""
        ground = self._posed.boundary.ground if self._posed.boundary else ()
        return FrozenDict(
            zip(ground, (x for part in self._posed.arrays.parts for x in self._answer.point(part)), strict=True)
        )

    @property
    def chain(self) -> list[frozenset[Hashable]]:
        """Nested node sets, the smallest first, that supply their least in every flow that `box` describes."""
        return self._tight_chain

    @property
    def _tight_chain(self) -> list[frozenset[Hashable]]:
        goals, ground = self._posed.arrays.goals, list(self.supplies)
        count = max((index + 1 for index, goal in enumerate(goals) if isinstance(goal, Fair)), default=len(goals))
        chains = (self._answer.chain(part, count) for part in self._posed.arrays.parts)
        return [frozenset(ground[s] for s in subset) for chain in chains for subset in chain]

    @property
    def face(self) -> BasePolyhedron | None:
        """The members of the boundary at which `chain` is tight. None unless the boundary is a polyhedron."""
        boundary = self._posed.boundary
        return boundary.face(*self._tight_chain) if isinstance(boundary, BasePolyhedron) else None

    @cached_property
    def potentials(self) -> Mapping[Hashable, Number] | None:
        """Node prices that prove the cost, among the optima of earlier goals. They are whole if the costs are.

        An arc can rise only where `cost + p[tail] - p[head] >= 0`, and fall only where that is `<= 0`. The supplies
        minimize the boundary's cost minus their worth at these prices. None without the goal `cost`.
        """
        problem = self._posed.problem
        for goal, proof in zip(self._posed.arrays.goals, self._answer.proofs, strict=True):
            if goal.name == "cost" and isinstance(proof, Potential) and problem.cost is not None:
                scale = 1 if isinstance(goal, Convex) else problem.cost.denominator
                prices = (ratio(value, scale) for value in proof.values.tolist())
                return FrozenDict(zip(problem.nodes.tolist(), prices, strict=False))
        return None

    @property
    def cost(self) -> Number | None:
        return self._answer.cost(self._posed.convex) if self._posed.convex else super().cost

    def explain(self) -> str:
        goals = zip(self._posed.arrays.goals, self._answer.bottlenecks, strict=True)
        forced = [
            self._reasons.forced(goal, found, self._answer.flow)
            for goal, found in goals
            if isinstance(goal, Fair) and found is not None
        ]
        return "\n\n".join(forced) or "There are no loads to even out."

    def _box_after(self, goals: int) -> Box:
        return self._answer.box(goals)


class BoundarySaturation(SaturationResult, BoundaryResult):
    """A flow with the fewest saturated arcs. Here `chain` is the dual chain, the largest set first."""


@dataclass(frozen=True)
class CostAudit(Certified):
    """Whether a flow is the cheapest. If not, one unit around a negative cycle with the fewest arcs saves `saving`.

    That adds `sign` to each `(row, sign)` of `cycle`, and moves supply along each `(giver, taker)` of `exchanges`.
    """

    cheapest: bool
    cycle: list[tuple[int, int]]
    exchanges: list[tuple[Hashable, Hashable]]
    saving: Number
    _answer: Answer = field(repr=False, compare=False)


def answer_with_boundary(question: Question) -> BoundaryResult:
    """`flow` or `fewest_saturated`, where it has a boundary, convex costs or a method."""
    problem = question.reasons.problem
    assert isinstance(problem, FlowProblem) and question.boundary is not None
    if question.certificate is not None:
        raise InputError("a certificate about a boundary or a convex cost is checked by its result's verify()")
    boundary, convex_cost, method = question.boundary
    cycles = choice(method, "method", METHODS) == "cycles"
    stated = _stated(problem, boundary, convex_cost, cycles)
    result_class = BoundarySaturation if question.result_class is SaturationResult else BoundaryResult
    return _concluded(stated, solve(stated.arrays, method=method), result_class)


@timed
def audit_cost(
    arcs: Any,
    values: Any,
    nodes: Any = None,
    *,
    boundary: Any = None,
    convex_cost: Any = None,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> CostAudit:
    """Prove by potentials that a whole flow is the cheapest, or find a negative cycle with the fewest arcs.

    `values` has the flow on each arc, in order or by row; the other arguments are those of `flow`. It takes n^2 calls
    of the function. See Murota, "Submodular flow problem with a nonseparable cost function", Theorems 3.1 and 3.2.

    >>> squares = MConvexFunction("ab", lambda supply: (supply[0] - 3) ** 2, (0, 0))
    >>> audit_cost([("a", "b")], [0], boundary=squares)
    CostAudit(cheapest=False, cycle=[(0, 1)], exchanges=[('b', 'a')], saving=5)
    """
    problem, table = build_problem(arcs, nodes, None, None, None, goals=["cost"])
    problem, boundary, arrays, goal = _stated(problem, boundary, convex_cost, True)
    (flow, sent), labels = read_flow(problem, table, values), problem.nodes.tolist()
    parts = [replace(part, start=sent[list(part.places)].tolist()) for part in arrays.parts]
    if wrong := sorted(set(np.flatnonzero(sent).tolist()).difference(*(part.places for part in parts))):
        raise InputError(f"the flow is not conserved at {listed([labels[node] for node in wrong])}")
    if parts and not allows(boundary, parts[0].start or ()):
        raise InputError("the supplies of the flow are not allowed by the boundary")
    found = improve(replace(arrays, parts=parts), flow)
    assert goal is not None
    saving = (found.given or found).cost(goal) - found.cost(goal)
    exchanges = [(labels[down], labels[up]) for down, up in found.exchanges]
    return CostAudit(found.status == "optimal", sorted(found.circuit), exchanges, saving, found)


def _stated(problem: FlowProblem, boundary: Any, convex_cost: Any = None, cycles: bool = False) -> _Posed:
    if not isinstance(boundary, BasePolyhedron | MConvexFunction | None):
        raise InputError(f"boundary is {boundary!r}; give a BasePolyhedron or an MConvexFunction")
    parts = []
    if boundary is not None:
        problem = _with_nodes(problem, boundary.ground)
        place = {label: node for node, label in enumerate(problem.nodes.tolist())}
        places = [place[label] for label in boundary.ground]
        parts = [part_of(boundary, places)]
    convex = None
    if cycles or convex_cost is not None or isinstance(boundary, MConvexFunction):
        if problem.fractional:
            raise InputError("an MConvexFunction, a convex_cost and method='cycles' need whole flows, not fractional")
        cost = problem.cost or Scaled(constant(0, problem.rows), 1)
        problem = replace(problem, cost=cost)
        slopes = [ratio(value, cost.denominator) for value in cost.values.tolist()]
        slopes += [0] * (len(problem.network.closed.tail) - problem.rows)
        convex = Convex("cost", slopes, curves(convex_cost, range(problem.rows), problem.bounds))
    goals: list[Goal] = [
        convex if convex and goal.name == "cost" else goal for goal in problem.steps if isinstance(goal, Fair | Cost)
    ]
    return _Posed(problem, boundary, BaseFlow(problem.network, parts, goals, problem.fractional), convex)


def _with_nodes(problem: FlowProblem, ground: tuple[Hashable, ...]) -> FlowProblem:
    """The problem with a node for each label that it lacks."""
    known = dict.fromkeys(problem.nodes.tolist())
    if not (new := [label for label in ground if label not in known]):
        return problem
    hint = suggestion(str(new[0]), [label for label in known if label not in ground])
    warn(f"the boundary names {listed(new)}, which no arc or node does, so the supply there must be 0{hint}")

    def longer(values: Array, filler: int = 0) -> Array:
        return np.concatenate([values, constant(filler, len(new))])

    size = problem.size
    return replace(
        problem,
        nodes=np.fromiter([*known, *new], object, len(known) + len(new)),
        supply=longer(problem.supply),
        base=longer(problem.base),
        load=Box.joined(problem.load, Box.repeated(None, None, len(new))),
        size=size._replace(values=longer(size.values, size.denominator)) if size and problem.fair != "arcs" else size,
    )


def _concluded(stated: _Posed, answer: Answer, result: type[_Result]) -> _Result:
    if answer.status == "optimal":
        return result(stated, answer)
    reasons = FlowReasons.of(problem := stated.with_supplies(answer))
    if answer.status == "infeasible":
        found = violation(problem.network, answer.violated)
        raise InfeasibleError(*reasons.infeasible(found, shortfall(problem.network, found)), answer)
    cycle = [(arc, sign) for arc, sign in answer.circuit if arc < problem.rows]
    goal = problem.steps[len(answer.proofs)]
    if answer.status == "runaway":
        raise answer.runaway(f"the goal {goal.name!r}", cycle)
    bare = f"The goal {goal.name!r} improves without end, by the supplies alone. Bound the boundary."
    raise UnboundedError(reasons.unbounded(goal, cycle) if cycle else bare, cycle, answer)
