import itertools
from collections import Counter
from fractions import Fraction

import networkx
import pytest

import decmin
from tests.problems.checks import proved, refuted
from tests.problems.enumeration import Dice, best, canonical_partition, dot, fairness, vectors

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


class Roster:
    def __init__(self, dice, limits=True, sizes=True):
        tasks, agents = dice.randint(1, 4), dice.randint(1, 4)
        cells = list(itertools.product(range(tasks), range(agents)))
        cells = dice.sample(cells, min(len(cells), dice.randint(3, 9)))
        most = [dice.choice([1, 1, 1, 1, 1, 2, 0]) for _ in cells]
        self.pairs = {
            "task": [task for task, _ in cells],
            "agent": [agent for _, agent in cells],
            "cost": dice.ints(-2, 5, len(cells)),
            "min": [int(high > 0 and dice.chance(0.07)) for high in most],
            "max": most,
            "unwanted": [dice.chance() for _ in cells],
        }
        days = dice.ints(0, 2, tasks)
        self.tasks = {
            "task": list(range(tasks)),
            "need": [dice.choice([0, 1, 1, 1, 2]) for _ in range(tasks)],
            "day": days,
            "weekend": [day > 0 for day in days],
        }
        self.agents = {
            "agent": list(range(agents)),
            "min": [int(dice.chance(0.15)) for _ in range(agents)],
            "max": [dice.choice([None, None, None, 1, 2, 3]) for _ in range(agents)],
            "base": dice.ints(0, 1, agents) if dice.chance() else [0] * agents,
            "size": dice.ints(1, 3, agents) if sizes and dice.chance(0.4) else [1] * agents,
            "team": dice.ints(0, 1, agents),
        }
        rules = [
            (("agent", "day"), 1),
            (("team",), 3),
            (("task", "team"), (0, 1)),
            (("day",), (1, 3)),
            (("unwanted",), 2),
        ]
        self.options = {
            "limits": [rule for rule in rules if limits and dice.chance(0.2)],
            **dice.choice([{}, {}, {"partial": True}, {"total": dice.randint(0, 3)}]),
            **({"max_cost": 4} if not any(self.pairs["min"]) and dice.chance(0.2) else {}),
        }
        self.previous = [dice.choice([0, 0, 1, 2]) for _ in cells]

    def column(self, name):
        if name in self.pairs:
            return self.pairs[name]
        table, key = (self.tasks, "task") if name in self.tasks else (self.agents, "agent")
        return [table[name][owner] for owner in self.pairs[key]]

    def groups(self, names):
        groups = {}
        for row, key in enumerate(zip(*map(self.column, names), strict=True)):
            groups.setdefault(key, set()).add(row)
        return list(groups.values())

    def counts(self, values, key="agent", only=None):
        counts = Counter()
        for owner, value, marked in zip(self.pairs[key], values, self.column(only or "task"), strict=True):
            counts[owner] += value * bool(marked or not only)
        return [counts[owner] for owner in getattr(self, key + "s")[key]]

    def loads(self, values):
        return [a + b for a, b in zip(self.counts(values), self.agents["base"], strict=True)]

    def upper(self):
        ceiling = self.options.get("max_cost", 99)
        return [most * (cost <= ceiling) for most, cost in zip(self.pairs["max"], self.pairs["cost"], strict=True)]

    def obeys(self, values):
        loose = "partial" in self.options or "total" in self.options
        filled = zip(self.counts(values, "task"), self.tasks["need"], strict=True)
        loads = zip(self.agents["min"], self.loads(values), self.agents["max"], strict=True)
        ranges = [(names, cap if isinstance(cap, tuple) else (0, cap)) for names, cap in self.options["limits"]]
        return (
            all(count <= need if loose else count == need for count, need in filled)
            and all(low <= load and (high is None or load <= high) for low, load, high in loads)
            and sum(values) == self.options.get("total", sum(values))
            and all(
                a <= sum(values[row] for row in rows) <= b for names, (a, b) in ranges for rows in self.groups(names)
            )
        )

    def assignments(self):
        found = [values for values in vectors(self.pairs["min"], self.upper()) if self.obeys(values)]
        return best(found, lambda values: -sum(values)) if found else []

    def is_a_flow(self, goals):
        groups = [
            rows
            for names in [["task"], ["agent"], *(n for n, _ in self.options["limits"])]
            for rows in self.groups(names)
        ]
        for name in {"weekend", "unwanted"} & set(goals):
            groups += [{row for row in rows if self.column(name)[row]} for rows in self.groups(["agent"])]
        groups = [{row for row in rows if self.upper()[row]} for rows in groups]
        crossing = [(i, j) for i, a in enumerate(groups) for j, b in enumerate(groups) if a & b and a - b and b - a]
        return networkx.is_bipartite(networkx.Graph(crossing))

    def solve(self, **options):
        return decmin.assign(self.pairs, self.tasks, self.agents, **self.options, **options)


@pytest.mark.parametrize(("limits", "shortlisted"), [(False, False), (True, False), (True, True)])
def test_every_order_of_goals(seeds, limits, shortlisted, request):
    if shortlisted:
        request.getfixturevalue("tiny_shortlists")
        seeds = seeds[:30]
    for dice in map(Dice, seeds):
        roster, objective, both = Roster(dice, limits), dice.objective(), dice.chance(0.15)
        goals, sizes = dice.order("load", "cost", "moves", "weekend", "unwanted"), roster.agents["size"]
        previous = {"task": roster.pairs["task"], "agent": roster.pairs["agent"], "units": roster.previous}
        options = {"goals": goals, "objective": objective, "previous": previous, "fair": "both" if both else "agents"}
        if not roster.is_a_flow(goals):  # tests/search has those
            continue
        if not (optima := roster.assignments()):
            assert refuted(decmin.InfeasibleError, roster.solve, **options).witness.missing > 0
            continue
        keys = {
            "load": lambda x: fairness(roster.loads(x) + roster.counts(x, "task") * both, sizes + [1] * 4, objective),
            "cost": lambda x: dot(x, roster.pairs["cost"]),
            "moves": lambda x: sum(max(0, now - before) for now, before in zip(x, roster.previous, strict=True)),
            "weekend": lambda x: fairness(roster.counts(x, only="weekend"), sizes, objective),
            "unwanted": lambda x: fairness(roster.counts(x, only="unwanted"), sizes, objective),
        }
        for goal in goals:
            optima = best(optima, keys[goal])
        result = proved(roster.solve(**options))
        values = tuple(result.values.tolist())
        assert values in optima
        assert (result.cost, result.moves) == (keys["cost"](values), keys["moves"](values))
        assert sum(move["units"] for move in result.moved) == result.moves


def test_levels_and_fixed_loads(seeds):
    for dice in map(Dice, seeds):
        roster = Roster(dice, limits=False, sizes=False)
        if points := [roster.loads(values) for values in roster.assignments()]:
            result, fairest = roster.solve(), best(points, fairness)
            assert [(level.value, set(level.members)) for level in result.levels] == canonical_partition(points)
            assert result.fixed == {agent: len({p[agent] for p in fairest}) == 1 for agent in roster.agents["agent"]}


def test_a_lottery_of_fairest_assignments_averages_to_the_fractional_optimum(seeds):
    most_tickets = 0
    for dice in map(Dice, seeds):
        roster = Roster(dice, limits=False, sizes=False)
        if not (assignments := roster.assignments()):
            continue
        fairest = best(assignments, lambda values: fairness(roster.loads(values)))
        lottery = roster.solve().lottery()
        outcomes = [proved(lottery.outcome(ticket)) for ticket in range(lottery.tickets)]
        for outcome in outcomes:
            alike = [
                values
                for values in fairest
                if roster.loads(values) == [outcome.loads[a] for a in roster.agents["agent"]]
            ]
            assert tuple(outcome.values) in best(alike, lambda values: dot(values, roster.pairs["cost"]))
        mean = {
            agent: Fraction(sum(o.loads[agent] for o in outcomes), len(outcomes)) for agent in roster.agents["agent"]
        }
        assert mean == lottery.expected == roster.solve(fractional=True).loads
        most_tickets = max(most_tickets, lottery.tickets)
    assert most_tickets > 2
