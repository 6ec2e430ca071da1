"""Certificates and their checks. Nothing here imports a solver."""

from collections.abc import Mapping
from typing import Any

from decmin.certify.document import verified

__all__ = ["verify"]


def verify(certificate: Mapping[str, Any]) -> bool:
    """Check a certificate in exact arithmetic, without solving anything.

    Returns True if it proves its status for the problem that it holds. Raises `CertificateError` if it does not,
    and `InputError` if it is no certificate of a kind and version that can be checked here.

    >>> import decmin
    >>> decmin.verify(decmin.orient([("a", "b"), ("b", "c")]).certificate)
    True
    """
    verified(certificate)
    return True
