"""A certificate, together with the matroids that it speaks of."""

from collections.abc import Hashable, Iterable
from typing import Any

from decmin.certify.envelope import header
from decmin.certify.fields import to_json
from decmin.certify.matroids import STATUS, check
from decmin.core.clock import checkpoint
from decmin.errors import CertificateError, InputError
from decmin.matroids.interface.matroid import NOT_A_MATROID, Matroid


class _Timed:
    """A matroid, as the checker sees it, that heeds the clock."""

    def __init__(self, matroid: Matroid) -> None:
        self.ground, self._matroid = matroid.ground, matroid

    def rank(self, subset: Iterable[Hashable]) -> int:
        checkpoint()
        return self._matroid.rank(subset)


class Proof:
    def __init__(self, kind: str, matroids: tuple[Matroid, ...], *, version: int = 1, **fields: Any) -> None:
        self._data = header(kind, STATUS[kind], version=version) | fields
        self._matroids = matroids

    @property
    def certificate(self) -> dict[str, Any]:
        return dict(to_json(self._data))

    def verify(self) -> bool:
        return check(self.certificate, self._matroids)

    def require_valid(self) -> None:
        """Refuse an answer that rests on a user's function, unless its proof holds."""
        try:
            check(self.certificate, [_Timed(matroid) for matroid in self._matroids])
        except CertificateError as error:
            raise InputError(NOT_A_MATROID) from error
