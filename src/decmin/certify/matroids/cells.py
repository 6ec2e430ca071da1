"""The numbers and lists of a matroid certificate."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from decmin.certify.envelope import require
from decmin.certify.fields import number_from_json, read_subset, whole_from_json
from decmin.core.exact import Number


def require_cost(certificate: Mapping[str, Any], paid: Number) -> None:
    denominator = whole_from_json(certificate["problem"]["denominator"])
    require(denominator > 0 and read_exact(certificate["cost"]) == Fraction(paid, denominator), "the cost is misstated")


def read_whole(cells: Any, length: int, *, below: int | None = None) -> list[int]:
    require(isinstance(cells, list) and len(cells) == length, "a list of numbers is malformed")
    values = [whole_from_json(cell) for cell in cells]
    require(below is None or all(0 <= value < below for value in values), "an index is out of range")
    return values


def read_distinct(cells: Any, below: int) -> set[int]:
    return set(read_whole(cells, len(read_subset(cells, below))))


def read_exact(cell: Any) -> Fraction:
    return Fraction(number_from_json(cell))


def read_numbers(cells: Any, length: int) -> list[Number]:
    require(isinstance(cells, list) and len(cells) == length, "a list of numbers is malformed")
    return list(map(number_from_json, cells))
