"""The columns of a matrix, in exact arithmetic."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Self

import numpy as np

from decmin.core.clock import checkpoint
from decmin.core.exact import Array, Number, exact_array
from decmin.core.words import shown
from decmin.errors import InputError
from decmin.matroids.interface.independent import IndependentSet, Memo
from decmin.matroids.interface.matroid import Matroid
from decmin.tables.numbers import parse_number, scalar, scaled
from decmin.tables.types import TableLike

_LARGEST_MODULUS = 2**40  # so that trial division settles whether it is prime at once


class LinearMatroid(Matroid):
    """The sets of linearly independent vectors, over the rationals or the integers modulo a prime.

    Parameters
    ----------
    vectors : mapping or matrix
        Maps each element to its vector, or is a matrix, dense or sparse, whose column numbers are the elements.
        Entries are integers, Fractions or decimals.
    modulus : int, optional
        A prime below 2**40. Without it, the vectors are rational.

    Raises
    ------
    InputError
        If the vectors differ in length, or an entry is a float such as `1 / 3`: rounding it would alter ranks.

    Examples
    --------
    >>> matrix = [[1, 1, 0], [1, 0, 1], [0, 1, 1]]
    >>> LinearMatroid(matrix).rank([0, 1, 2]), LinearMatroid(matrix, modulus=2).rank([0, 1, 2])
    (3, 2)
    """

    def __init__(self, vectors: TableLike, *, modulus: int | None = None) -> None:
        self._modulus = None if modulus is None else _prime(modulus)
        cells = _read_vectors(vectors)
        if len(lengths := set(map(len, cells.values()))) > 1:
            raise InputError(f"the vectors differ in length: {min(lengths)} and {max(lengths)}")
        self.ground = tuple(cells)
        self._vectors = {element: self._whole(element, vector) for element, vector in cells.items()}

    def rank(self, subset: Iterable[Hashable]) -> int:
        vectors = {element: self._vectors[element] for element in self._members(subset)}
        return len(_Tableau(vectors, self._modulus).extend(vectors))

    def _independent_set(self) -> IndependentSet:
        return _Tableau(self._vectors, self._modulus)

    def _whole(self, element: Hashable, cells: list[Any]) -> list[int]:
        """The vector, scaled to whole numbers."""
        try:
            vector = scaled(exact_array(map(_entry, cells)))
        except ValueError as error:
            raise InputError(f"the vector of {shown(element)}: {error}") from None
        if self._modulus and vector.denominator % self._modulus == 0:
            raise InputError(f"the vector of {shown(element)} divides by the modulus")
        return [value % self._modulus if self._modulus else value for value in vector.values.tolist()]


class _Tableau(IndependentSet):
    """All vectors in a basis that includes the members, by the fraction-free elimination of Bareiss."""

    def __init__(self, vectors: Mapping[Hashable, list[int]], modulus: int | None) -> None:
        super().__init__()
        self._column = {element: column for column, element in enumerate(vectors)}
        self._rows: Array = np.array(list(vectors.values()), object).T
        self._free = np.ones(len(self._rows), bool)
        self._owner: list[Hashable] = [None] * len(self._rows)
        self._modulus, self._divisor = modulus, 1

    def accepts(self, element: Hashable) -> bool:
        return bool(self._free[self._support(element)].any())

    def circuit(self, element: Hashable, memo: Memo) -> Iterable[Hashable]:
        return [self._owner[row] for row in self._support(element).tolist()]

    def add(self, element: Hashable) -> None:
        super().add(element)
        self._pivot(element, next(row for row in self._support(element).tolist() if self._free[row]))

    def swap(self, element: Hashable, member: Hashable) -> None:
        super().swap(element, member)
        self._pivot(element, self._support(member).item())

    def copy(self) -> Self:
        twin = super().copy()
        twin._rows = self._rows.copy()
        twin._free = self._free.copy()
        twin._owner = list(self._owner)
        return twin

    def _support(self, element: Hashable) -> Array:
        return np.flatnonzero(self._rows[:, self._column[element]])

    def _pivot(self, element: Hashable, row: int) -> None:
        factors = self._rows[:, self._column[element]].tolist()
        pivot = factors[row]
        rescales = not self._modulus and pivot != self._divisor  # then even a row with a factor of 0 changes
        for other, factor in enumerate(factors):
            checkpoint()
            if other != row and (factor or rescales):
                combined = self._rows[other] * pivot - self._rows[row] * factor
                self._rows[other] = combined % self._modulus if self._modulus else combined // self._divisor
        self._owner[row] = element
        self._free[row] = False
        self._divisor = pivot


def _read_vectors(vectors: Any) -> dict[Hashable, list[Any]]:
    try:
        if isinstance(vectors, Mapping):
            return {element: list(vector) for element, vector in vectors.items()}
        matrix = vectors.toarray() if hasattr(vectors, "toarray") else vectors
        columns = np.asarray(matrix).T if len(getattr(matrix, "shape", ())) == 2 else zip(*matrix, strict=True)
        return dict(enumerate(map(list, columns)))
    except (TypeError, ValueError):
        raise InputError("give a matrix with rows of one length, or a mapping from elements to vectors") from None


def _entry(cell: Any) -> Number:
    value = parse_number(cell)
    if value is None or isinstance(value, float):
        raise ValueError(f"{shown(cell)} is not a finite number")
    if isinstance(cell, float | np.floating):
        if float(cell).is_integer():
            return int(cell)
        if type(cell)(value) != cell:
            raise ValueError(f"{cell} is not a short decimal; give it exactly, as a Fraction")
    return value


def _prime(modulus: int) -> int:
    value = int(scalar(modulus, "modulus", least=2))
    if value > _LARGEST_MODULUS or any(value % divisor == 0 for divisor in range(2, math.isqrt(value) + 1)):
        raise InputError(f"modulus: {value} is not a prime below 2**40")
    return value
