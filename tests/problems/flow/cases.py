"""Seeded random networks, and their flows by enumeration."""

from fractions import Fraction

from tests.problems.enumeration import fairness, net_out, vectors


class Case:
    """A network with negative bounds, loops and parallel arcs. It is feasible unless its supplies are disturbed."""

    def __init__(self, dice, nodes=4, arcs=7, span=3, disturb=0.1):
        self.n = n = dice.randint(2, nodes)
        m = dice.randint(arcs // 2, arcs)
        self.lower = dice.ints(-2, 2, m)
        self.upper = [low + dice.randint(0, span) for low in self.lower]
        self.tail, self.head = dice.ints(0, n - 1, m), dice.ints(0, n - 1, m)
        self.supply = self.out([dice.randint(*bounds) for bounds in zip(self.lower, self.upper, strict=True)])
        if dice.chance(disturb):
            self.supply[0] += 2
            self.supply[1] -= dice.choice([2, 2, 1])
        self.size = dice.ints(1, 4, m) if dice.chance() else [1] * m
        star = [end == 0 for end in dice.choice([self.tail, self.head])]
        self.fair = dice.choice([[True] * m, [dice.chance(0.7) for _ in range(m)], star])
        self.cost, self.red = dice.ints(-4, 6, m), [dice.chance() for _ in range(m)]

    @property
    def arcs(self):
        names = {"min": "lower", "max": "upper"}
        return {
            key: getattr(self, names.get(key, key))
            for key in ("tail", "head", "min", "max", "cost", "fair", "size", "red")
        }

    @property
    def nodes(self):
        return {"node": list(range(self.n)), "supply": self.supply}

    def out(self, values):
        return net_out(self.n, self.tail, self.head, values)

    def flows(self, lower=None, upper=None):
        return [x for x in vectors(lower or self.lower, upper or self.upper) if self.out(x) == self.supply]

    def fairness(self, values, objective="dec-min", marks=None):
        rows = zip(values, self.size, marks or self.fair, strict=True)
        return fairness([Fraction(value) / size for value, size, marked in rows if marked], None, objective)
