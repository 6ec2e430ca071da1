"""The claim that a JSON document makes. docs/certificates.md describes the format."""

from typing import Any

from decmin.certify.envelope import kind_of, require
from decmin.certify.fields import Fields
from decmin.certify.networks.claims import Claim
from decmin.certify.networks.evidence import (
    answer_to_json,
    read_circuit,
    read_solution,
    read_violation,
)
from decmin.certify.networks.problems import READERS, problem_from_json
from decmin.errors import CertificateError
from decmin.model.problem import Problem

STATUSES = ("optimal", "infeasible", "unbounded", "improvable")


def verified(document: Any) -> Claim:
    """The claim that a document makes, once it has been checked."""
    if (kind := kind_of(document)) not in READERS:
        raise CertificateError(f"the certificate is about another problem: its kind is {kind[:40]!r}")
    data = Fields(document, "certificate")
    problem = problem_from_json(kind, data.part("problem"))
    status, data.whole = data.choice("status", STATUSES), not problem.fractional
    readers = {"solution": read_solution, "rival": read_solution, "violation": read_violation, "circuit": read_circuit}
    evidence: dict[str, Any] = {
        name: read(data.part(name), problem) for name, read in readers.items() if data.has(name)
    }
    require(set(evidence) == _needed(problem, status, "violation" in evidence), "the evidence does not fit the status")
    claim = Claim(problem, status, **evidence)
    claim.verify()
    answer = answer_to_json(problem, evidence["solution"].flow) if status == "optimal" else None
    require(document.get("answer") == answer, "the stated profile or totals are not those of the solution")
    return claim


def _needed(problem: Problem, status: str, violated: bool) -> set[str]:
    """A certificate holds just these parts, so that none goes unchecked."""
    if status in ("unbounded", "improvable"):
        return {"solution", "circuit"}
    if status == "infeasible" and violated:
        return {"violation"}
    return {"solution"} if problem.rival is None else {"solution", "rival"}
