"""Certificates and their checks. Nothing here imports a solver."""

from collections.abc import Mapping
from typing import Any

from decmin.certify.envelope import kind_of
from decmin.errors import InputError

__all__ = ["verify"]


def verify(certificate: Mapping[str, Any]) -> bool:
    """Check a certificate in exact arithmetic, without solving anything.

    Returns True if it proves its status for the problem that it holds, and raises `CertificateError` if it does not.
    To check that the problem is yours too, pass it to `assign`, `orient` or `flow` as `certificate=`.

    Raises `InputError` if it is no certificate of a known kind and version, or is about a function or a matroid.
    No file can hold those, so such a certificate is checked by the `verify()` of its result.

    >>> import decmin
    >>> decmin.verify(decmin.orient([("a", "b"), ("b", "c")]).certificate)
    True
    """
    # Each solver loads this package for its own checker, and should not wait for the others.
    from decmin.certify import baseflows, connectivity, document, matroids, polyhedra, problems

    kind = kind_of(certificate)
    if kind in problems.KINDS:
        document.verified(certificate)
        return True
    if kind in connectivity.KINDS:
        return connectivity.check(certificate)
    if kind in matroids.KINDS and matroids.stands_alone(certificate):
        return matroids.check(certificate)
    if kind in (*matroids.KINDS, *polyhedra.KINDS, *baseflows.KINDS):
        raise InputError(
            f"this certificate of the kind {kind!r} is about a {'matroid' if kind in matroids.KINDS else 'function'}"
            " that it does not hold, so only the verify() of its result, or of its error, can check it"
        )
    raise InputError(f"the certificate is of the unknown kind {kind[:40]!r}")
