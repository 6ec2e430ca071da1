import random
from fractions import Fraction

import numpy as np
import pytest

from decmin.core.exact import exact_array, object_array
from decmin.results.levels import Level, group_into_levels


@pytest.mark.parametrize(
    "values", [range(-3, 4), [2**61, 2**61 - 1, -(2**61)], [10**30, 10**30 + 1, Fraction(1, 3), 0]]
)
def test_agrees_with_sorting(values):
    rng = random.Random(0)
    for count in range(40):
        labels, highest = rng.sample(range(99), count), rng.choices(values, k=count)
        expected = [
            (value, tuple(label for label, own in zip(labels, highest, strict=True) if own == value))
            for value in sorted(set(highest), reverse=True)
        ]
        assert group_into_levels(labels, highest) == expected
        assert group_into_levels(np.array(labels), exact_array(highest)) == expected


def test_labels_stay_as_they_are():
    labels = [(0, 1), (2, 3)]
    assert group_into_levels(labels, [1, 2]) == [Level(2, ((2, 3),)), Level(1, ((0, 1),))]
    assert group_into_levels(object_array([1, "1", None]), [0, 0, 0]) == [Level(0, (1, "1", None))]


def test_numbers_are_python_ints():
    ((value, (member,)),) = group_into_levels(np.array([7]), [Fraction(4, 2)])
    assert (type(value), type(member)) == (int, int)
