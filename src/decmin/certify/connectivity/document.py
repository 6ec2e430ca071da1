"""The check of certificates about connectivity. docs/connectivity.md describes their format."""

from collections.abc import Mapping
from typing import Any

from decmin.certify.connectivity.claims import Evidence, read_evidence, read_problem
from decmin.certify.connectivity.digraphs import read_claim
from decmin.certify.connectivity.problem import ConnectedProblem
from decmin.certify.envelope import kind_of
from decmin.certify.fields import Fields
from decmin.errors import CertificateError


def check(document: Mapping[str, Any]) -> bool:
    """Return True if a certificate about connectivity proves its status, and raise `CertificateError` if not."""
    if (kind := kind_of(document)) == ConnectedProblem.kind:
        verified(document)
    else:
        read_claim(kind, Fields(document, "certificate"))
    return True


def verified(document: Mapping[str, Any]) -> Evidence:
    """The claim that a certificate makes about an orientation, once it has been checked."""
    if (kind := kind_of(document)) != ConnectedProblem.kind:
        raise CertificateError(f"the certificate is about another problem: its kind is {kind[:40]!r}")
    data = Fields(document, "certificate")
    return read_evidence(read_problem(data.part("problem")), data)
