"""The checker refuses every wrong answer, whatever dual comes with it."""

import random
from collections import Counter
from contextlib import suppress

import pytest

from decmin import CertificateError, InfeasibleError
from decmin.certify.matroids import check
from decmin.matroids import UniformMatroid, fair_bases, fair_basis, fair_spanning_trees, intersection
from tests.matroids.instances import any_matroid, graphic, subsets


def accepted(certificate, matroids=()):
    with suppress(CertificateError):
        return check(certificate, matroids)
    return False


@pytest.mark.parametrize("seed", range(40))
def test_accepts_exactly_the_optimal_bases(seed):
    rng = random.Random(seed)
    known = graphic(rng, 7)
    group, cost = ({e: rng.randrange(3) for e in range(7)} for _ in range(2))
    cost = cost if seed % 2 else None
    result = fair_basis(known.matroid, group, cost=cost)
    for subset in subsets(range(7)):
        loads = Counter(map(group.get, subset))
        profile = sorted(Counter(loads[g] for g in result.loads).items(), reverse=True)
        paid = cost and sum(map(cost.get, subset))
        forged = result.certificate | {"bases": [sorted(subset)], "profile": profile} | ({"cost": paid} if cost else {})
        optimal = subset in known.bases and (profile, paid) == (result.profile, result.cost)
        assert accepted(forged, [known.matroid]) == optimal


@pytest.mark.parametrize("seed", range(30))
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


@pytest.mark.parametrize("seed", range(20))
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
