"""The errors and the warning that decmin raises. All of them pickle.

Tracebacks show the name of this module, so it stays at the top of the package.
"""

from collections.abc import Sequence
from typing import Any


class DecminError(Exception):
    """The base of every error that decmin raises on purpose."""


class InputError(DecminError, ValueError):
    """The input is malformed. `file`, `row` and `column` say where, as far as that is known.

    `row` is a line number, from 1, when there is a `file`, and otherwise a position in the table, from 0.
    """

    def __init__(
        self,
        cause: str,
        *,
        file: str | None = None,
        row: int | None = None,
        column: str | None = None,
        table: str | None = None,
    ) -> None:
        place = [
            file or table,
            None if row is None else f"{'line' if file else 'row'} {row}",
            None if column is None else f"column {column!r}",
        ]
        where = ", ".join(part for part in place if part)
        super().__init__(f"{where}: {cause}" if where else cause)
        self.cause, self.file, self.row, self.column = cause, file, row, column


class InputWarning(UserWarning):
    """The input was read, but may not say what its author meant."""


class CertificateError(DecminError):
    """A certificate does not prove its claim."""


class _ProvedError(DecminError):
    """A negative answer. Its `proof` is any picklable object with a `certificate` and a `verify()`."""

    def __init__(self, message: str, proof: Any) -> None:
        super().__init__(message)
        self._proof = proof

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The proof as plain JSON data."""
        return None if self._proof is None else dict(self._proof.certificate)

    def verify(self) -> bool:
        """Check the proof independently of the solver: return True, or raise `CertificateError`."""
        if self._proof is None:
            raise CertificateError("this answer comes without a proof")
        return bool(self._proof.verify())


class InfeasibleError(_ProvedError):
    """No answer obeys the rules. `witness` is a set that asks for more than it can get."""

    def __init__(self, message: str, witness: Any = None, proof: Any = None) -> None:
        super().__init__(message, proof)
        self.witness = witness


class UnboundedError(_ProvedError):
    """Every answer can be improved. `cycle` lists `(row, +1 or -1)`: a change that may be repeated without end."""

    def __init__(self, message: str, cycle: Sequence[Any] = (), proof: Any = None) -> None:
        super().__init__(message, proof)
        self.cycle = list(cycle)


class TimeLimitError(DecminError):
    """The time limit passed before the answer was proved optimal."""
