"""Exact arithmetic on NumPy arrays.

An exact array is int64 while its numbers are small, and otherwise holds Python ints and Fractions. The functions
here switch to Python numbers before anything could overflow.
"""

import math
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Number: TypeAlias = int | Fraction
Array: TypeAlias = NDArray[Any]

SMALL = 2**61  # int64 arrays stay within this magnitude, so that a sum of three entries cannot overflow


def simplest(value: Number) -> Number:
    """An int if the value is whole."""
    return int(value) if value.denominator == 1 else value


def ratio(numerator: Number, denominator: Number) -> Number:
    return numerator if denominator == 1 else simplest(Fraction(numerator, denominator))


def exact_array(values: Iterable[Number]) -> Array:
    items = [simplest(value) for value in values]
    small = all(type(item) is int and -SMALL <= item <= SMALL for item in items)
    return np.array(items, np.int64 if small else object)


def constant(value: Number, length: int) -> Array:
    """A read-only array of one repeated value that takes no memory."""
    one = exact_array([value])
    repeated = np.ndarray((length,), one.dtype, one, strides=(0,)) if one.dtype != object else None
    if repeated is None:
        return np.broadcast_to(one, (length,))
    repeated.flags.writeable = False
    return repeated


def is_constant(values: Array) -> bool:
    """Whether this is a non-empty array made by `constant`."""
    return len(values) > 0 and values.strides == (0,)


def magnitude(values: Array) -> int:
    """The least whole number that no entry exceeds in absolute value."""
    if not len(values):
        return 0
    if is_constant(values):
        values = values[:1]
    low, high = values.min(), values.max()
    return math.ceil(max(-low, high)) if values.dtype == object else max(-int(low), int(high))


def compact(values: Array) -> Array:
    """The same numbers as int64 if they all are small and whole, and as Python numbers otherwise."""
    if values.dtype == object:
        return exact_array(values.tolist())
    return values.astype(np.int64 if magnitude(values) <= SMALL else object, copy=False)


def wide(values: Array) -> Array:
    """The same numbers as Python numbers."""
    return values.astype(object, copy=False)


def total(values: Array) -> Number:
    if is_constant(values):
        return simplest(values[:1].tolist()[0] * len(values))
    if values.dtype != object and magnitude(values) * len(values) <= SMALL:
        return int(values.sum(dtype=np.int64))
    return simplest(sum(values.tolist()))


def product(left: Array, right: Array | Number) -> Array:
    factor = right if isinstance(right, np.ndarray) else exact_array([right])
    if object in (left.dtype, factor.dtype) or magnitude(left) * magnitude(factor) > SMALL:
        return np.multiply(wide(left), wide(factor))  # type: ignore[no-any-return]
    return np.multiply(left, factor, dtype=np.int64)  # type: ignore[no-any-return]


def dot(left: Array, right: Array) -> Number:
    used = np.flatnonzero(right)
    return total(product(left[used], right[used]))


def sums(groups: Array, values: Array, count: int) -> Array:
    """The total of the values in each of `count` groups."""
    if is_constant(values):
        return product(np.bincount(groups, minlength=count), values[:1]) if values[0] else np.zeros(count, np.int64)
    small = values.dtype != object and magnitude(values) * len(values) <= SMALL
    result = np.zeros(count, np.int64 if small else object)
    np.add.at(result, groups, values.astype(result.dtype, copy=False))
    return result if small or values.dtype == object else compact(result)


def quotients(numerators: Array, denominator: int) -> Array:
    """Each entry divided by one positive whole number."""
    if denominator == 1:
        return numerators
    if denominator > SMALL:
        numerators = wide(numerators)
    result = numerators // denominator
    if len(broken := np.flatnonzero(numerators % denominator)):
        result = wide(result)
        result[broken] = [Fraction(value, denominator) for value in numerators[broken].tolist()]
    return result


def common_denominator(*arrays: Array) -> int:
    return math.lcm(*{value.denominator for values in arrays if values.dtype == object for value in values.tolist()})


def profile(loads: Array, sizes: Array | None = None) -> list[tuple[Number, int]]:
    """`[(value, count), ...]` of `load / size`, largest first."""
    counts: Counter[Number] = Counter()
    if sizes is not None:
        for (load, size), count in Counter(zip(loads.tolist(), sizes.tolist(), strict=True)).items():
            counts[ratio(load, size)] += count
    elif loads.dtype == object:
        counts.update(map(simplest, loads.tolist()))
    elif len(loads) and loads.min() >= 0 and loads.max() <= len(loads):
        tally = np.bincount(loads)
        counts.update(dict(zip(np.flatnonzero(tally).tolist(), tally[tally > 0].tolist(), strict=True)))
    else:
        counts.update(loads.tolist())
    return sorted(counts.items(), reverse=True)
