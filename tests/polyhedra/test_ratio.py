"""Newton-Dinkelbach, against enumeration."""

import math
import pickle
import random

import pytest

from decmin import CertificateError, InfeasibleError, InputError
from decmin.certify.polyhedra.claims import check_ratio
from decmin.polyhedra import maximize_ratio
from tests.polyhedra.instances import SEEDS, Table, on_ring, random_pairs, supermodular


def functions(rng, count, scale=1):
    gain, extra = supermodular(rng, count, terms=2 * count, weight=9, shift=9), rng.choice([0, 1, 1, 1])
    jobs = [({*rng.choices(range(count), k=2)}, rng.randint(1, 9)) for _ in range(count)]

    def room(chosen):
        return extra * len(chosen) + sum(hours for able, hours in jobs if able & chosen)

    return lambda chosen: scale * gain(chosen), room


@pytest.mark.parametrize("seed", SEEDS)
def test_against_enumeration(seed):
    rng = random.Random(seed)
    count = rng.choice([1, 3, 6, 8, 10])
    need, room = functions(rng, count, rng.choice([1, 50, 10**30]))
    pairs = random_pairs(rng, count) if seed % 2 else []
    p, b = Table(range(count), on_ring(need, pairs)), Table(range(count), room)
    requires = pairs if seed % 4 == 1 else None
    if hopeless := [subset for subset in p.values if b(subset) == 0 < p(subset)]:
        with pytest.raises(InfeasibleError) as caught:
            maximize_ratio(range(count), p, b, requires=requires)
        assert caught.value.witness in hopeless
        assert pickle.loads(pickle.dumps(caught.value)).verify()
        return
    best = pickle.loads(pickle.dumps(maximize_ratio(range(count), p, b, requires=requires)))
    ratios = {subset: -(-value // b(subset)) for subset, value in p.values.items() if value > 0}
    assert best.value == max(ratios.values(), default=0) == ratios.get(best.subset, 0)
    assert best.verify()


def test_wrong_values_are_refused():
    p, b = functions(random.Random(1), 14, 100)
    best = maximize_ratio(range(14), p, b)
    right = best.certificate
    assert check_ratio(right, range(14), p, b, None)
    wrong = [{"value": best.value + step} for step in (-1, 1)] + [{"value": 0}, {"value": -1}, {"subset": []}]
    wrong += [{"status": "infeasible"}, {"value": 0, "top": [], "bound": None}]
    for change in wrong:
        with pytest.raises(CertificateError):
            check_ratio(right | change, range(14), p, b, None)


def test_no_set_forces_zero():
    best = maximize_ratio("ab", lambda chosen: -len(chosen), lambda chosen: 0)
    assert (best.value, best.subset, best.verify()) == (0, frozenset(), True)


@pytest.mark.parametrize(
    ("p", "b", "cause"),
    [
        (len, lambda chosen: -len(chosen), r"b is -1 on \{a\}"),
        (len, lambda chosen: math.inf, "b is inf"),
        (len, lambda chosen: len(chosen) ** 2, "not submodular"),
        (lambda chosen: min(len(chosen), 1), len, "not supermodular"),
        (len, 3, "give a function"),
    ],
)
def test_bad_functions(p, b, cause):
    with pytest.raises(InputError, match=cause):
        maximize_ratio("ab", p, b)
