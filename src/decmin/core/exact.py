"""Exact arithmetic on NumPy arrays.

An exact array is int64 while its numbers are small, and otherwise holds Python ints and Fractions. The functions
here switch to Python numbers before anything could overflow.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from decmin.core.clock import checkpoint, stoppable
from decmin.core.repeats import representatives

Number: TypeAlias = int | Fraction
Array: TypeAlias = NDArray[Any]

SMALL = 2**61  # int64 arrays stay within this magnitude, so that a sum of three entries cannot overflow


class Scaled(NamedTuple):
    """The numbers `values / denominator`, where `values` are whole."""

    values: Array
    denominator: int


class Bounds(NamedTuple):
    """One side's bounds for many rows. Where `absent` is true there is no bound, and `values` means nothing."""

    values: Array
    absent: Array

    @staticmethod
    def finite(values: Array) -> "Bounds":
        return Bounds(values, all_or_none(False, len(values)))

    @staticmethod
    def repeated(value: Number | None, length: int) -> "Bounds":
        return Bounds(constant(value or 0, length), all_or_none(value is None, length))

    @staticmethod
    def joined(*parts: "Bounds") -> "Bounds":
        return Bounds(np.concatenate([part.values for part in parts]), np.concatenate([part.absent for part in parts]))

    def at(self, rows: Array | slice) -> "Bounds":
        return Bounds(self.values[rows], self.absent[rows])

    def any_absent(self) -> bool:
        return bool(self.absent[0] if is_constant(self.absent) else self.absent.any())

    def mapped(self, sign: int, offset: Array | None = None) -> "Bounds":
        """The bounds times 1 or -1, plus an offset."""
        return Bounds(affine(self.values, sign, offset), self.absent)

    def filled(self, value: Number) -> Array:
        """The bounds, with `value` where there is none."""
        if not self.any_absent():
            return self.values
        if is_constant(self.absent):
            return constant(value, len(self.absent))
        return np.where(self.absent, exact_array([value]), self.values)


def simplest(value: Number) -> Number:
    """An int if the value is whole."""
    return int(value) if value.denominator == 1 else value


def ratio(numerator: Number, denominator: Number) -> Number:
    return numerator if denominator == 1 else simplest(Fraction(numerator, denominator))


def object_array(items: Collection[Any]) -> Array:
    """A flat array of the items as they are, even if they are tuples."""
    return np.fromiter(items, object, len(items))


def exact_array(values: Iterable[Number]) -> Array:
    items = [simplest(value) for value in stoppable(values)]
    small = all(type(item) is int and -SMALL <= item <= SMALL for item in items)
    return np.array(items, np.int64 if small else object)


@lru_cache(maxsize=256)
def constant(value: Number, length: int) -> Array:
    """A read-only array of one repeated value that takes no memory."""
    return repeated(exact_array([value]), length)


@lru_cache(maxsize=64)
def all_or_none(flag: bool, length: int) -> Array:
    """The same for a mask."""
    return repeated(np.array([flag]), length)


def repeated(one: Array, length: int) -> Array:
    if one.dtype == object:
        return np.broadcast_to(one, (length,))
    one.flags.writeable = False
    return np.ndarray((length,), one.dtype, one, strides=(0,))  # several times as fast as broadcast_to


def is_constant(values: Array) -> bool:
    """Whether this is a non-empty array made by `constant`."""
    return len(values) > 0 and values.strides == (0,)


def all_equal(values: Array) -> bool:
    return is_constant(values) or bool((values == values[:1]).all())


def is_zero(values: Array) -> bool:
    """Whether this was made by `constant` from 0. Other arrays are not searched."""
    return is_constant(values) and not values[0]


def _tally_objects(values: Array) -> list[tuple[Number, int]]:
    """Each distinct object with its count. The entries of a fractional answer share a few objects."""
    addresses = np.frombuffer(values.tobytes(), np.intp)
    counts = np.bincount(representatives(addresses))
    rows = np.flatnonzero(counts)
    return list(zip(values[rows].tolist(), counts[rows].tolist(), strict=True))


def magnitude(values: Array) -> int:
    """The least whole number that no entry exceeds in absolute value."""
    if not len(values):
        return 0
    if is_constant(values):
        return math.ceil(abs(values.item(0)))  # type: ignore[no-any-return]
    if values.dtype == object:  # Fractions are slow to compare
        return max(-(-abs(value.numerator) // value.denominator) for value, _ in stoppable(_tally_objects(values)))
    if len(values) < 1000:  # min and max take several times as long to start
        low, high = values[values.argmin()], values[values.argmax()]
    else:
        low, high = values.min(), values.max()
    return max(-int(low), int(high))


def compact(values: Array) -> Array:
    """The same numbers as int64 if they all are small and whole, and as Python numbers otherwise."""
    if values.dtype == object:
        return exact_array(values.tolist())
    return values.astype(np.int64 if magnitude(values) <= SMALL else object, copy=False)


def as_python_numbers(values: Array) -> Array:
    """The same numbers as Python numbers."""
    checkpoint()  # what is done to those next is slow
    return values.astype(object, copy=False)


def total(values: Array) -> Number:
    if is_constant(values):
        return simplest(values.item(0) * len(values))
    if values.dtype != object and magnitude(values) * len(values) <= SMALL:
        return int(values.sum(dtype=np.int64))
    return simplest(sum(stoppable(values.tolist())))


def add(left: Array, right: Array) -> Array:
    if is_zero(right):
        return left
    if is_constant(left) and is_constant(right):
        return constant(total(left[:1]) + total(right[:1]), len(left))
    result: Array = left + right
    return as_python_numbers(result) if result.dtype == object else compact(result)


def negated(values: Array) -> Array:
    return constant(-total(values[:1]), len(values)) if is_constant(values) else -values


def subtract(left: Array, right: Array) -> Array:
    if left is right:
        return constant(0, len(left))
    if is_constant(right):
        return add(left, negated(right))
    result: Array = left - right
    return as_python_numbers(result) if result.dtype == object else compact(result)


def affine(values: Array, sign: int, offset: Array | None = None) -> Array:
    signed = values if sign > 0 else negated(values)
    return signed if offset is None else add(signed, offset)


def replaced(values: Array, rows: Array, new: Array) -> Array:
    """A copy with `new` in the given rows."""
    result = values.astype(object if object in (values.dtype, new.dtype) else values.dtype)
    result[rows] = new
    return result


def signs(values: Array) -> Array:
    return (values > 0).view(np.int8) - (values < 0).view(np.int8)


def product(left: Array, right: Array | Number) -> Array:
    factor = right if isinstance(right, np.ndarray) else exact_array([right])
    if object in (left.dtype, factor.dtype) or magnitude(left) * magnitude(factor) > SMALL:
        return np.multiply(as_python_numbers(left), as_python_numbers(factor))
    return np.multiply(left, factor, dtype=np.int64)


def dot(left: Array, right: Array) -> Number:
    used = np.flatnonzero(right)
    return total(product(left[used], right[used]))


def sums(groups: Array, values: Array, count: int) -> Array:
    """The total of the values in each of `count` groups."""
    if is_zero(values) or not values.any():
        return np.zeros(count, np.int64)
    if is_constant(values) and values[0] != 1:
        return product(sums(groups, constant(1, len(groups)), count), values[:1])
    small = values.dtype != object and magnitude(values) * len(values) <= SMALL
    result = np.zeros(count, np.int64 if small else object)
    # The kernel's `long long` equals int64, but without the view NumPy takes a loop that is 25 times as slow.
    np.add.at(result, groups, values.astype(result.dtype, copy=False).view(result.dtype))
    return result if small or values.dtype == object else compact(result)


def floored(values: Array, divisor: int) -> Array:
    """Each entry divided by one positive whole number, rounded down."""
    return compact((as_python_numbers(values) if divisor > SMALL else values) // divisor)


def quotients(numerators: Array, denominator: int) -> Array:
    """Each entry divided by one positive whole number."""
    if denominator == 1:
        return numerators
    if denominator > SMALL:
        numerators = as_python_numbers(numerators)
    result = numerators // denominator
    if len(broken := np.flatnonzero(numerators % denominator)):
        result = as_python_numbers(result)
        result[broken] = [Fraction(value, denominator) for value in numerators[broken].tolist()]
    return result


def whole_multiples(values: Array, denominator: int) -> Array:
    """Each entry times a multiple of its denominator."""
    if values.dtype != object:
        return values if denominator == 1 else product(values, denominator)
    return exact_array(value.numerator * (denominator // value.denominator) for value in values.tolist())


def common_denominator(*arrays: Array) -> int:
    return math.lcm(*{value.denominator for values in arrays if values.dtype == object for value in values.tolist()})


def profile(loads: Array, sizes: Array | None = None) -> list[tuple[Number, int]]:
    """`[(value, count), ...]` of `load / size`, largest first."""
    counts: Counter[Number] = Counter()
    if sizes is not None:
        for (load, size), count in Counter(zip(loads.tolist(), sizes.tolist(), strict=True)).items():
            counts[ratio(load, size)] += count
    elif loads.dtype == object:
        return _profile_of_objects(loads)
    elif len(loads) and loads.min() >= 0 and loads.max() <= len(loads):
        tally = np.bincount(loads)
        counts.update(dict(zip(np.flatnonzero(tally).tolist(), tally[tally > 0].tolist(), strict=True)))
    else:
        counts.update(loads.tolist())
    return sorted(counts.items(), reverse=True)


def _profile_of_objects(loads: Array) -> list[tuple[Number, int]]:
    """Fractions are slow to hash and to compare, so whole keys stand in for them."""
    tally = _tally_objects(loads)
    scale = max((load.denominator for load, _ in tally), default=1) ** 2  # two values are at least 1 / scale apart
    counts: Counter[int] = Counter()
    value_of = {}
    for load, count in stoppable(tally):
        key = load.numerator * scale // load.denominator
        counts[key] += count
        value_of[key] = load
    return [(simplest(value_of[key]), counts[key]) for key in sorted(counts, reverse=True)]
