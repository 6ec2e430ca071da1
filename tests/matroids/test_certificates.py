"""The checker refuses every wrong answer, whatever dual comes with it."""

import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, product

import pytest

import decmin
from decmin import CertificateError, InfeasibleError
from decmin.certify.fields import to_json
from decmin.certify.matroids import check
from decmin.matroids import UniformMatroid, fair_bases, fair_basis, fair_spanning_trees, intersection
from tests.matroids.instances import any_matroid, graphic, seeds, subsets


def accepted(certificate, matroids=()):
    with suppress(CertificateError):
        return check(certificate, matroids)
    return False


def profile_of(loads, size):
    return sorted(Counter(Fraction(loads[g]) / size[g] for g in size).items(), reverse=True)


@seeds(12)
def test_accepts_exactly_the_optimal_mixes(seed):
    """Each choice in turn gives way to every set of its size."""
    rng = random.Random(seed)
    known = graphic(rng, 6)
    group, cost = ({e: rng.randrange(3) for e in range(6)} for _ in range(2))
    size = {g: rng.choice([1, 2, 5]) for g in group.values()}
    result = fair_basis(known.matroid, group, cost=cost, size=size, fractional=True)
    mix = result.combination()
    for place, (weight, (basis,)) in enumerate(mix):
        for subset in combinations(range(6), len(basis)):
            loads = Counter(result.loads)
            loads.subtract({g: weight * count for g, count in Counter(map(group.get, basis)).items()})
            loads.update({g: weight * count for g, count in Counter(map(group.get, subset)).items()})
            paid = result.cost + weight * (sum(map(cost.get, subset)) - sum(map(cost.get, basis)))
            forged = result.certificate | to_json({"profile": profile_of(loads, size), "cost": paid})
            forged["choices"][place] = [list(subset)]
            optimal = frozenset(subset) in known.bases and (loads, paid) == (Counter(result.loads), result.cost)
            assert accepted(forged, [known.matroid]) == optimal


def test_no_dual_proves_an_unfair_mix():
    matroids = [UniformMatroid("ab", 1)]
    forged = fair_bases(matroids, fractional=True).certificate
    forged |= {"shares": ["1/3", "2/3"], "choices": [[[0]], [[1]]], "profile": [["2/3", 1], ["1/3", 1]]}
    for heights in product(["1/3", "1/2", "2/3"], repeat=2):
        for tiers in product(range(2), repeat=4):
            dual = {"heights": list(heights), "tiers": {"elements": list(tiers[:2]), "groups": list(tiers[2:])}}
            assert not accepted(forged | dual, matroids)


@pytest.mark.parametrize(
    "change",
    [
        {"shares": [1, 0]},
        {"shares": ["1/2", "1/3"]},
        {"shares": ["1/2"]},
        {"shares": ["1/2", "1/2", 1, -1], "choices": [[[0]], [[1]], [[0]], [[0]]]},
        {"shares": [], "choices": []},
        {"choices": [[[0]], [[0]]]},
        {"choices": [[[0]], []]},
        {"cost": 2},
        {"version": 1},
        {"bases": [[0]]},
        {"rules": []},
    ],
)
def test_damaged_mixes(change):
    certificate = fair_spanning_trees([(0, 1, 1), (1, 0, 2)], fractional=True).certificate
    assert accepted(certificate) and not accepted(certificate | change)


def test_only_the_new_options_need_version_2_and_neither_objective_passes_for_the_other():
    edges, nodes = [("a", "b"), ("b", "a")] * 2, {"node": ["a"], "size": [3]}
    lowered = fair_spanning_trees(edges, nodes, trees=2).certificate
    raised = fair_spanning_trees(edges, nodes, trees=2, objective="inc-max").certificate
    assert (lowered["version"], raised["version"], decmin.verify(raised)) == (1, 2, True)
    assert not accepted(raised | {"version": 1})
    assert not accepted(lowered | {"version": 2, "problem": raised["problem"]})
    for change in ({"objective": "dec-min"}, {"objective": "max"}, {"fractional": 0}, {"rules": []}):
        assert not accepted(raised | {"problem": raised["problem"] | change})


@seeds(24)
def test_accepts_exactly_the_optimal_bases(seed):
    rng = random.Random(seed)
    known = graphic(rng, 7)
    group, cost = ({e: rng.randrange(3) for e in range(7)} for _ in range(2))
    cost = cost if seed % 2 else None
    size = {g: rng.choice([1, 2, 5]) for g in group.values()}
    result = fair_basis(known.matroid, group, cost=cost, size=size, objective="inc-max" if seed % 4 > 1 else "dec-min")
    for subset in subsets(range(7)):
        loads = Counter(map(group.get, subset))
        profile = profile_of(loads, size)
        paid = cost and sum(map(cost.get, subset))
        forged = (
            result.certificate
            | {"bases": [sorted(subset)], "profile": to_json(profile)}
            | ({"cost": paid} if cost else {})
        )
        optimal = subset in known.bases and (profile, paid) == (result.profile, result.cost)
        assert accepted(forged, [known.matroid]) == optimal


@seeds(20)
def test_accepts_exactly_the_optimal_common_sets(seed):
    rng = random.Random(seed)
    first, second = graphic(rng, 6), any_matroid(rng, 6)
    matroids, largest = [first.matroid, second.matroid], bool(seed % 2)
    cost = [rng.randint(-3, 2) for _ in range(6)]
    found = intersection(*matroids, cost=dict(enumerate(cost)), largest=largest)
    for subset in subsets(first.matroid.ground):
        paid = sum(cost[e] for e in subset)
        optimal = subset in first.independent & second.independent and paid == found.cost
        optimal &= not largest or len(subset) == len(found.elements)
        assert accepted(found.certificate | {"elements": sorted(subset), "cost": paid}, matroids) == optimal


@seeds(6)
def test_no_dual_proves_an_unfair_answer(seed):
    rng = random.Random(seed)
    matroids = [UniformMatroid("abc", 1)] * 2
    forged = fair_bases(matroids).certificate | {"bases": [[0], [0]], "profile": [[2, 1], [0, 2]]}
    for _ in range(100):
        forged["heights"] = [[value, 1 - value] for value in rng.choice([[0, 1, 2], [2, 1, 0], [1, 2, 3]])]
        forged["tiers"] = {key: rng.choices(range(3), k=3) for key in ("elements", "groups")}
        assert not accepted(forged, matroids)


def test_no_witness_refutes_a_feasible_problem():
    edges = [(0, 1), (1, 2), (2, 0), (0, 2), (1, 0)]
    with pytest.raises(InfeasibleError) as raised:
        fair_spanning_trees(edges, trees=3)
    feasible = fair_spanning_trees(edges, [(0, 1, 1), (1, 1, 1), (2, 2, 2)], trees=2).certificate["problem"]
    for side in ("lower", "upper"):
        for groups in subsets(range(3)):
            for elements in subsets(range(5)):
                witness = {"problem": feasible, "side": side, "groups": list(groups), "elements": list(elements)}
                assert not accepted(raised.value.certificate | witness)


@pytest.mark.parametrize(
    "change",
    [
        {"version": 2},
        {"kind": "flow"},
        {"problem": None},
        {"bases": []},
        {"bases": [[0, 1], [0, 1]]},
        {"bases": [[0, -1], [2, 3]]},
        {"bases": [[0, 0, 1], [2, 3]]},
        {"profile": [[1, 3]]},
        {"cost": 0},
        {"cost": "1/0"},
        {"weight": 0.5},
        {"heights": []},
        {"prices": {}},
    ],
)
def test_damaged_certificates(change):
    certificate = fair_spanning_trees([(0, 1, 1), (1, 2, 1), (2, 0, 1), (0, 2, 1)], trees=2).certificate
    assert accepted(certificate) and not accepted(certificate | change)


def test_a_certificate_without_a_graph_needs_its_matroids():
    with pytest.raises(CertificateError, match="only with its matroids"):
        check(fair_bases([UniformMatroid("ab", 1)]).certificate)
