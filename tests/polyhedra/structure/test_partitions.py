"""The canonical and the principal partition, and the measures, against enumeration."""

import math
import pickle
from fractions import Fraction
from itertools import islice, product

import pytest

from decmin import BasePolyhedron, InputError
from decmin.polyhedra import (
    canonical_partition,
    compare_dec,
    compare_inc,
    difference_sum,
    largest_sum,
    principal_partition,
    square_sum,
    square_sum_bound,
)
from tests.polyhedra.instances import SEEDS, fairest, instance, price, subsets, vector


@pytest.mark.parametrize("seed", SEEDS)
def test_the_canonical_partition_describes_all_dec_min_elements(seed):
    rng, polyhedron, found = instance(seed, most=7)
    best, ground = fairest(found), polyhedron.ground
    fair = pickle.loads(pickle.dumps(canonical_partition(polyhedron)))
    assert sorted(map(vector, fair)) == sorted(best)
    assert all((x in fair) == (x in fair.optima) == (x in best) for x in rng.sample(found, min(9, len(found))) + best)
    assert fair.translation == {s: max(x[s] for x in best) - 1 for s in ground}
    assert all(sum(x[s] for s in subset) == polyhedron.least(subset) for subset in fair.chain for x in best)
    assert fair.fixed == {s for s in ground if len({x[s] for x in best}) == 1}
    bases = [{s for s in ground if x[s] > fair.translation[s]} for x in best]
    for subset in subsets(ground):
        assert fair.matroid.rank(subset) == max(len(subset & basis) for basis in bases)
    cost = [rng.randint(-3, 3) for _ in ground]
    assert vector(fair.cheapest(cost)) in best
    assert price(vector(fair.cheapest(cost)), cost) == min(price(x, cost) for x in best)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_duals_are_exactly_the_tight_bounds(seed):
    _, polyhedron, found = instance(seed, most=4)
    fair = canonical_partition(polyhedron)
    assert fair.square_sum == min(map(square_sum, found)) == square_sum_bound(polyhedron, fair.dual)
    near = list(product(*(range(low - 1, low + 4) for low in fair.dual.values())))
    bounds = [min(price(x, dual) for x in found) - sum((d // 2) * -(-d // 2) for d in dual) for dual in near]
    assert max(bounds) == fair.square_sum
    optimal = [dual for dual, bound in zip(near, bounds, strict=True) if bound == fair.square_sum]
    assert sorted(map(vector, fair.duals)) == optimal == [dual for dual in near if dual in fair.duals]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_minimum_norm_point_is_a_mix_of_dec_min_elements(seed):
    _, polyhedron, found = instance(seed, most=7)
    fair, best = principal_partition(polyhedron), fairest(found)
    assert fair.canonical_levels() == canonical_partition(polyhedron).levels
    assert all(math.floor(fair.point[s]) <= load <= math.ceil(fair.point[s]) for x in best for s, load in enumerate(x))
    mix = fair.combination()
    assert all(weight > 0 and vector(x) in best for weight, x in mix)
    assert sum(weight for weight, _ in mix) == 1
    assert fair.point == {s: sum(weight * x[s] for weight, x in mix) for s in polyhedron.ground}


def test_a_mix_must_respect_sets_that_are_not_tight():
    def rank(chosen):
        return min(5, sum(min(1, sum(s // 2 == pair for s in chosen)) for pair in range(6)))

    mix = principal_partition(BasePolyhedron.from_submodular(range(12), rank)).combination()
    assert all(rank({s for s in x if x[s]}) == 5 == sum(x.values()) for _, x in mix)
    assert {sum(weight * x[s] for weight, x in mix) for s in range(12)} == {Fraction(5, 12)}


def test_enumeration_is_lazy():
    halves = BasePolyhedron.from_submodular(range(40), lambda chosen: min(len(chosen), 20))
    assert len(set(map(vector, islice(canonical_partition(halves), 2)))) == 2


def test_sizes_break_proximity():
    three = BasePolyhedron.from_submodular("abc", lambda chosen: 3 * bool(chosen))
    fair = principal_partition(three, size=[4, 1, 1])
    assert vector(fair.point) == (2, Fraction(1, 2), Fraction(1, 2))
    with pytest.raises(InputError, match="with sizes"):
        fair.combination()


@pytest.mark.parametrize("seed", SEEDS)
def test_dec_min_elements_minimize_every_measure(seed):
    _, polyhedron, found = instance(seed, most=4)
    best = fairest(found)
    for x in found:
        assert difference_sum(x) == sum(abs(a - b) for a in x for b in x)
        assert compare_dec(best[0], x) == -compare_inc(best[0], x) == -(x not in best)
        for measure in (square_sum, difference_sum):
            assert (measure(x) == min(map(measure, best))) == (x in best)
        assert all(largest_sum(best[0], k) <= largest_sum(x, k) for k in range(len(polyhedron.ground) + 1))


def test_measures_refuse_bad_input():
    for call in (lambda: compare_dec([1], [1, 2]), lambda: largest_sum([1], 2), lambda: square_sum(["a"])):
        with pytest.raises(InputError):
            call()
