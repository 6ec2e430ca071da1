"""Equal rows of whole numbers, found by hashing. Sorting them takes about five times as long."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from decmin.core.clock import checkpoint

_Rows: TypeAlias = NDArray[np.intp]

_MIXER = np.uint64(0x9E3779B97F4A7C15)  # odd, and 2^64 over the golden ratio


def representatives(*columns: NDArray[Any]) -> _Rows:
    """For each row, a row that equals it in all columns. Equal rows get the same one."""
    keys = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        numbers = np.fromiter(map(hash, column), np.int64) if column.dtype == object else column
        keys += numbers.astype(np.int64, copy=False).view(np.uint64)
        keys *= _MIXER
    found, rest = _match_rows(keys, columns)
    while len(rest):
        keys[rest] *= _MIXER
        matches, unmatched = _match_rows(keys[rest], [column[rest] for column in columns])
        found[rest] = rest[matches]
        rest = rest[unmatched]
    return found


def _match_rows(keys: NDArray[np.uint64], columns: Sequence[NDArray[Any]]) -> tuple[_Rows, _Rows]:
    """For each row, the one that wins its slot in a hash table; and the rows that differ from their winners."""
    checkpoint()
    bits = len(keys).bit_length()
    slots = (keys >> np.uint64(64 - bits)).view(np.int64)
    winner = np.empty(1 << bits, np.intp)
    winner[slots] = np.arange(len(keys))
    found = winner.take(slots)
    differs = np.zeros(len(keys), bool)
    for column in columns:
        differs |= column.take(found) != column
    return found, np.flatnonzero(differs)
