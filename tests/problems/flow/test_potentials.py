"""`Audit.potentials`, against the definition in Frank and Murota, "Fair integral network flows", Theorem 6.9 (C)."""

from fractions import Fraction

import pytest

import decmin
from tests.problems.enumeration import Dice, best
from tests.problems.flow.cases import Case

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


def moves(case, values, sign):
    """Each way to change an arc by one: its two ends, and its cost at each level."""
    sized = len({size for size, fair in zip(case.size, case.fair, strict=True) if fair}) > 1
    for row, value in enumerate(values):
        for step, ends in ((1, (case.tail[row], case.head[row])), (-1, (case.head[row], case.tail[row]))):
            if not case.lower[row] <= value + step <= case.upper[row]:
                continue
            before, after = sign * value, sign * (value + step)
            if not case.fair[row]:
                yield ends, {}
            elif sized:
                yield ends, {Fraction(after, case.size[row]): 1, Fraction(before, case.size[row]): -1}
            else:
                yield ends, {min(before, after): after - before}


def test_exactly_the_fairest_flows_have_feasible_vectors(seeds):
    widths = set()
    for dice in map(Dice, seeds[:40]):
        case, objective = Case(dice, disturb=0), dice.objective()
        flows = case.flows()
        optima = best(flows, lambda x: case.fairness(x, objective))
        for given in (dice.choice(optima), dice.choice(flows)):
            audit = decmin.audit(case.arcs, given, case.nodes, objective=objective)
            assert (audit.potentials is not None) == (given in optima) and audit.verify() is True
            if given not in optima:
                continue
            found = list(moves(case, given, 1 if objective == "dec-min" else -1))
            levels = sorted(set().union(*(cost for _, cost in found)), reverse=True)
            assert {len(vector) for vector in audit.potentials.values()} == {len(levels)}
            widths.add(len(levels))
            for (start, end), cost in found:
                rise = [b - a for a, b in zip(audit.potentials[start], audit.potentials[end], strict=True)]
                assert rise <= [cost.get(level, 0) for level in levels]
    assert max(widths) > 4


@pytest.mark.parametrize("wrong", [(0, 0, 0), (0, 2, 0), (1, 1, 0), (-1, 1, 0)])
def test_wrong_vectors_are_refused(wrong):
    audit = decmin.audit([("s", "t"), ("s", "t")], [2, 1], source="s", sink="t")
    assert [t - s for s, t in zip(audit.potentials["s"], audit.potentials["t"], strict=True)] == [0, 1, 0]
    shifted = tuple(s + entry for s, entry in zip(audit.potentials["s"], wrong, strict=True))
    vars(audit)["potentials"] = {"s": audit.potentials["s"], "t": shifted}
    with pytest.raises(decmin.CertificateError):
        audit.verify()
