"""A certificate, together with the matroids that it speaks of."""

from copy import deepcopy
from typing import Any

from decmin._control import Control
from decmin._exact import Number
from decmin.certify.matroids import check
from decmin.errors import CertificateError, InputError
from decmin.matroids.matroid import NOT_A_MATROID, Matroid


class Proof:
    def __init__(self, kind: str, matroids: tuple[Matroid, ...], **fields: Any) -> None:
        self._data = {"format": "decmin-certificate", "version": 1, "kind": kind, **fields}
        self._matroids = matroids

    @property
    def certificate(self) -> dict[str, Any]:
        return deepcopy(self._data)

    def verify(self) -> bool:
        return check(self._data, self._matroids)

    def vet(self, control: Control) -> None:
        """Refuse an answer that rests on a user's function, unless its proof holds."""
        try:
            check(self._data, self._matroids, poll=control.check)
        except CertificateError as error:
            raise InputError(NOT_A_MATROID) from error


def plain(value: Number) -> int | str:
    """An exact number as JSON data."""
    return int(value) if value.denominator == 1 else str(value)
