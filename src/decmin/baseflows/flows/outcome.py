"""From a question about a flow with functions to its result, or to the error that says why there is none."""

from typing import get_args

from decmin.baseflows.engine.answer import Answer, runaway_error
from decmin.baseflows.engine.solver import Method, solve
from decmin.baseflows.flows.problem import add_functions
from decmin.baseflows.flows.result import BoundaryResult, BoundarySaturation
from decmin.certify.baseflows.claims import as_violation
from decmin.certify.networks.claims import shortfall
from decmin.errors import DecminError, InfeasibleError, InputError, UnboundedError
from decmin.model.flow import FlowProblem
from decmin.problems.flow.reasons import FlowReasons
from decmin.problems.flow.result import SaturationResult
from decmin.problems.question import Question
from decmin.tables.options import choice


def answer_with_boundary(question: Question) -> BoundaryResult:
    """`flow` or `fewest_saturated`, where it has a boundary, convex costs or a method."""
    given, functions = question.reasons.problem, question.boundary
    assert isinstance(given, FlowProblem) and functions is not None
    if question.certificate is not None:
        raise InputError("a certificate about a boundary or a convex cost is checked by its result's verify()")
    by_cycles = choice(functions.method, "method", get_args(Method)) == "cycles"
    problem = add_functions(given, functions.boundary, functions.convex_cost, by_cycles=by_cycles)
    answer = solve(problem.arrays, method="cycles" if by_cycles else "auto")
    if answer.status != "optimal":
        raise _as_error(problem.with_supplies(answer.supplies), answer)
    result_class = BoundarySaturation if question.result_class is SaturationResult else BoundaryResult
    return result_class(problem, answer)


def _as_error(problem: FlowProblem, answer: Answer) -> DecminError:
    reasons = FlowReasons.of(problem)
    if answer.status == "infeasible":
        violation = as_violation(problem.network, answer.violated)
        message, witness = reasons.infeasible(violation, shortfall(problem.network, violation))
        return InfeasibleError(message, witness, answer)
    cycle = [(arc, sign) for arc, sign in answer.circuit if arc < problem.rows]
    goal = problem.steps[len(answer.proofs)]
    if answer.status == "runaway":
        return runaway_error(f"the goal {goal.name!r}", cycle)
    if cycle:
        return UnboundedError(reasons.unbounded(goal, cycle), cycle, answer)
    message = f"The goal {goal.name!r} improves without end, by the supplies alone. Bound the boundary."
    return UnboundedError(message, cycle, answer)
