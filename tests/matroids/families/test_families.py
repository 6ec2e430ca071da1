import pickle
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

from decmin import InputError
from decmin.matroids import (
    GraphicMatroid,
    LinearMatroid,
    Matroid,
    PartitionMatroid,
    TransversalMatroid,
    UniformMatroid,
    UnionMatroid,
)
from tests.matroids.instances import FAMILIES, any_matroid, seeds, subsets


@pytest.mark.parametrize("family", FAMILIES)
@seeds(3)
def test_agrees_with_the_list_of_independent_sets(family, seed):
    rng = random.Random(seed)
    known = family(rng, 6)
    matroid, bases = known.matroid, known.bases
    for subset in subsets(range(6)):
        rank = known.rank(subset)
        assert matroid.rank(iter(subset)) == rank
        assert matroid.is_independent(subset) == (subset in known.independent)
        assert matroid.is_basis(subset) == (subset in bases)
        assert matroid.closure(subset) == {e for e in range(6) if known.rank(subset | {e}) == rank}
    cost = {e: rng.randint(-3, 3) for e in range(6)}
    cheapest = frozenset(matroid.basis(cost=cost))
    assert cheapest in bases and sum(map(cost.get, cheapest)) == min(sum(map(cost.get, basis)) for basis in bases)
    assert matroid.check()


@pytest.mark.parametrize("family", FAMILIES)
@seeds(3)
def test_circuits_stay_right_through_additions_and_swaps(family, seed):
    rng = random.Random(seed)
    known = family(rng, 8)
    chosen = known.matroid._independent_set()
    for element in rng.choices(range(8), k=40):
        members = frozenset(chosen.members)
        spoiled = chosen.copy()  # what happens to a copy must not matter
        for other in set(range(8)) - members:
            if spoiled.accepts(other):
                spoiled.add(other)
            elif circuit := list(spoiled.circuit(other, {})):
                spoiled.swap(other, circuit[0])
        chosen = chosen.copy()
        if element in members:
            continue
        assert chosen.accepts(element) == (members | {element} in known.independent)
        if chosen.accepts(element):
            chosen.add(element)
            continue
        circuit = sorted(chosen.circuit(element, {}))
        assert circuit == sorted(m for m in members if members - {m} | {element} in known.independent)
        if circuit:
            chosen.swap(element, rng.choice(circuit))


@seeds(40)
def test_a_split_meets_its_witness(seed):
    rng = random.Random(seed)
    known = [any_matroid(rng, 7) for _ in range(rng.randint(1, 3))]
    subset = {e for e in range(7) if rng.random() < 0.9}
    parts, witness = UnionMatroid(each.matroid for each in known).split(subset)
    covered = [element for part in parts for element in part]
    assert all(frozenset(part) in each.independent for part, each in zip(parts, known, strict=True))
    assert subset.issuperset(covered)
    assert len(set(covered)) == len(covered) == len(subset - witness) + sum(each.rank(witness) for each in known)


def test_linear_rank_is_exact():
    big = 10**30
    assert LinearMatroid([[big, big + 1], [big - 1, big]]).rank([0, 1]) == 2
    assert LinearMatroid({"a": (Fraction(1, 3), 0.1), "b": (10, 3)}).rank("ab") == 1
    assert LinearMatroid(np.array([[2**62, 1], [0, 4]])).rank([0, 1]) == 2
    assert LinearMatroid(csr_array([[1, 2], [2, 4]])).rank([0, 1]) == 1
    assert LinearMatroid(np.zeros((0, 2))).rank([0, 1]) == 0
    hilbert = LinearMatroid([[Fraction(1, i + j + 1) for j in range(20)] for i in range(20)])
    assert hilbert.is_basis(range(20))


def test_graphic_from_a_multigraph():
    matroid = pickle.loads(pickle.dumps(GraphicMatroid(nx.MultiGraph([("a", "b"), ("a", "b"), ("c", "c")]))))
    assert matroid.edges == [("a", "b"), ("a", "b"), ("c", "c")]
    assert matroid.basis() == (0,)


@pytest.mark.parametrize(
    ("size", "rank", "words"),
    [
        (3, lambda s: len(s) // 2, r"\{0\} and \{1\} have less rank"),
        (3, lambda s: len(s) % 2, "less rank|falls"),
        (30, lambda s: len(s) // 2, "less rank"),
        (2, lambda s: 2 * len(s), "not a whole number from 0"),
    ],
)
def test_check_names_the_sets(size, rank, words):
    with pytest.raises(InputError, match=words):
        Matroid.from_rank(range(size), rank).check()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: UniformMatroid("aab", 1), "lists 'a' twice"),
        (lambda: UniformMatroid([[1]], 1), "hashable"),
        (lambda: UniformMatroid("ab", -1), "below 0"),
        (lambda: UniformMatroid("ab", 1).rank("z"), "does not hold z"),
        (lambda: PartitionMatroid({"a": 0}, {0: -1}), "below 0"),
        (lambda: LinearMatroid([[1, 2], [3]]), "one length"),
        (lambda: LinearMatroid({"a": [1], "b": [1, 2]}), "differ in length"),
        (lambda: LinearMatroid([[1 / 3]]), "Fraction"),
        (lambda: LinearMatroid([[float("nan")]]), "finite"),
        (lambda: LinearMatroid([[1]], modulus=4), "prime"),
        (lambda: LinearMatroid([[0.5]], modulus=2), "divides by the modulus"),
        (lambda: TransversalMatroid([1, 2]), "collection of sets"),
        (lambda: Matroid.from_rank("ab", 2), "not a function"),
    ],
)
def test_bad_input(make, words):
    with pytest.raises(InputError, match=words):
        make()
