"""Names for what users pass in, so that an editor can help and a type checker can catch a slip."""

from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import numpy as np

from decmin.core.exact import Array


class Frame(Protocol):
    """A pandas, Polars or Arrow table."""

    @property
    def columns(self) -> Any: ...


class SparseMatrix(Protocol):
    """A SciPy sparse matrix or array."""

    def tocoo(self) -> Any: ...


class Graph(Protocol):
    """A NetworkX graph."""

    def is_directed(self) -> bool: ...


Row: TypeAlias = Mapping[Any, Any] | tuple[Any, ...] | list[Any] | Array

TableLike: TypeAlias = Mapping[Any, Any] | Frame | Iterable[Row] | Array | SparseMatrix | Graph
"""A dict of columns, a frame, or rows as dicts or tuples; where it makes sense, an array, a sparse matrix or a graph.

A path is not a table: read the file first.
"""

SideTable: TypeAlias = TableLike | list[Any] | tuple[Any, ...] | Set[Any] | range
"""A table about agents, tasks or nodes, or just their labels."""

NumberLike: TypeAlias = int | float | Fraction | Decimal | np.number[Any] | str
"""A number, or its decimal or fraction as text, which is read exactly."""
