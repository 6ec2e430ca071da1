"""The fewest arcs that cover a function, against enumeration."""

import math
import random
from dataclasses import replace
from itertools import combinations

import pytest

from decmin import CertificateError, InfeasibleError, InputError
from decmin.baseflows import fewest_covering
from decmin.polyhedra.oracles.functions import FunctionOracle
from tests.baseflows.instances import SEEDS, proved, random_ends
from tests.polyhedra.instances import Table, on_ring, random_pairs, subsets, supermodular


def entering(arcs, subset):
    return {row for row, (tail, head) in enumerate(arcs) if head in subset and tail not in subset}


def rooted(old, paths, at_root=-math.inf):
    """What a set lacks for so many paths from node 0, given some old arcs. Its tight sets can be disjoint."""
    return lambda chosen: (at_root if 0 in chosen else paths) - len(entering(old, chosen))


def assert_optimal_dual(found, arcs, demand, laminar=True):
    assert all(b <= a or (laminar and not a & b) for a, b in combinations(found.family, 2))
    spare = sum(len(entering(arcs, subset)) - demand(subset) for subset in found.family)
    assert len(set().union(*(entering(arcs, subset) for subset in found.family))) - spare == len(found.rows)


def instance(seed):
    """A supermodular function plus a constant is supermodular on the sets that meet."""
    rng = random.Random(seed)
    count, kind = rng.randint(2, 6), rng.choice(["full", "intersecting"])
    arcs = [(rng.randrange(count), rng.randrange(count)) for _ in range(rng.randint(count, 11))]
    inner, constant = supermodular(rng, count, 2, shift=0), 0 if kind == "full" else rng.randint(0, 2)
    offsets = [rng.choice([-1, 0, 0, 0, int(kind == "full")]) for _ in range(count)]
    offsets[0] -= max(0, inner(frozenset(range(count))) + sum(offsets) + constant)
    function = on_ring(lambda one: inner(one) + constant + sum(offsets[s] for s in one), random_pairs(rng, count)[1:])
    if kind != "full" and seed % 4:
        old = random_ends(rng, count, rng.randint(0, count))
        function = on_ring(rooted(old, 1), [])
        arcs += [(rng.randrange(s), s) for s in range(1, count)][: 12 - len(arcs)]
    return count, arcs, Table(range(count), function), kind


@pytest.mark.parametrize("seed", SEEDS)
def test_agrees_with_enumeration(seed):
    count, arcs, p, kind = instance(seed)
    needs = [(entering(arcs, subset), p(subset)) for subset in subsets(range(count)) if subset and p(subset) > 0]

    def covers(rows):
        return all(len(able.intersection(rows)) >= need for able, need in needs)

    if not covers(range(len(arcs))):
        with pytest.raises(InfeasibleError) as caught:
            fewest_covering(arcs, range(count), demand=p, kind=kind)
        assert p(caught.value.witness) > len(entering(arcs, caught.value.witness)) and proved(caught.value)
        return
    found = fewest_covering(arcs, range(count), demand=p, kind=kind)
    assert covers(found.rows) and proved(found)
    assert not found.rows or not any(map(covers, combinations(range(len(arcs)), len(found.rows) - 1)))
    assert found.values.tolist() == [int(row in found.rows) for row in range(len(arcs))]
    assert_optimal_dual(found, arcs, p, laminar=kind != "full")


def test_an_arc_that_is_not_chosen_joins_two_tight_sets():
    """An arc that is left out may enter at most one set of the dual."""
    arcs, demand = [(3, 1), (2, 1), (0, 3)], rooted([(1, 3), (3, 2)], 1)
    found = fewest_covering(arcs, range(4), demand=demand)
    assert len(found.rows) == 2 and found.verify() is True
    assert_optimal_dual(found, arcs, demand)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_the_dual_is_optimal_beyond_enumeration(seed):
    """Infinite values come undeclared, declared, or as very low ones."""
    rng = random.Random(seed)
    count, paths, way = rng.randint(7, 9), rng.choice([1, 1, 2]), rng.choice(["undeclared", "declared", "finite"])
    arcs = [(rng.randrange(s), s) for s in list(range(1, count)) * paths] + random_ends(rng, count, count)
    demand = rooted(random_ends(rng, count, count * paths), paths, -99 if way == "finite" else -math.inf)
    requires = [(0, s) for s in range(count)] if way == "declared" else None
    found = fewest_covering(arcs, range(count), demand=demand, requires=requires)
    assert found.verify() is True
    assert_optimal_dual(found, arcs, demand)


def test_rooted_connectivity_takes_that_many_arcs_for_each_node():
    rng = random.Random(2)
    arcs = [(s, (s + step) % 20) for s in range(20) for step in (1, 3, rng.randrange(20))]
    found = fewest_covering(arcs, demand=rooted([], 2), requires=[(0, s) for s in range(20)])
    assert len(found.rows) == 19 * 2 and found.verify() is True


def test_undeclared_infinite_values_take_about_one_pass_over_the_sets(monkeypatch):
    reads, least = [], FunctionOracle.least
    monkeypatch.setattr(FunctionOracle, "least", lambda self, subset: reads.append(None) or least(self, subset))
    arcs = [(s, (s + step) % 13) for s in range(13) for step in (1, 5)]
    assert len(fewest_covering(arcs, demand=rooted([], 1)).rows) == 12
    assert len(reads) < 4 * 2**13


def test_too_many_nodes_with_undeclared_infinite_values_are_refused():
    with pytest.raises(InputError, match="requires"):
        fewest_covering([(s, (s + 1) % 19) for s in range(19)], demand=rooted([], 1))


@pytest.mark.parametrize("change", [{"rows": (0, 2)}, {"family": ()}])
def test_a_cover_must_be_that_of_its_certificate(change):
    found = fewest_covering([(0, 1), (1, 2), (2, 1)], demand=rooted([], 1))
    with pytest.raises(CertificateError, match="another cover"):
        replace(found, **change).verify()


@pytest.mark.parametrize(
    "change", [{"chosen": [0, 2]}, {"chosen": [0, 1, 2]}, {"family": []}, {"status": "infeasible"}]
)
def test_wrong_covers_are_refused(change):
    found = fewest_covering(
        [("r", "a"), ("a", "b"), ("b", "a")], demand=lambda chosen: -math.inf if "r" in chosen else 1
    )
    with pytest.raises(CertificateError):
        replace(found, _certificate=found.certificate | change).verify()


def test_closures_cannot_hide_a_set_of_an_intersecting_function():
    """Of a fully supermodular function, the values that confirm closures would show that {s} has no demand."""
    needs = {"s": 1, "a": 0, "b": 0, "abs": 0, "abrs": 0, "r": 0}
    arcs = [("r", "s")]
    found = fewest_covering(arcs, "sabr", demand=lambda chosen: needs.get("".join(sorted(chosen)), -math.inf))
    assert found.rows == (0,) and found.verify()
    forged = {"chosen": [], "family": [], "closures": [[0, 1, 2], [1], [2], [3]]}
    with pytest.raises(CertificateError, match="not shown to cover"):
        replace(found, _certificate=found.certificate | forged).verify()
