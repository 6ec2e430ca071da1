"""Exact measures of how even a load vector is. Each takes a sequence of numbers, or a mapping such as `loads`.

A dec-min element of a base polyhedron minimizes all of them at once (Frank and Murota, "Discrete Decreasing
Minimization, Part I", Theorems 3.5 and 6.5 and Corollary 6.4). Each takes O(n log n) time at most.
"""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from decmin.core.exact import Number, simplest
from decmin.errors import InputError
from decmin.tables.vectors import as_collection, as_number

Loads: TypeAlias = Iterable[Any] | Mapping[Any, Any]


def compare_dec(first: Loads, second: Loads) -> int:
    """Compare two vectors from their largest loads down. Lower is fairer.

    Parameters
    ----------
    first, second : sequence or mapping of numbers

    Returns
    -------
    int
        -1, 0 or 1, as `first` is below, level with or above `second`.

    Raises
    ------
    InputError
        If their lengths differ.

    Examples
    --------
    >>> compare_dec([2, 5, 5, 1, 4], [1, 5, 5, 5, 1])
    -1
    """
    return _compare(_ascending(first)[::-1], _ascending(second)[::-1])


def compare_inc(first: Loads, second: Loads) -> int:
    """Compare two vectors from their smallest loads up. Higher is fairer.

    Parameters
    ----------
    first, second : sequence or mapping of numbers

    Returns
    -------
    int
        -1, 0 or 1, as `first` is below, level with or above `second`.

    Raises
    ------
    InputError
        If their lengths differ.

    Examples
    --------
    >>> compare_inc([2, 0, 0, 0], [1, -1, 1, 1])
    1
    """
    return _compare(_ascending(first), _ascending(second))


def square_sum(loads: Loads) -> Number:
    """The sum of the squares.

    Parameters
    ----------
    loads : sequence or mapping of numbers

    Returns
    -------
    number

    Examples
    --------
    >>> square_sum([2, 3, 3, 1])
    23
    """
    return simplest(sum(load * load for load in _ascending(loads)))


def difference_sum(loads: Loads) -> Number:
    """The sum of `|x(s) - x(t)|` over all ordered pairs of elements.

    Parameters
    ----------
    loads : sequence or mapping of numbers

    Returns
    -------
    number

    Examples
    --------
    >>> difference_sum([1, 1, 4])
    12
    """
    ranked = _ascending(loads)
    return simplest(2 * sum((2 * place + 1 - len(ranked)) * load for place, load in enumerate(ranked)))


def largest_sum(loads: Loads, k: int) -> Number:
    """The sum of the `k` largest loads.

    Parameters
    ----------
    loads : sequence or mapping of numbers
    k : int

    Returns
    -------
    number

    Raises
    ------
    InputError
        Unless `k` is between 0 and the number of loads.

    Examples
    --------
    >>> largest_sum({"a": 2, "b": 7, "c": 4}, 2)
    11
    """
    ranked = _ascending(loads)
    if not 0 <= (k := as_number(k, "k", None, whole=True)) <= len(ranked):
        raise InputError(f"k is {k}; give a number from 0 to {len(ranked)}")
    return simplest(sum(ranked[len(ranked) - k :]))


def _ascending(loads: Loads) -> list[Number]:
    cells = loads.values() if isinstance(loads, Mapping) else as_collection(loads, "loads", "numbers")
    return sorted(as_number(cell, "a load", None, whole=False) for cell in cells)


def _compare(first: list[Number], second: list[Number]) -> int:
    if len(first) != len(second):
        raise InputError(f"vectors of {len(first)} and {len(second)} loads cannot be compared")
    return (first > second) - (first < second)
