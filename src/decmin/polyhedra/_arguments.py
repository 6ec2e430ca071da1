"""A user's labelled vectors and sets, as positions and exact numbers."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from decmin._exact import Number
from decmin.errors import InputError
from decmin.polyhedra._functions import position
from decmin.polyhedra._rings import Subset
from decmin.polyhedra.oracle import Value
from decmin.tables.numbers import parse_number

Numbers: TypeAlias = Mapping[Any, Any] | Sequence[Any] | Number | float
"""A mapping from elements, a sequence in the order of the ground set, or one number for all."""


def vector(index: dict[Hashable, int], given: Any, name: str, default: Value, *, whole: bool = False) -> list[Value]:
    """One exact number for each element. Missing ones take `default`, which is also the only infinity allowed."""
    cells: list[Any] = [None] * len(index)
    if hasattr(given, "items"):
        for label, cell in given.items():
            cells[position(index, label, name)] = cell
    elif isinstance(given, list | tuple | range) or (isinstance(given, np.ndarray) and given.ndim == 1):
        if len(given) != len(index):
            raise InputError(f"{name} has {len(given)} entries, and the ground set has {len(index)}")
        cells = list(given)
    else:
        cells = [given] * len(index)
    return [number(cell, f"{name} of {label!r}", default, whole) for label, cell in zip(index, cells, strict=True)]


def number(cell: Any, name: str, default: Value, whole: bool) -> Value:
    try:
        value = default if cell is None else parse_number(cell)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    if value is None:
        raise InputError(f"{name} is {'missing' if cell is None else 'not a number'}")
    if value in (math.inf, -math.inf) and value == default:
        return value
    if isinstance(value, float) or (whole and value.denominator != 1):
        raise InputError(f"{name} is {cell}; give a finite{' whole' if whole else ''} number")
    return value


def sizes(index: dict[Hashable, int], given: Any) -> list[Number]:
    values = vector(index, given, "size", 1)
    for label, value in zip(index, values, strict=True):
        if value <= 0:
            raise InputError(f"size of {label!r} is {value}; a size must be positive")
    return values


def subset(index: dict[Hashable, int], labels: Iterable[Hashable], name: str) -> Subset:
    if not isinstance(labels, Iterable):
        raise InputError(f"{name} is {labels!r}; give a collection of elements")
    return frozenset(position(index, label, name) for label in labels)
