"""The check of certificates about connectivity. docs/connectivity.md describes their format."""

from collections.abc import Mapping
from typing import Any

from decmin.certify.connectivity_claims import Evidence, read_evidence, read_problem
from decmin.certify.connectivity_digraphs import Augmentation, NodeAugmentation, Packing, read_claim
from decmin.certify.envelope import FORMAT, VERSION
from decmin.certify.fields import Fields
from decmin.errors import CertificateError
from decmin.model.connected import ConnectedProblem

KINDS = (ConnectedProblem.kind, Packing.kind, Augmentation.kind, NodeAugmentation.kind)


def check(document: Mapping[str, Any]) -> bool:
    """Return True if a certificate of one of the `KINDS` proves its status, and raise `CertificateError` if not."""
    data = _opened(document)
    if (kind := data.choice("kind", KINDS)) == ConnectedProblem.kind:
        verified(document)
    else:
        read_claim(kind, data)
    return True


def verified(document: Mapping[str, Any]) -> Evidence:
    """The claim that a certificate makes about an orientation, once it has been checked."""
    data = _opened(document)
    if data.get("kind") != ConnectedProblem.kind:
        raise CertificateError("the certificate is about another problem: it is not about a connected orientation")
    return read_evidence(read_problem(data.part("problem")), data)


def _opened(document: Any) -> Fields:
    data = Fields(document, "certificate")
    if data.get("format") != FORMAT or data.number("version") != VERSION:
        raise CertificateError(f"this is not a decmin certificate of version {VERSION}")
    return data
