"""From a problem that is a flow to its result, or to the error that says why there is none."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from decmin.certify.networks.claims import Claim, shortfall
from decmin.certify.networks.document import verified
from decmin.certify.networks.problems import require_same_problem
from decmin.errors import CertificateError, InfeasibleError, UnboundedError
from decmin.model.problem import Problem
from decmin.network.solve import solve
from decmin.problems.question import Question
from decmin.problems.reasons import Reasons
from decmin.problems.result import NetworkResult


def answer_by_network(question: Question) -> NetworkResult:
    problem = question.reasons.problem
    claim = solve(problem) if question.certificate is None else _claim_about(problem, question.certificate)
    raise_unless_optimal(claim, question.reasons)
    return question.result_class(claim, question.reasons)


def _claim_about(problem: Problem, certificate: Mapping[str, Any]) -> Claim:
    """The certificate's claim, once it is checked to hold for this very problem."""
    claim = verified(certificate)
    if claim.problem.kind != problem.kind or claim.status == "improvable":
        raise CertificateError(f"the certificate is about another problem: it is not an answer of {problem.kind}")
    require_same_problem(claim.problem, problem)
    return replace(claim, problem=problem)  # for the labels, which JSON does not keep


def raise_unless_optimal(claim: Claim, reasons: Reasons) -> None:
    if claim.status == "infeasible" and claim.violation is not None:
        message, witness = reasons.infeasible(claim.violation, shortfall(claim.problem.network, claim.violation))
        raise InfeasibleError(message, witness, claim)
    if claim.status == "infeasible":
        message, witness = reasons.irreconcilable(claim)
        raise InfeasibleError(message, witness, claim)
    if claim.status == "unbounded":
        assert claim.solution is not None
        goal, cycle = claim.problem.steps[len(claim.solution.proofs)], circuit_rows(claim)
        raise UnboundedError(reasons.unbounded(goal, cycle), cycle, claim)


def circuit_rows(claim: Claim) -> list[tuple[int, int]]:
    """The claim's circuit as `(row, 1 or -1)`."""
    assert claim.circuit is not None
    steps = zip(claim.circuit.arcs.tolist(), claim.circuit.signs.tolist(), strict=True)
    return [(arc, sign) for arc, sign in steps if arc < claim.problem.rows]
