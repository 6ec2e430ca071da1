"""Exact arrays against Python's own integers and Fractions, above all where int64 ends."""

import math
import operator
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from decmin.core import exact
from decmin.core.exact import SMALL, Bounds, constant, exact_array
from tests.conftest import BATCHES

EDGES = [0, 2**31, math.isqrt(SMALL), 2**53, SMALL // 3, SMALL // 2, SMALL, 2**62, 2**63, 2**64, 10**30]


def near(edges):
    return st.sampled_from([sign * edge + step for edge in edges for sign in (1, -1) for step in (-1, 0, 1)])


WHOLE = near(EDGES)
NARROW = near([edge for edge in EDGES if edge < SMALL]) | st.sampled_from([SMALL, -SMALL])
POSITIVE = WHOLE.map(lambda value: abs(value) or 1)
ANY = WHOLE | st.builds(Fraction, WHOLE, st.sampled_from([2, 3, 2**62]))
LENGTH = st.shared(st.integers(0, 6))
examples = settings(max_examples=50 * BATCHES, deadline=None, derandomize=True, database=None)


@st.composite
def arrays(draw, cells=ANY):
    """Arrays of one length in a test: of int64, of Python numbers, or of one repeated value."""
    length, cells = draw(LENGTH), draw(st.sampled_from([NARROW, cells]))
    if draw(st.integers(0, 3)) == 0:
        return constant(draw(cells), length)
    return exact_array(draw(st.lists(cells, min_size=length, max_size=length)))


def listed(values):
    """The entries of an array, which must leave room for the next sum."""
    entries = values.tolist()
    assert values.dtype == object or (values.dtype == np.int64 and all(abs(entry) <= SMALL for entry in entries))
    assert all(type(entry) in (int, Fraction) for entry in entries)
    return entries


@pytest.mark.parametrize(
    ("value", "dtype"),
    [(SMALL, np.int64), (-SMALL, np.int64), (SMALL + 1, object), (-SMALL - 1, object), (Fraction(4, 2), np.int64)],
)
def test_where_int64_ends(value, dtype):
    for values in exact_array([value]), constant(value, 1), exact.compact(np.array([value], object)):
        assert (values.dtype, listed(values), type(values.tolist()[0])) == (dtype, [value], int)


@pytest.mark.parametrize("length", [1, 1000])
@pytest.mark.parametrize(("value", "dtype"), [(-(2**63), np.int64), (2**64 - 1, np.uint64), (-128, np.int8)])
def test_the_ends_of_other_integer_types(value, dtype, length):
    values = np.full(length, value, dtype)
    assert exact.magnitude(values) == abs(value)
    assert listed(exact.compact(values)) == [value] * length
    assert exact.total(values) == value * length


@examples
@given(arrays(), arrays())
def test_arithmetic_on_two_arrays(left, right):
    a, b = left.tolist(), right.tolist()
    assert listed(exact.add(left, right)) == list(map(operator.add, a, b))
    assert listed(exact.subtract(left, right)) == list(map(operator.sub, a, b))
    assert listed(exact.subtract(left, left)) == [0] * len(a)
    assert listed(exact.product(left, right)) == list(map(operator.mul, a, b))
    assert listed(exact.affine(left, -1, right)) == list(map(operator.sub, b, a))
    assert exact.dot(left, right) == sum(map(operator.mul, a, b))
    assert (left.tolist(), right.tolist()) == (a, b)


@examples
@given(arrays(), ANY)
def test_arithmetic_on_one_array(values, factor):
    entries = values.tolist()
    assert exact.total(values) == sum(entries)
    assert exact.magnitude(values) == math.ceil(max(map(abs, entries), default=0))
    assert listed(exact.negated(values)) == [-entry for entry in entries]
    assert listed(exact.product(values, factor)) == [entry * factor for entry in entries]
    assert exact.signs(values).tolist() == [(entry > 0) - (entry < 0) for entry in entries]
    denominator = exact.common_denominator(values)
    assert denominator == math.lcm(*(entry.denominator for entry in entries))
    assert listed(exact.whole_multiples(values, 3 * denominator)) == [entry * 3 * denominator for entry in entries]


@examples
@given(arrays(WHOLE), POSITIVE)
def test_division(values, divisor):
    entries = values.tolist()
    assert listed(exact.floored(values, divisor)) == [entry // divisor for entry in entries]
    assert listed(exact.quotients(values, divisor)) == [Fraction(entry, divisor) for entry in entries]


@examples
@given(arrays(), st.lists(st.integers(0, 2), min_size=6, max_size=6))
def test_sums_by_group(values, groups):
    groups, expected = groups[: len(values)], [0, 0, 0]
    for group, entry in zip(groups, values.tolist(), strict=True):
        expected[group] += entry
    assert listed(exact.sums(np.array(groups, np.int32), values, 3)) == expected


def test_many_small_entries_add_up_beyond_int64():
    values = exact_array([SMALL] * 9)
    assert exact.total(values) == exact.dot(values, constant(1, 9)) == 9 * SMALL
    assert listed(exact.sums(np.zeros(9, np.int32), values, 2)) == [9 * SMALL, 0]


@examples
@given(arrays(), st.lists(POSITIVE, min_size=6, max_size=6))
def test_profile(loads, sizes):
    sizes = sizes[: len(loads)]
    assert exact.profile(loads) == sorted(Counter(loads.tolist()).items(), reverse=True)
    expected = Counter(map(Fraction, loads.tolist(), sizes))
    assert exact.profile(loads, exact_array(sizes)) == sorted(expected.items(), reverse=True)


def test_a_profile_of_small_loads():
    assert exact.profile(exact_array([0, 3, 3, 1])) == [(3, 2), (1, 1), (0, 1)]
    assert exact.profile(exact_array([2, 4, 1]), exact_array([1, 2, 2])) == [(2, 2), (Fraction(1, 2), 1)]


@examples
@given(arrays(), arrays(), ANY, st.integers(0, 63))
def test_replacing_entries_and_filling_bounds(values, others, filler, bits):
    mask = np.array([bool(bits >> row & 1) for row in range(len(values))], bool)
    rows = list(zip(values.tolist(), others.tolist(), mask, strict=True))
    assert listed(exact.replaced(values, mask, others[mask])) == [new if marked else old for old, new, marked in rows]
    filled = Bounds(values, mask).mapped(-1, others).filled(filler)
    assert listed(filled) == [filler if absent else offset - bound for bound, offset, absent in rows]


def test_bounds_that_repeat_and_join():
    bounds = Bounds.joined(Bounds.repeated(None, 2), Bounds.repeated(2**63, 1), Bounds.finite(exact_array([5])))
    assert listed(bounds.filled(-1)) == [-1, -1, 2**63, 5]
    assert (bounds.any_absent(), bounds.at(slice(2, None)).any_absent()) == (True, False)
    assert listed(Bounds.repeated(None, 2).filled(Fraction(1, 2))) == [Fraction(1, 2)] * 2
    assert not Bounds.repeated(None, 0).any_absent()


@pytest.mark.parametrize("value", [0, 7, 2**70])
def test_a_constant_is_shared_and_so_cannot_be_changed(value):
    values = constant(value, 3)
    assert (exact.is_constant(values), exact.is_zero(values)) == (True, value == 0)
    with pytest.raises(ValueError, match="read-only"):
        values[0] = 1


def test_whole_results_are_ints():
    results = [exact.ratio(6, 3), exact.simplest(Fraction(2)), exact.total(exact_array([Fraction(1, 2)] * 4))]
    assert [(type(result), result) for result in results] == [(int, 2)] * 3


def test_tuples_stay_entries():
    assert exact.object_array([(1, 2), (3, 4)]).shape == (2,)
