"""`solve` against enumeration."""

import math
import pickle
import random
from fractions import Fraction

import pytest

from decmin import BasePolyhedron, InputError, TimeLimitError, UnboundedError, solve
from decmin.polyhedra import GeneralizedPolymatroid
from tests.polyhedra.instances import (
    METHODS,
    SEEDS,
    Table,
    agrees,
    complement,
    instance,
    on_ring,
    points,
    price,
    random_pairs,
    subsets,
    supermodular,
    vector,
)


@pytest.mark.parametrize("seed", SEEDS)
def test_full_functions(seed):
    rng, polyhedron, found = instance(seed, most=7)
    agrees(polyhedron, found, rng)


@pytest.mark.parametrize("seed", SEEDS)
def test_boxes_and_their_mirrors(seed):
    rng, polyhedron, found = instance(seed)
    for _ in range(rng.randint(1, 2)):
        near = rng.choice(found or [(0,) * len(polyhedron.ground)])
        lower = {s: near[s] - rng.randint(-1, 3) for s in polyhedron.ground if rng.random() < 0.5}
        upper = {
            s: max(near[s] + rng.randint(-1, 3), lower.get(s, -99)) for s in polyhedron.ground if rng.random() < 0.5
        }
        polyhedron = polyhedron.box(lower, upper)
        found = [x for x in found if all(lower.get(s, v) <= v <= upper.get(s, v) for s, v in enumerate(x))]
        if rng.random() < 0.5:
            polyhedron, found = -polyhedron.translate(1), [tuple(-v - 1 for v in x) for x in found]
    agrees(polyhedron, found, rng)


@pytest.mark.parametrize("seed", SEEDS)
def test_infinite_values(seed):
    rng = random.Random(seed)
    count = rng.randint(2, 6)
    pairs = random_pairs(rng, count, 4)
    function = Table(range(count), on_ring(supermodular(rng, count, shift=1), pairs))
    declared = seed % 3 == 0
    if seed % 2:
        polyhedron = BasePolyhedron.from_supermodular(range(count), function, requires=pairs if declared else None)
    else:
        mirrored = [(v, u) for u, v in pairs] if declared else None
        upper = Table(range(count), complement(count, function))
        polyhedron = BasePolyhedron.from_submodular(range(count), upper, requires=mirrored)
    found = [x for x in points(count, function, reach=3) if abs(x[-1]) <= 3]
    agrees(polyhedron.box(-3, 3), found, rng)
    answers = [solve(polyhedron, method=method) for method in METHODS]
    for answer in answers:
        assert all(sum(answer.loads[s] for s in subset) >= value for subset, value in function.values.items())
        assert answer.profile == answers[0].profile
        assert answer.verify()
    assert polyhedron.member() in polyhedron


def weak_function(rng, count, kind):
    """A supermodular function, raised on all proper sets or on singletons, and perhaps infinite on some sets."""
    function, extra = supermodular(rng, count, terms=2 * count, shift=1), rng.choice([0, 1, 1])
    alone = [rng.choice([0, 0, 1]) for _ in range(count)]
    pairs = random_pairs(rng, count, 2) if rng.random() < 0.3 else []

    def raised(chosen):
        if len(chosen) in (0, count):
            return function(chosen)
        return function(chosen) + extra * (kind == "crossing") + alone[min(chosen)] * (len(chosen) == 1)

    return Table(range(count), on_ring(raised, pairs)), bool(pairs)


@pytest.mark.parametrize("kind", ["intersecting", "crossing"])
@pytest.mark.parametrize("seed", SEEDS)
def test_weak_functions(seed, kind):
    rng = random.Random(seed)
    count = rng.randint(1, 5)
    function, infinite = weak_function(rng, count, kind)
    polyhedron = BasePolyhedron.from_supermodular(range(count), function, kind)
    found = points(count, function, reach=6 if infinite else None)
    if infinite:
        polyhedron, found = polyhedron.box(-6, 6), [x for x in found if abs(x[-1]) <= 6]
    agrees(polyhedron, found, rng)
    for subset in subsets(range(count)) if found else ():
        assert polyhedron.least(subset) == min(sum(x[s] for s in subset) for x in found)


@pytest.mark.parametrize("seed", SEEDS)
def test_generalized_polymatroids(seed):
    rng, whole, found = instance(seed)
    kept = range(max(1, len(whole.ground) - rng.randint(0, 2)))
    found = sorted({x[: len(kept)] for x in found})
    pair = GeneralizedPolymatroid.from_pair(kept, Table(kept, whole.least), Table(kept, whole.most))
    agrees(pair if seed % 2 else whole.project(kept), found, rng)
    total = sum(rng.choice(found)) + rng.choice([0, 0, 1])
    agrees(pair.with_total(total), [x for x in found if sum(x) == total], rng, ["auto"])
    agrees(pair.total_between(total), [x for x in found if sum(x) >= total], rng, ["auto"])


@pytest.mark.parametrize("seed", SEEDS)
def test_fractional_answers_meet_the_optimality_conditions(seed):
    rng, polyhedron, found = instance(seed, most=7)
    size = [rng.randint(1, 4) for _ in polyhedron.ground]
    for method, sizes in [("auto", size), *((method, None) for method in METHODS)]:
        answer = solve(polyhedron, size=sizes, method=method, fractional=True)
        x = vector(answer.loads)
        slope = [Fraction(v) / (sizes[s] if sizes else 1) for s, v in enumerate(x)]
        assert all(sum(x[s] for s in subset) >= polyhedron.least(subset) for subset in subsets(polyhedron.ground))
        assert price(x, slope) == min(price(point, slope) for point in found)
        assert answer.verify()


@pytest.mark.parametrize("scale", [1, 10**18, 10**320], ids=["small", "beyond precision", "beyond floats"])
def test_methods_agree_on_larger_sets_at_any_magnitude(scale):
    rng = random.Random(5)
    small, large = supermodular(rng, 11, terms=24), supermodular(rng, 11, terms=5, shift=0)
    function = on_ring(lambda chosen: small(chosen) + scale * large(chosen), [(0, 1), (1, 0), (2, 5)])
    polyhedron = BasePolyhedron.from_supermodular(range(11), function)
    answers = [solve(polyhedron, method=method) for method in METHODS if scale < 10**20 or method != "local"]
    assert all(answer.profile == answers[0].profile and answer.verify() for answer in answers)


@pytest.mark.parametrize("seed", SEEDS)
def test_proofs_hold_on_sets_too_large_to_enumerate(seed):
    """Beyond 10 elements the checker reads no more than the proof shows it, so a faulty proof cannot hide."""
    rng, count = random.Random(seed), 11 + seed % 4
    function = on_ring(
        supermodular(rng, count, terms=3 * count, weight=3), random_pairs(rng, count, 5) if seed % 2 else []
    )
    polyhedron = BasePolyhedron.from_supermodular(range(count), function, "crossing" if seed % 12 == 4 else "full")
    near = polyhedron.member()
    polyhedron = polyhedron.box({s: load - 4 for s, load in near.items()}, {0: near[0]}) if seed % 3 else polyhedron
    on = rng.sample(range(count), count - 2) if seed % 3 else None
    cost, objective = rng.choices(range(3), k=count), rng.choice(["dec-min", "inc-max"])
    answers = [solve(polyhedron, cost, None, method, objective, on=on) for method in ("auto", rng.choice(METHODS[1:]))]
    assert answers[0].goals == answers[1].goals
    assert answers[0].levels == answers[1].levels
    answers.append(solve(polyhedron, cost, rng.choices([1, 2, 3], k=count), "auto", objective, seed % 4 == 1, on=on))
    assert all(answer.verify() for answer in answers)


def test_loads_that_can_fall_for_ever_are_reported():
    line = BasePolyhedron.from_supermodular("ab", lambda chosen: {0: 0, 1: -math.inf, 2: 5}[len(chosen)])
    assert solve(line).profile == [(3, 1), (2, 1)]
    with pytest.raises(UnboundedError) as caught:
        solve(line, on=["a"])
    assert caught.value.cycle == [("a", -1), ("b", 1)]
    assert caught.value.verify()
    below = GeneralizedPolymatroid.from_pair("ab", None, len)
    assert solve(below, objective="inc-max").profile == [(1, 2)]
    with pytest.raises(UnboundedError):
        solve(below)


def test_an_empty_ground_set():
    for kind in ("full", "crossing"):
        for method in METHODS:
            answer = solve(BasePolyhedron.from_supermodular([], len, kind).box(0, 1), method=method)
            assert (answer.profile, answer.levels, answer.table, answer.verify()) == ([], [], [], True)


def test_a_result_is_a_result():
    labels = [("x", 1), None, "z"]
    function = Table(labels, lambda chosen: 5 * (None in chosen) + 3 * (len(chosen) == 3))
    answer = pickle.loads(pickle.dumps(solve(BasePolyhedron.from_supermodular(labels, function), {"z": 0.5})))
    assert answer.table == [{"element": e, "load": load} for e, load in zip(labels, [2, 5, 1], strict=True)]
    assert answer.cost == Fraction(1, 2)
    assert answer.explain() == (
        "Every member of the set gives None at least 5 units. So the largest load cannot be below 5, which 1 element"
        " must then have."
    )
    assert answer.verify()
    with pytest.raises(ValueError, match="read-only"):
        answer.values[0] = 1


@pytest.mark.parametrize("method", METHODS)
def test_time_limit_and_progress(method):
    _, polyhedron, _ = instance(5)
    with pytest.raises(TimeLimitError):
        solve(polyhedron, method=method, time_limit=0)
    reports = []
    solve(polyhedron, method=method, progress=reports.append)
    assert reports[0].stage == "solving"


@pytest.mark.parametrize("seed", SEEDS)
def test_a_function_that_is_not_supermodular_never_hangs(seed):
    rng = random.Random(seed)
    count = rng.randint(8, 9)
    sound, noise = supermodular(rng, count, weight=5), rng.choice([1, 50])
    values = [0] * 9 + [rng.choice([noise, -noise, -math.inf if seed % 5 == 0 else 0])]
    function = Table(
        range(count), lambda chosen: sound(chosen) + rng.choice(values) if 0 < len(chosen) < count else sound(chosen)
    )
    for method in METHODS:
        try:
            solve(BasePolyhedron.from_supermodular(range(count), function), method=method, time_limit=20)
        except InputError as error:
            assert "not supermodular" in str(error) or "inequality" in str(error) or "infinite" in str(error)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "fast"}, "method is 'fast'"),
        ({"objective": "even"}, "objective is 'even'"),
        ({"size": {"a": 2}, "method": "newton"}, "size needs method='auto'"),
        ({"size": {"a": 0}}, "size of 'a' is 0"),
        ({"cost": {"q": 1}}, "cost names 'q'"),
        ({"cost": {"a": math.inf}}, "cost of 'a' is inf"),
        ({"cost": {"a": math.nan}}, "cost of 'a' is not a number"),
        ({"cost": [1]}, "cost has 1 entries"),
        ({"on": ["q"]}, "on names 'q'"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(BasePolyhedron.from_submodular("ab", len), **options)
