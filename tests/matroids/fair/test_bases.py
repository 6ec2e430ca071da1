import json
import pickle
import random
import re
from collections import Counter
from fractions import Fraction

import pytest

from decmin import InfeasibleError, InputError, TimeLimitError
from decmin.matroids import GraphicMatroid, Matroid, PartitionMatroid, UniformMatroid, fair_bases, fair_basis
from tests.matroids.instances import (
    FIRST,
    SECOND,
    feasible,
    random_bases,
    random_mid_sized,
    random_options,
    seeds,
    subsets,
    total_cost,
)

SIDES = {1: "least", -1: "most"}


@seeds(240)
def test_agrees_with_enumeration(seed):
    rng = random.Random(seed)
    known, groups, disjoint, costs = random_bases(rng)
    group = groups or {e: e for e in known[0].matroid.ground}
    labels = sorted(set(group.values()))
    options = random_options(rng, labels)
    answers = list(feasible([each.bases for each in known], group, labels, disjoint, options))

    def solve(objective):
        matroids = [each.matroid for each in known]
        return fair_bases(matroids, groups, disjoint=disjoint, cost=costs, objective=objective, **options)

    def value(g, loads):
        return Fraction(loads[g]) / options.get("size", {}).get(g, 1)

    for objective, sign in (("dec-min", 1), ("inc-max", -1)):
        if not answers:
            with pytest.raises(InfeasibleError) as raised:
                solve(objective)
            assert raised.value.verify()
            continue

        def spread(loads):
            return sorted((sign * value(g, loads) for g in labels), reverse=True)

        result = solve(objective)
        best = min(spread(loads) for _, loads in answers)
        fairest = [(bases, loads) for bases, loads in answers if spread(loads) == best]
        assert (tuple(map(frozenset, result.bases)), dict(result.loads)) in fairest
        assert result.profile == sorted(Counter(sign * each for each in best).items(), reverse=True)
        cheapest = costs and min(total_cost(costs, bases) for bases, _ in fairest)
        assert result.cost == total_cost(costs, result.bases) == cheapest
        highest = {g: max(value(g, loads) for _, loads in fairest) for g in labels}
        assert {g: level.value for level in result.levels for g in level.members} == highest
        assert result.fixed == {g: len({loads[g] for _, loads in fairest}) == 1 for g in labels}
        worst = [each.label for each in result._answer.bottleneck]
        bound = sign * min(sign * sum(loads[g] for g in worst) for _, loads in answers)
        assert re.search(r"at (least|most) (-?\d+)", result.explain()).groups() == (SIDES[sign], str(bound))
        assert result.verify()


@seeds(12)
def test_mid_sized_answers_are_proved(seed):
    rng = random.Random(seed)
    matroids = [random_mid_sized(rng, 40) for _ in range(rng.randint(1, 3))]
    groups = {e: e if e < 12 else int(12 * rng.random() ** 2) for e in range(40)}
    options = {
        "cost": [{e: rng.randint(0, 9) for e in range(40)} for _ in matroids],
        "size": rng.choices([1, 2, 3], k=12),
        "objective": rng.choice(["dec-min", "inc-max"]),
        "disjoint": rng.random() < 0.5,
    }
    try:
        outcome = fair_bases(matroids, groups, fractional=seed % 2, **options)
    except InfeasibleError as error:
        outcome = error
    assert outcome.verify()


def test_the_objectives_differ_with_sizes():
    twice = [UniformMatroid("ab", 1)] * 2
    assert fair_bases(twice, size={"a": 3}).loads == {"a": 2, "b": 0}
    raised = fair_bases(twice, size={"a": 3}, objective="inc-max")
    assert raised.loads == {"a": 1, "b": 1}
    assert raised.explain() == (
        "The lowest load / size is 1/3. Every answer that obeys the rules gives the 2 elements a and b at most 2 uses"
        " in all. So unless one of them goes lower, 1 of them must stay at 1/3."
    )


@pytest.mark.parametrize(
    ("matroid", "shift", "loads"),
    [
        (FIRST, (1, -1, 0, 0), (1, 0, 0, 1)),  # Part I, Section 3.4
        (SECOND, (1, -1, 0, 0), (1, 0, 1, 0)),
        (FIRST, (2, 2, 3, 0), (2, 3, 3, 1)),  # Part I, Remarks 6.2 and 6.3
        (SECOND, (2, 2, 3, 0), (3, 2, 3, 1)),
    ],
)
def test_translated_matroids_of_part_one(matroid, shift, loads):
    result = fair_bases([matroid], base=dict(enumerate(shift, 1)))
    assert result.loads == dict(enumerate(loads, 1))


def test_example_3_2_of_part_two():
    matroid = Matroid.from_independence([1, 2, 3, 4], lambda s: len(s) <= 2 and s != {3, 4})
    assert fair_bases([matroid], base={1: 1, 2: 1}).levels == [(2, (1, 2)), (1, (3, 4))]
    for basis in ((1, 3), (1, 4), (2, 3), (2, 4)):
        assert fair_bases([matroid], base={1: 1, 2: 1}, cost=dict.fromkeys(basis, -1)).basis == basis
    assert fair_bases([matroid], base={1: 1, 2: 1}, cost={1: -1, 2: -1}).cost == -1  # (2, 2, 0, 0) is not dec-min


def test_result_is_immutable_and_pickles():
    result = fair_bases([UniformMatroid("ab", 2), UniformMatroid("bc", 1)], cost={"c": 0.5})
    assert result.table == [
        {"basis": 0, "element": "a", "group": "a"},
        {"basis": 0, "element": "b", "group": "b"},
        {"basis": 1, "element": "c", "group": "c"},
    ]
    assert (result.ground, result.values.tolist(), result.cost) == (("a", "b", "c"), [1, 1, 1], Fraction(1, 2))
    result.certificate["bases"].clear()
    copy = pickle.loads(pickle.dumps(result))
    assert copy.verify() and copy.loads == result.loads and copy.explain() == result.explain()
    assert json.loads(json.dumps(result.certificate)) == result.certificate
    with pytest.raises(ValueError, match="read-only"):
        result.values[0] = 2
    with pytest.raises(AttributeError, match="2 bases"):
        _ = result.basis


def test_empty_matroid():
    result = fair_bases([UniformMatroid([], 0)], cost={})
    assert (result.basis, result.profile, result.levels, result.table, result.verify()) == ((), [], [], [], True)
    assert result.explain() == "There are no elements, so there is no load."


def test_huge_numbers_that_differ_by_one():
    big = 10**30
    result = fair_bases(
        [UniformMatroid("abc", 1)], base={"a": big + 1, "b": big, "c": big}, cost={"b": big + 1, "c": big}
    )
    assert (result.basis, result.cost, result.verify()) == (("c",), big, True)


@pytest.mark.parametrize(
    ("options", "witness", "words"),
    [
        ({"lower": {"b": 1, "c": 1}}, ("b", "c"), "at least 2 uses in all, but can get at most 1"),
        ({"upper": {"b": 0, "c": 0}}, ("b", "c"), "at most 0 uses in all, but must take at least 1"),
        ({"upper": {"a": 2}, "base": {"a": 3}}, ("a",), "at most 2 uses in all, but must take at least 3"),
    ],
)
def test_infeasible_bounds(options, witness, words):
    with pytest.raises(InfeasibleError, match=words) as raised:
        fair_bases([PartitionMatroid({"a": 0, "b": 1, "c": 1})], **options)
    assert raised.value.witness == witness
    assert pickle.loads(pickle.dumps(raised.value)).verify()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"matroids": []}, "one or more"),
        ({"matroids": UniformMatroid("ab", 1)}, "list"),
        ({"matroids": ["ab"]}, "expected a Matroid"),
        ({"groups": {"a": 0}}, "leaves out b"),
        ({"groups": ["a", "b"]}, "must map"),
        ({"lower": 2, "upper": 1}, "above its upper"),
        ({"lower": {"z": 1}}, "names 'z'"),
        ({"upper": 1.5}, "whole"),
        ({"size": {"a": 0}}, "must be positive"),
        ({"cost": {"a": float("nan")}}, "not a number"),
        ({"cost": {"a": "dear"}}, "not a number"),
        ({"objective": "max"}, "the choices are dec-min and inc-max"),
        ({"cost": [3]}, "must map"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(InputError, match=words):
        fair_bases(**{"matroids": [UniformMatroid("ab", 1)], **options})


@seeds(100)
def test_no_matroid_gives_an_error_or_a_checked_answer(seed):
    rng = random.Random(seed)
    family = {s for s in subsets(range(6)) if rng.random() < 0.9 - 0.15 * len(s)}
    ranks = {s: rng.randint(len(s) // 2, len(s)) for s in subsets(range(6))}
    fake = (
        Matroid.from_independence(range(6), family.__contains__) if seed % 2 else Matroid.from_rank(range(6), ranks.get)
    )
    cost = {e: rng.randint(0, 5) for e in range(6)}
    try:
        outcome = fair_bases(
            [fake, UniformMatroid(range(6), 2)],
            {e: e % 3 for e in range(6)},
            upper=3,
            cost=cost,
            fractional=seed % 4 > 1,
        )
    except InfeasibleError as error:
        outcome = error
    except InputError as error:
        assert "matroid axioms" in str(error)
        return
    assert outcome.verify()


def test_time_limit_and_progress():
    matroid, groups, seen = GraphicMatroid([(0, 1), (1, 2)]), {0: "a", 1: "b"}, []
    with pytest.raises(TimeLimitError):
        fair_basis(matroid, groups, time_limit=0)
    fair_basis(matroid, groups, progress=seen.append)
    assert seen[0].stage == "solving"
