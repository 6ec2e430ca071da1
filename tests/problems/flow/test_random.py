"""`flow`, `audit` and `fewest_saturated`, against enumeration and linear programs."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

import decmin
from tests.problems.checks import proved, refuted
from tests.problems.enumeration import Dice, best, dot, fairness, vectors
from tests.problems.flow.cases import Case

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


def test_the_box_holds_exactly_the_optima(seeds):
    for dice in map(Dice, seeds):
        case, objective = Case(dice), dice.objective()
        if not (flows := case.flows()):
            refuted(decmin.InfeasibleError, decmin.flow, case.arcs, case.nodes, objective=objective)
            continue
        optima = best(flows, lambda x: case.fairness(x, objective))
        result = proved(decmin.flow(case.arcs, case.nodes, objective=objective))
        assert case.flows(*(side.tolist() for side in result.box)) == optima
        assert tuple(result.values) in best(optima, lambda x: dot(x, case.cost))
        assert result.fixed == {row: len({x[row] for x in optima}) == 1 for row in result.loads}


def test_goals_in_any_order(seeds):
    for dice in map(Dice, seeds):
        case, objective, goals = Case(dice, disturb=0), dice.objective(), dice.order("load", "cost", "red")
        optima = case.flows()
        for goal in goals:
            marks = case.red if goal == "red" else None
            optima = best(optima, lambda x: dot(x, case.cost) if goal == "cost" else case.fairness(x, objective, marks))
        assert tuple(proved(decmin.flow(case.arcs, case.nodes, goals=goals, objective=objective)).values) in optima


@pytest.mark.parametrize("fair", ["arcs", "sources", "sinks"])
def test_sources_and_sinks(seeds, fair):
    for dice in map(Dice, seeds[:60]):
        case, objective, amount = Case(dice, nodes=5, arcs=6), dice.objective(), dice.choice([None, None, 1, 3])
        case.lower = [min(low, 0) for low in case.lower]
        case.upper = [max(low, min(high, low + 3), 0) for low, high in zip(case.lower, case.upper, strict=True)]
        sources, sinks = list(range(case.n // 2)), list(range(case.n // 2, case.n - (case.n > 2 and dice.chance())))
        nodes = {"node": list(range(case.n))}
        if fair != "arcs":
            nodes |= {"size": dice.ints(1, 2, case.n), "base": dice.ints(0, 1, case.n)}

        def obeys(out):
            signs = all(o >= 0 if v in sources else o <= 0 if v in sinks else o == 0 for v, o in enumerate(out))
            return signs and amount in (None, sum(out[v] for v in sources))

        def key(x):
            if fair == "arcs":
                return case.fairness(x, objective)
            ends = sources if fair == "sources" else sinks
            return fairness(
                [abs(case.out(x)[v]) + nodes["base"][v] for v in ends], [nodes["size"][v] for v in ends], objective
            )

        options = {"source": sources, "sink": sinks, "amount": amount, "fair": fair, "objective": objective}
        if not (flows := [x for x in vectors(case.lower, case.upper) if obeys(case.out(x))]):
            refuted(decmin.InfeasibleError, decmin.flow, case.arcs, nodes, **options)
            continue
        flows = best(flows, lambda x: -sum(case.out(x)[v] for v in sources))
        result = proved(decmin.flow(case.arcs, nodes, **options))
        assert tuple(result.values) in best(best(flows, key), lambda x: dot(x, case.cost))
        assert result.amount == sum(case.out(flows[0])[v] for v in sources)


def test_net_inflows(seeds):
    for dice in map(Dice, seeds[:60]):
        case, objective = Case(dice, arcs=5), dice.objective()
        nodes = {"node": list(range(case.n)), "size": dice.ints(1, 2, case.n), "base": dice.ints(-2, 2, case.n)}

        def loads(x):
            return [base - out for base, out in zip(nodes["base"], case.out(x), strict=True)]

        optima = best(list(vectors(case.lower, case.upper)), lambda x: fairness(loads(x), nodes["size"], objective))
        result = proved(decmin.flow(case.arcs, nodes, fair="inflow", objective=objective))
        assert tuple(result.values) in best(optima, lambda x: dot(x, case.cost))
        assert result.loads == dict(enumerate(loads(result.values)))


def test_infinite_bounds_act_like_far_ones_unless_there_is_no_optimum(seeds):
    outcomes = set()
    for dice in map(Dice, seeds[:60]):
        case, options = Case(dice, disturb=0), {"objective": dice.objective(), "goals": dice.order("load", "cost")}
        no_lower, no_upper = ([dice.chance(0.3) for _ in case.tail] for _ in range(2))

        def solve(far):
            lower = [-far if none else low for none, low in zip(no_lower, case.lower, strict=True)]
            upper = [far if none else high for none, high in zip(no_upper, case.upper, strict=True)]
            return decmin.flow(case.arcs | {"min": lower, "max": upper}, case.nodes, **options)

        def worth(result):
            return [result.profile if goal == "load" else result.cost for goal in options["goals"]]

        near, far = worth(solve(10**4)), worth(proved(solve(10**30)))
        outcomes.add(near == far)
        if near == far:
            assert worth(proved(solve(math.inf))) == near
        else:
            assert refuted(decmin.UnboundedError, solve, math.inf).cycle
    assert outcomes == {True, False}


def leximax_by_linear_programs(case, sign):
    """Lowers a common ceiling, fixes the arcs that cannot go below it, and repeats."""
    m = len(case.tail)
    balance = {"A_eq": np.array([case.out(row) for row in np.eye(m + 1)[:, :m]]).T, "b_eq": case.supply}
    bounds = [*zip(case.lower, case.upper, strict=True), (None, None)]
    left, values = [row for row in range(m) if case.fair[row]], {}
    while left:
        ceiling = {
            "A_ub": [sign * np.eye(m + 1)[row] - case.size[row] * np.eye(m + 1)[m] for row in left],
            "b_ub": [0] * len(left),
        }
        level = linprog(np.eye(m + 1)[m], bounds=bounds, **balance, **ceiling).fun
        for row in list(left):
            least = linprog(
                sign * np.eye(m + 1)[row], bounds=[*bounds[:m], (level, level + 1e-9)], **balance, **ceiling
            ).fun
            if least > level * case.size[row] - 1e-6:
                values[row] = sign * level * case.size[row]
        for row in [row for row in left if row in values]:
            bounds[row] = (values[row] - 1e-9, values[row] + 1e-9)
            left.remove(row)
    return values, linprog([*case.cost, 0], bounds=bounds, **balance).fun


def test_fractional_flows_agree_with_linear_programs(seeds):
    for dice in map(Dice, seeds[:12]):
        case, objective = Case(dice, nodes=6, arcs=11, span=7, disturb=0), dice.objective()
        result = proved(decmin.flow(case.arcs, case.nodes, fractional=True, objective=objective))
        values, cost = leximax_by_linear_programs(case, 1 if objective == "dec-min" else -1)
        assert dict(result.loads) == pytest.approx(values, abs=1e-5)
        assert result.cost == pytest.approx(cost, abs=1e-4)


def test_fractional_bounds_scale(seeds):
    for dice in map(Dice, seeds[:20]):
        case = Case(dice, nodes=8, arcs=16, span=9, disturb=0)
        whole = proved(decmin.flow(case.arcs, case.nodes, fractional=True))
        case.lower, case.upper, case.supply = (
            [Fraction(x, 7) for x in part] for part in (case.lower, case.upper, case.supply)
        )
        seventh = proved(decmin.flow(case.arcs, case.nodes, fractional=True))
        assert seventh.loads == {row: Fraction(load) / 7 for row, load in whole.loads.items()}
        assert seventh.cost * 7 == whole.cost


def test_audit_proves_a_flow_or_improves_it(seeds):
    verdicts = set()
    for dice in map(Dice, seeds):
        case, objective = Case(dice, disturb=0), dice.objective()
        flows = case.flows()
        given = dice.choice(flows)
        audit = proved(decmin.audit(case.arcs, given, case.nodes, objective=objective))
        verdicts.add(audit.fairest)
        assert audit.fairest == (given in best(flows, lambda x: case.fairness(x, objective)))
        if not audit.fairest:
            better = tuple(value + dict(audit.cycle).get(row, 0) for row, value in enumerate(given))
            assert better in flows and case.fairness(better, objective) < case.fairness(given, objective)
    assert verdicts == {True, False}


def test_fewest_saturated_arcs_equal_the_value_of_the_chain(seeds):
    for dice in map(Dice, seeds):
        case = Case(dice, disturb=0)
        case.red = [red and low < high for red, low, high in zip(case.red, case.lower, case.upper, strict=True)]
        result = proved(decmin.fewest_saturated(case.arcs, case.nodes, among="red"))
        fewest = min(
            sum(r and x == u for r, x, u in zip(case.red, flow, case.upper, strict=True)) for flow in case.flows()
        )
        ends = list(zip(case.tail, case.head, strict=True))
        entering = sum(
            red and any(h in z and t not in z for z in result.chain) for red, (t, h) in zip(case.red, ends, strict=True)
        )
        slack = sum(
            dot([h in z and t not in z for t, h in ends], case.upper)
            - dot([t in z and h not in z for t, h in ends], case.lower)
            + sum(case.supply[node] for node in z)
            for z in result.chain
        )
        assert len(result.saturated) == fewest == entering - slack
