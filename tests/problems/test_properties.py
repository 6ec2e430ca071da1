"""Hypothesis looks for small networks on which the answer differs from enumeration."""

from hypothesis import given, settings
from hypothesis import strategies as st

import decmin
from tests.problems.enumeration import best, dot, fairness, net_out, vectors

ARC = st.tuples(
    *[st.integers(0, 3)] * 2, st.integers(-2, 2), *[st.integers(0, 2)] * 2, st.integers(-3, 3), st.integers(1, 3)
)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(ARC, min_size=1, max_size=5), st.sampled_from(["dec-min", "inc-max"]))
def test_the_cheapest_of_the_fairest_flows(arcs, objective):
    tail, head, known, below, above, cost, size = zip(*arcs, strict=True)
    lower = [value - room for value, room in zip(known, below, strict=True)]
    upper = [value + room for value, room in zip(known, above, strict=True)]
    supply = net_out(4, tail, head, known)
    flows = [values for values in vectors(lower, upper) if net_out(4, tail, head, values) == supply]
    table = {"tail": tail, "head": head, "min": lower, "max": upper, "cost": cost, "size": size}
    result = decmin.flow(table, [(node, supply[node]) for node in {*tail, *head}], objective=objective)
    assert tuple(result.values) in best(best(flows, lambda x: fairness(x, size, objective)), lambda x: dot(x, cost))
