import pickle
import random

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from decmin import InputError, TimeLimitError
from decmin.matroids import Matroid, PartitionMatroid, UniformMatroid, intersection
from tests.matroids.instances import FIRST, SECOND, any_matroid, random_mid_sized, seeds, subsets


@seeds(120)
def test_agrees_with_enumeration(seed):
    rng = random.Random(seed)
    n = rng.randint(0, 8)
    first, second = any_matroid(rng, n), any_matroid(rng, n)
    common = first.independent & second.independent
    cost = {e: rng.randint(-5, 3) for e in range(n)}
    most = max(map(len, common))
    largest = {members for members in common if len(members) == most}
    for options, allowed in (({}, largest), ({"cost": cost}, largest), ({"cost": cost, "largest": False}, common)):
        found = intersection(first.matroid, second.matroid, **options)
        assert frozenset(found.elements) in allowed and found.verify()
        if options:
            assert found.cost == sum(map(cost.get, found.elements)) == min(sum(map(cost.get, s)) for s in allowed)
        if allowed is largest:
            assert first.rank(found.witness) + second.rank(set(range(n)) - found.witness) == most


@seeds(12)
def test_mid_sized_answers_are_proved(seed):
    rng = random.Random(seed)
    first, second = random_mid_sized(rng, 60), random_mid_sized(rng, 60)
    cost = {e: rng.randint(-9, 3) for e in range(60)}
    assert intersection(first, second, cost=cost, largest=seed % 2).verify()


def test_agrees_with_the_assignment_problem():
    costs = np.random.default_rng(0).integers(0, 50, (30, 35))
    rows, columns = (PartitionMatroid({cell: cell[axis] for cell in np.ndindex(costs.shape)}) for axis in (0, 1))
    found = intersection(rows, columns, cost=dict(np.ndenumerate(costs)))
    assert found.cost == costs[linear_sum_assignment(costs)].sum()
    assert pickle.loads(pickle.dumps(found)).verify()


def test_common_bases_of_part_one_section_3_4():
    found = {frozenset(intersection(FIRST, SECOND, cost={e: 1}).elements) for e in FIRST.ground}
    assert found == {frozenset({1, 2}), frozenset({3, 4})}


@seeds(60)
def test_no_matroid_gives_an_error_or_a_checked_answer(seed):
    rng = random.Random(seed)
    families = [{s for s in subsets(range(6)) if rng.random() < 0.95 - 0.15 * len(s)} for _ in range(2)]
    fakes = [Matroid.from_independence(range(6), family.__contains__) for family in families]
    try:
        assert intersection(*fakes, cost={e: rng.randint(0, 5) for e in range(6)}).verify()
    except InputError as error:
        assert "matroid axioms" in str(error)


def test_refusals():
    with pytest.raises(InputError, match="only one has c"):
        intersection(UniformMatroid("ab", 1), UniformMatroid("abc", 1))
    with pytest.raises(InputError, match="needs a cost"):
        intersection(FIRST, SECOND, largest=False)
    with pytest.raises(TimeLimitError):
        intersection(FIRST, SECOND, time_limit=0)
