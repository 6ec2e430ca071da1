from fractions import Fraction

import pytest

import decmin
from tests.problems.checks import proved, refuted
from tests.problems.enumeration import Dice, best, canonical_partition, dot, fairness, profile, vectors

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


class Case:
    def __init__(self, dice, plain=False):
        n, m = dice.randint(1, 5), dice.randint(0, 6)
        self.n = n
        self.edges = {
            "u": dice.ints(0, n - 1, m),
            "v": dice.ints(0, n - 1, m),
            "count": dice.ints(0, 3, m) if dice.chance() else [1] * m,
            "directed": [dice.chance(0.15) for _ in range(m)],
            "cost_u": dice.ints(-3, 5, m),
            "cost_v": dice.ints(-3, 5, m),
            "red": [dice.chance() for _ in range(m)],
        }
        least = [dice.randint(0, 3) if dice.chance(0.25) else 0 for _ in range(n)]
        self.nodes = {
            "node": list(range(n)),
            "min": least,
            "max": [low + dice.randint(0, 3) if dice.chance(0.3) else None for low in least],
            "base": dice.ints(0, 2, n) if dice.chance() else [0] * n,
            "size": dice.ints(1, 4, n) if dice.chance() and not plain else [1] * n,
            "cost": dice.ints(-2, 2, n),
            "core": [dice.chance() for _ in range(n)],
        }

    def degrees(self, values, out=False, only=None):
        degrees = [0] * self.n
        for row, (u, v, count) in enumerate(zip(*(self.edges[key] for key in ("u", "v", "count")), strict=True)):
            if only is None or self.edges[only][row]:
                degrees[u if out else v] += values[row]
                degrees[v if out else u] += count - values[row]
        return degrees

    def loads(self, values, out=False):
        return [a + b for a, b in zip(self.degrees(values, out), self.nodes["base"], strict=True)]

    def cost(self, values, out=False):
        to_u = [count - value for count, value in zip(self.edges["count"], values, strict=True)]
        at_nodes = dot(self.degrees(values, out), self.nodes["cost"])
        return dot(values, self.edges["cost_v"]) + dot(to_u, self.edges["cost_u"]) + at_nodes

    def orientations(self, out=False):
        rows = zip(*(self.edges[key] for key in ("u", "v", "count", "directed")), strict=True)
        lower = [count if directed or u == v else 0 for u, v, count, directed in rows]
        bounds = list(zip(self.nodes["min"], self.nodes["max"], strict=True))
        return [
            values
            for values in vectors(lower, self.edges["count"])
            if all(a <= x and (b is None or x <= b) for x, (a, b) in zip(self.loads(values, out), bounds, strict=True))
        ]


def test_goals_in_any_order(seeds):
    for dice in map(Dice, seeds):
        case, out, objective = Case(dice), dice.chance(0.3), dice.objective()
        goals, sizes, core = dice.order("load", "cost", "red", "core"), case.nodes["size"], case.nodes["core"]
        shelter = [set(dice.sample(range(case.n), dice.randint(0, case.n))) for _ in range(dice.choice([0, 0, 1, 2]))]
        options = {"goals": goals, "objective": objective, "fair": "out" if out else "in", "shelter": shelter}
        if not (optima := case.orientations(out)):
            error = refuted(decmin.InfeasibleError, decmin.orient, case.edges, case.nodes, **options)
            assert error.witness.missing > 0 and error.witness.nodes
            continue
        for members in shelter:
            optima = best(optima, lambda x: sum(case.degrees(x)[node] for node in members))
        keys = {
            "load": lambda x: fairness(case.loads(x, out), sizes, objective),
            "red": lambda x: fairness(case.degrees(x, out, "red"), sizes, objective),
            "core": lambda x: fairness(
                [Fraction(a, b) for a, b, c in zip(case.loads(x, out), sizes, core, strict=True) if c], None, objective
            ),
            "cost": lambda x: case.cost(x, out),
        }
        for goal in goals:
            optima = best(optima, keys[goal])
        result = proved(decmin.orient(case.edges, case.nodes, **options))
        values = tuple(result.values.tolist())
        assert values in optima
        assert result.cost == case.cost(values, out)
        assert result.loads == dict(enumerate(case.loads(values, out)))
        assert result.profile == profile(map(Fraction, case.loads(values, out), sizes))


def test_levels_are_the_canonical_partition_and_fixed_loads_never_vary(seeds):
    for dice in map(Dice, seeds):
        case = Case(dice, plain=True)
        if points := [case.loads(values) for values in case.orientations()]:
            result = decmin.orient(case.edges, case.nodes, objective=dice.objective())
            assert [(level.value, set(level.members)) for level in result.levels] == canonical_partition(points)
            fairest = best(points, fairness)
            assert result.fixed == {node: len({point[node] for point in fairest}) == 1 for node in range(case.n)}


def test_fair_by_in_degree_and_out_degree_at_once(seeds):
    outcomes = set()
    for dice in map(Dice, seeds):
        case = Case(dice)
        if not (candidates := case.orientations()):
            continue
        by_in = best(candidates, lambda x: fairness(case.loads(x), case.nodes["size"]))
        by_out = best(candidates, lambda x: fairness(case.degrees(x, True), case.nodes["size"]))
        both = [values for values in by_in if values in by_out]
        outcomes.add(bool(both))
        if both:
            assert tuple(proved(decmin.orient(case.edges, case.nodes, fair="both")).values) in best(both, case.cost)
        else:
            refuted(decmin.InfeasibleError, decmin.orient, case.edges, case.nodes, fair="both")
    assert outcomes == {True, False}


def test_scaling_all_counts_beyond_64_bits_gives_the_fractional_optimum(seeds):
    factor = 720720**4
    for dice in map(Dice, seeds[:30]):
        case = Case(dice)
        edges, nodes = case.edges, {key: case.nodes[key] for key in ("node", "size")}
        fractional = proved(decmin.orient(edges, nodes, fractional=True))
        huge = proved(decmin.orient(edges | {"count": [count * factor for count in edges["count"]]}, nodes))
        if all((load * factor).denominator == 1 for load in fractional.loads.values()):
            assert huge.loads == {node: load * factor for node, load in fractional.loads.items()}
            assert huge.cost == fractional.cost * factor
