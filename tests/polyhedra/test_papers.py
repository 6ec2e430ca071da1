"""The worked examples of two papers by Frank and Murota.

The first is "Discrete Decreasing Minimization, Part I", and the second "Decreasing Minimization on Base-Polyhedra".
"""

from fractions import Fraction
from itertools import pairwise

import pytest

from decmin import BasePolyhedron, solve
from decmin.polyhedra import canonical_partition, compare_dec, compare_inc, principal_partition, square_sum
from tests.polyhedra.instances import METHODS, subsets, vector

HALF = Fraction(1, 2)
FIVE = [(2, 1, 1, 0), (2, 1, 0, 1), (1, 2, 1, 0), (1, 2, 0, 1), (2, 2, 0, 0)]
FIRST_MATROID = [(1, 1, 0, 0), (0, 0, 1, 1), (1, 0, 1, 0), (0, 1, 0, 1)]
SECOND_MATROID = [(1, 1, 0, 0), (0, 0, 1, 1), (1, 0, 0, 1), (0, 1, 1, 0)]


def hull(found):
    return BasePolyhedron.from_points(range(1, len(found[0]) + 1), found)


def optima(polyhedron):
    found = set(map(vector, canonical_partition(polyhedron)))
    assert all(vector(solve(polyhedron, method=method).loads) in found for method in METHODS)
    return found


def test_first_paper_section_3_1():
    assert compare_dec((2, 5, 5, 1, 4), (1, 4, 5, 2, 5)) == 0
    assert compare_dec((3, 5, 5, 3, 4), (3, 4, 5, 4, 4)) == 1
    assert compare_dec((2, 5, 5, 1, 4), (1, 5, 5, 5, 1)) == -1
    line = BasePolyhedron.from_supermodular("xy", lambda chosen: [0, float("-inf"), 1][len(chosen)])
    assert optima(line) == {(0, 1), (1, 0)}
    assert vector(solve(line, fractional=True).loads) == (HALF, HALF)


def test_first_paper_section_3_4():
    first, second = (hull(bases).translate([1, -1, 0, 0]) for bases in (FIRST_MATROID, SECOND_MATROID))
    assert (optima(first), optima(second)) == ({(1, 0, 0, 1)}, {(1, 0, 1, 0)})
    x, y = (2, 0, 0, 0), (1, -1, 1, 1)
    assert x in first & second and y in first & second and (1, 0, 0, 1) not in first & second
    assert (compare_dec(y, x), compare_inc(x, y)) == (-1, 1)


def test_first_paper_remark_6_2():
    ranked = [(2, 3, 3, 1), (3, 3, 3, 0), (2, 2, 4, 1), (3, 2, 4, 0)]
    polyhedron = hull(FIRST_MATROID).translate([2, 2, 3, 0])
    assert all(x in polyhedron for x in ranked)
    assert all(compare_dec(x, y) == -1 for x, y in pairwise(ranked))
    assert list(map(square_sum, ranked)) == [23, 27, 25, 29]
    assert optima(polyhedron) == {ranked[0]}


def test_second_paper_section_2_9():
    segment, size = hull([(2, 0), (1, 1), (0, 2)]), [1, HALF]
    assert vector(solve(segment, size=size).loads) == (2, 0)
    assert vector(solve(segment, size=size, objective="inc-max").loads) == (1, 1)


def test_second_paper_example_3_1():
    polyhedron = hull([(0, 3), (1, 2), (2, 1)])
    assert [polyhedron.least(subset) for subset in subsets([1, 2])] == [0, 0, 1, 3]
    assert optima(polyhedron) == {(1, 2), (2, 1)}
    assert principal_partition(polyhedron).levels == [(3 * HALF, (1, 2))]
    assert canonical_partition(polyhedron).levels == [(2, (1, 2))]


def test_second_paper_examples_3_2_and_4_1():
    polyhedron = hull(FIVE)
    assert [polyhedron.least(x) for x in subsets([1, 2, 3, 4])] == [0, 1, 1, 0, 0, 3, 1, 1, 1, 1, 0, 3, 3, 2, 2, 4]
    assert optima(polyhedron) == set(FIVE[:4])
    fair = principal_partition(polyhedron)
    assert (fair.values, fair.chain) == ([3 * HALF, HALF], [{1, 2}, {1, 2, 3, 4}])
    assert vector(fair.point) == (3 * HALF, 3 * HALF, HALF, HALF)
    assert fair.canonical_levels() == [(2, (1, 2)), (1, (3, 4))]
    assert FIVE[4] in polyhedron.box([1, 1, 0, 0], [2, 2, 1, 1])


@pytest.mark.parametrize(
    ("lower", "upper", "kept"), [([1, 1, 0, 0], [2, 2, 1, 1], FIVE[:4]), ([2, 1, 0, 0], [2, 1, 1, 1], FIVE[:2])]
)
def test_second_paper_examples_4_2_and_4_3(lower, upper, kept):
    assert [2, 1, Fraction(1, 3), Fraction(2, 3)] in hull(FIVE)
    box = hull(FIVE).box(lower, upper)
    assert optima(box) == set(kept)
    assert canonical_partition(box).square_sum == 6
    assert vector(box.cheapest([high**2 - low**2 for low, high in zip(lower, upper, strict=True)])) in kept


def test_second_paper_examples_5_1_and_5_2():
    polyhedron = hull([(3, 2), (4, 1), (5, 0)])
    assert optima(polyhedron) == {(3, 2)}
    assert polyhedron.smallest_maximizer([2, 3]) == {1}
    assert (polyhedron.restrict([1]).member(), polyhedron.contract([1]).member()) == ({1: 3}, {2: 2})
    assert canonical_partition(polyhedron).levels == [(3, (1,)), (2, (2,))]
    assert solve(polyhedron, method="fujishige").certificate["blocks"] == [[0, 1]]  # Remark 5.3


def test_second_paper_example_5_3():
    found = [(1, 0, 1, 0), (1, 0, 0, 1), (0, 1, 0, 1), (0, 1, 1, 0)]
    assert optima(hull(found)) == set(found)
    assert canonical_partition(hull(found)).levels == [(1, (1, 2, 3, 4))]
    assert hull(found).smallest_maximizer([0, 0, 1, 1]) == {1, 2}
