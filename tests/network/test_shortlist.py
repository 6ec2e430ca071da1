"""Assignments that are solved on a shortlist of their pairs, beside OR-Tools and beside the whole network."""

import numpy as np
import pytest

import decmin
from benchmarks import baselines
from decmin.model.goals import Rounds
from decmin.network import shortlist
from decmin.network.prices import _rank_vectors


@pytest.fixture
def attempts(monkeypatch):
    """How many arcs each attempt on a shortlist had."""
    sizes, solve = [], shortlist.optimum_past_leaves

    def counted(network, *others):
        sizes.append(len(network.tail))
        return solve(network, *others)

    monkeypatch.setattr(shortlist, "optimum_past_leaves", counted)
    return sizes


def costs(kind, task, agent):
    rng = np.random.default_rng(0)
    match kind:
        case "bids":
            return np.where(rng.random(len(task)) < 0.03, rng.integers(0, 2, len(task)), 2)
        case "favourites":
            return rng.integers(0, 100, len(task)) + rng.integers(0, 1000, agent.max() + 1)[agent]
        case "products":
            return task * agent


@pytest.mark.parametrize(("kind", "all_join"), [("bids", False), ("favourites", False), ("products", True)])
def test_the_cheapest_fair_assignment_is_that_of_ortools(kind, all_join, attempts):
    task, agent = np.divmod(np.arange(170 * 120), 120)
    cost = costs(kind, task, agent)
    result = decmin.assign({"task": task, "agent": agent, "cost": cost}, need=2)
    loads, least = baselines.assign(task, agent, 2, cost, 3)
    assert (result.profile, result.cost) == (baselines.profile(loads), least)
    assert result.verify()
    assert (attempts[-1] == len(task)) == all_join


def random_roster(seed):
    """Limits on both sides, pins, unbounded pairs, sizes, an earlier roster, and now and then no answer."""
    rng = np.random.default_rng(seed)
    tasks, agents = rng.integers(8, 30), rng.integers(4, 12)
    task, agent = np.nonzero(rng.random((tasks, agents)) < rng.uniform(0.5, 1, agents))
    pairs = {
        "task": task,
        "agent": agent,
        "cost": rng.integers(-3, 20, len(task)).astype(object) * int(rng.choice([1, 1, 2**55])) * 4,
        "min": (rng.random(len(task)) < 0.01).astype(int),
        "max": rng.choice([1, 1, 1, 2, None], len(task)),
    }
    day = np.arange(tasks) // 2
    of_tasks = {"task": np.arange(tasks), "need": rng.integers(0, 3, tasks), "day": day, "weekend": day % 3 == 0}
    of_agents = {
        "agent": np.arange(agents),
        "team": np.arange(agents) // 2,
        "size": rng.integers(1, 2 + seed % 2, agents),
    }
    goals = rng.permutation(["load", "weekend", "cost", "moves"]).tolist()
    options = {
        "goals": goals,
        "previous": {"task": task[::7], "agent": agent[::7]},
        "objective": rng.choice(["dec-min", "inc-max"]),
        "partial": seed % 3 == 0,
    }
    if seed % 5 == 0:
        options["rules"] = ["at most 2 shifts per person, day"]
    else:
        options["limits"] = [(("agent", "day"), int(rng.integers(1, 4))), (("task", "team"), 2)][: 1 + seed % 4 // 2]
    return (pairs, of_tasks, of_agents), options


def outcome(tables, options):
    try:
        result = decmin.assign(*tables, **options)
    except decmin.InfeasibleError as error:
        assert error.verify()
        return error.witness.missing
    assert result.verify()
    return [goal.value for goal in result.goals]


@pytest.mark.filterwarnings("ignore::decmin.InputWarning")
def test_every_goal_has_its_value_on_the_whole_network(seeds, attempts, request):
    rosters = [random_roster(seed) for seed in seeds[:20]]
    expected = [outcome(*roster) for roster in rosters]
    assert not attempts
    request.getfixturevalue("tiny_shortlists")
    assert [outcome(*roster) for roster in rosters] == expected
    assert len(attempts) > 4 * len(rosters)


def test_a_lottery_goes_on_from_its_drawn_loads(tiny_shortlists):
    task, agent = np.divmod(np.arange(7 * 5), 5)
    cost = np.random.default_rng(0).integers(0, 100, len(task))
    lottery = decmin.assign({"task": task, "agent": agent, "cost": cost}).lottery()
    for drawn in map(lottery.outcome, range(lottery.tickets)):
        loads = list(drawn.loads.values())
        fixed = {"agent": list(drawn.loads), "min": loads, "max": loads}
        assert drawn.cost == decmin.assign({"task": task, "agent": agent, "cost": cost}, agents=fixed).cost
        assert drawn.verify()


def test_potentials_are_ranked_in_lexicographic_order(seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        vectors = rng.integers(-2, 3, (12, 4)) * (rng.random((12, 4)) < 0.5)
        nodes, rounds = np.nonzero(vectors | (rng.random(vectors.shape) < 0.2))
        proof = Rounds(np.arange(4, 0, -1), np.ones(4, int), rounds, nodes, vectors[nodes, rounds])
        expected = np.unique(vectors, axis=0, return_inverse=True)[1]
        assert _rank_vectors(proof, 11).tolist() == expected.tolist()
