"""Crossing functions too large for the solver to enumerate: the in-degrees of strongly connected orientations."""

import math
import random
from functools import partial
from itertools import product

import pytest

from decmin import BasePolyhedron, InputError, solve
from tests.polyhedra.instances import SEEDS, Table, agrees, complement


def strong_in_degrees(count, edges):
    def spans(arcs):
        reached = {0}
        for _ in range(count):
            reached |= {v for u, v in arcs if u in reached}
        return len(reached) == count

    found = set()
    for arcs in product(*(((u, v), (v, u)) for u, v in edges)):
        if spans(arcs) and spans([(v, u) for u, v in arcs]):
            found.add(tuple(sum(v == s for _, v in arcs) for s in range(count)))
    return sorted(found)


def needed(count, edges, chosen):
    return sum(u in chosen and v in chosen for u, v in edges) + (0 < len(chosen) < count)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_strong_orientations(seed):
    rng = random.Random(seed)
    count = 8
    ring = rng.sample(range(count), count)
    edges = [(ring[s - 1], ring[s]) for s in range(seed % 2, count)]
    edges += [tuple(rng.sample(range(rng.choice([3, count])), 2)) for _ in range(3)]
    lower = Table(range(count), partial(needed, count, edges))
    if seed % 3:
        polyhedron = BasePolyhedron.from_supermodular(range(count), lower, "crossing")
    else:
        upper = Table(range(count), complement(count, lower))
        polyhedron = BasePolyhedron.from_submodular(range(count), upper, "crossing")
    agrees(polyhedron, strong_in_degrees(count, edges), rng, ["auto", "local", "newton"])


@pytest.mark.parametrize("count", [9, 20])
def test_a_rooted_bound_with_infinite_values(count):
    def rooted(chosen):
        """Each set without the root needs one unit. A proper set with the root has no bound."""
        return count if len(chosen) == count else -math.inf if 0 in chosen else min(1, len(chosen))

    requires = [(0, s) for s in range(count)]
    if count > 18:
        with pytest.raises(InputError, match="requires="):
            solve(BasePolyhedron.from_supermodular(range(count), rooted, "intersecting"))
    answer = solve(
        BasePolyhedron.from_supermodular(
            range(count), rooted, "intersecting", requires=requires if count > 18 else None
        ),
        on=range(1, count),
    )
    assert answer.profile == [(1, count - 1)]
    assert answer.verify()


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_undeclared_infinite_values_are_read_once(seed):
    """The in-degrees of the orientations in which the root reaches every node. No set with the root has a bound."""
    rng, count, calls = random.Random(seed), 9 + seed % 3, []
    edges = [(rng.randrange(s), s) for s in range(1, count)] + [rng.sample(range(count), 2) for _ in range(count)]
    scale = 10**20 if seed % 4 == 2 else 1

    def rooted(chosen):
        calls.append(chosen)
        return -math.inf if 0 in chosen and len(chosen) < count else scale * needed(count, edges, chosen)

    kind = "crossing" if seed % 2 else "intersecting"
    make, function = BasePolyhedron.from_supermodular, rooted
    requires = [(0, s) for s in range(count)]
    if seed % 2:
        make, function = BasePolyhedron.from_submodular, Table(range(count), complement(count, rooted))
        requires = [(s, 0) for s in range(count)]
        calls.clear()
    answer = solve(make(range(count), function, kind))
    assert len(calls) <= 2 * 2**count
    assert answer.levels == solve(make(range(count), function, kind, requires=requires)).levels
    assert answer.verify()
