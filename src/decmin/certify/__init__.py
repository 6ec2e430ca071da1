"""Certificates and their checks. Nothing here imports a solver."""

from collections.abc import Mapping
from typing import Any

from decmin.certify.envelope import kind_of
from decmin.certify.kinds import check_kind

__all__ = ["verify"]


def verify(certificate: Mapping[str, Any]) -> bool:
    """Check a certificate in exact arithmetic, without solving anything.

    To check that the problem is yours too, pass it to `assign`, `orient` or `flow` as `certificate=`.

    Parameters
    ----------
    certificate : dict
        The `certificate` of a result or an error, or what `decmin.io.read_certificate` returns.

    Returns
    -------
    bool
        True: it proves its status for the problem that it holds.

    Raises
    ------
    CertificateError
        If it does not.
    InputError
        If it is no certificate of a known kind and version, or is about a function or a matroid. No file can hold
        those, so such a certificate is checked by the `verify()` of its result.

    Examples
    --------
    >>> import decmin
    >>> decmin.verify(decmin.orient([("a", "b"), ("b", "c")]).certificate)
    True
    """
    check_kind(kind_of(certificate), certificate)
    return True
