"""Rebalancing: beside enumeration, and the way for large clusters beside the plain one."""

import json
import pickle
import random
from collections import Counter
from fractions import Fraction
from importlib import import_module
from itertools import combinations, product
from pathlib import Path

import pytest

import decmin
from decmin.cli import main
from tests.conftest import BATCHES
from tests.io.helpers import file, noted, refusal

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


def cluster(seed, partitions, brokers):
    """The last broker is drained, and the first is new."""
    rng = random.Random(seed)
    now = [(p, b) for p in range(partitions) for b in rng.sample(range(1, brokers + 1), rng.randint(1, 3))]
    racks = rng.choice([1, 2, 3, brokers - 1])
    return now, [{"broker": b, "rack": b % racks, "size": rng.choice([1, 1, 2])} for b in range(brokers)]


def replicas(rows):
    found = {}
    for partition, broker, *_ in rows:
        found.setdefault(partition, []).append(broker)
    return found


def placed(result):
    return replicas(row.values() for row in result.table)


def spans_its_racks(chosen, brokers):
    racks = {broker["rack"] for broker in brokers}
    return len({brokers[b]["rack"] for b in chosen}) == min(len(racks), len(chosen))


def measured(placement, now, brokers):
    loads = Counter(broker for chosen in placement for broker in chosen)
    copies = sum((p, broker) not in now for p, chosen in enumerate(placement) for broker in chosen)
    return sorted((Fraction(loads[b["broker"]], b["size"]) for b in brokers), reverse=True), copies


@pytest.fixture
def as_if_large(monkeypatch):
    def switch():
        for name in ("FLOW_PAIRS", "SEARCH_PAIRS"):
            monkeypatch.setattr(import_module("decmin.cluster.rebalance"), name, 0)
        monkeypatch.setattr("decmin.cluster.bounds._ZONES", 3)
        monkeypatch.setattr("decmin.cluster.large._OTHERS", 5)

    return switch


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("seed", range(3 * BATCHES))
def test_beside_enumeration(seed, large, as_if_large):
    now, brokers = cluster(seed, 3, 4)
    options = [
        [chosen for chosen in combinations(range(4), len(old)) if spans_its_racks(chosen, brokers)]
        for old in replicas(now).values()
    ]
    if large:
        as_if_large()
    result = decmin.rebalance(now, brokers)
    placement = list(placed(result).values())
    assert all(tuple(sorted(chosen)) in allowed for chosen, allowed in zip(placement, options, strict=True))
    assert measured(placement, now, brokers) == min(measured(other, now, brokers) for other in product(*options))
    leaders = min(measured([[b] for b in choice], now, brokers)[0] for choice in product(*placement))
    assert measured([chosen[:1] for chosen in placement], now, brokers)[0] == leaders
    assert (result.status, result.verify(), len(now) - result.values.sum()) == ("optimal", True, result.moves)


@pytest.mark.parametrize("seed", range(4 * BATCHES))
def test_few_pairs_do_as_well_as_all(seed, as_if_large):
    now, brokers = cluster(seed, 60, 12)
    plain = decmin.rebalance(now, brokers)
    as_if_large()
    result = pickle.loads(pickle.dumps(decmin.rebalance(now, brokers)))
    assert (result.profile, result.moves, result.verify()) == (plain.profile, plain.moves, True)
    assert all(spans_its_racks(chosen, brokers) for chosen in placed(result).values())
    assert result.levels[0].value == plain.levels[0].value


@pytest.mark.parametrize("seed", range(2 * BATCHES))
def test_steps_drain_first_break_no_rack_and_copy_no_more_than_the_whole_plan(seed, as_if_large):
    as_if_large()
    now, brokers = cluster(seed, 25, 8)
    whole, copies = decmin.rebalance(now, brokers), 0
    while (step := decmin.rebalance(now, brokers, rules=["at most 9 moves"])).moves:
        before, after = replicas(now), placed(step)
        assert step.verify()
        assert step.moves <= 9
        assert step.loads.get(8, 0) == max(sum(broker == 8 for _, broker in now) - 9, 0)
        for partition, old in before.items():
            spans = [len({brokers[b]["rack"] for b in chosen if b < 8}) for chosen in (old, after[partition])]
            assert spans[0] <= spans[1]
        now, copies = [(row["task"], row["agent"]) for row in step.table], copies + step.moves
    assert (step.profile, copies) == (whole.profile, whole.moves)


@pytest.mark.parametrize("large", [False, True])
def test_a_budget_goes_to_draining_and_then_to_the_fullest(large, as_if_large):
    if large:
        as_if_large()
    result = decmin.rebalance([(p, "a" if p else "old") for p in range(7)], ["a", "b"], rules=["at most 2 moves"])
    assert (result.loads, result.status) == ({"a": 5, "b": 2, "old": 0}, "optimal")
    assert [goal.name for goal in result.goals] == ["draining", "load", "moves", "leaders"]


@pytest.mark.parametrize("large", [False, True])
def test_too_few_brokers(large, as_if_large):
    if large:
        as_if_large()
    with pytest.raises(decmin.InfeasibleError) as caught:
        decmin.rebalance([("p", 1), ("p", 2)], [1])
    assert caught.value.verify()


def plan(*partitions):
    entries = [{"topic": "a-b", "partition": n, "replicas": brokers} for n, brokers in enumerate(partitions)]
    return {"version": 1, "partitions": entries}


def test_a_plan_in_and_out(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    printed = "Current partition replica assignment\n{}\n\nProposed partition reassignment configuration\n{}\n"
    Path("now.txt").write_text(printed.format(json.dumps(plan([3, 1], [1, 2])), json.dumps(plan([9]))))
    Path("brokers.csv").write_text("broker,rack\n1,east\n2,west\n")
    line = "assign now.txt --agents brokers.csv"
    assert main(f"{line} --strict -o plan.json --certificate c.json --report r.html".split()) == 0
    assert json.loads(Path("plan.json").read_text()) == plan([2, 1], [1, 2])
    assert main(f"{line} --check c.json".split()) == 0
    assert main(f"{line} --need 3".split()) == 2
    Path("brokers.csv").write_text("broker\nkafka-1\n")
    assert main(line.split()) == 2
    assert capsys.readouterr().err.splitlines()[-1].startswith("decmin: brokers.csv, line 2, column 'broker'")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (plan([1, 1]), "a-b-0 has two replicas on one broker"),
        (plan(["1"]), "the replicas of a-b-0 should be a list of brokers' numbers"),
        ({"partitions": plan([1])["partitions"] * 2}, "a-b-0 is listed twice"),
        (plan([1]) | {"version": 2}, "it has the version 2, and only version 1 is known"),
    ],
    ids=range(4),
)
def test_bad_plans(content, cause):
    assert refusal(decmin.read_pairs, json.dumps(content), "p.json", format="kafka") == f"p.json: {cause}"


@pytest.fixture
def crowded():
    """Both partitions are on the brokers 1 and 2."""
    printed = f"Warning: an old flag\nCurrent partition replica assignment\n\n{json.dumps(plan([1, 2], [1, 2]))}\n"
    return decmin.read_pairs(file(printed, "now.txt"))


@pytest.mark.parametrize(
    "brokers",
    [
        {"broker": [1, 2, 3], "rack": ["a", "a", "b"]},
        {"name": ["x", "y", "z"], "Broker ID": ["1.0", "2.0", "3.0"], "rack": ["a", "a", "b"]},
        {"broker.id": [1.0, 2.0, 3.0], "broker.rack": ["a", "a", "b"]},
    ],
    ids=range(3),
)
def test_brokers_are_a_plans_numbers_however_they_are_given(crowded, brokers):
    result = decmin.rebalance(crowded, brokers)
    assert (result.loads, result.moves) == ({"1": 1, "2": 1, "3": 2}, 2)


@pytest.mark.parametrize("names", [{"partition": ["a-b-0", "a-b-1"]}, {"topic": ["a-b"] * 2, "partition": [0, 1]}])
def test_partitions_are_named_in_one_column_or_two(crowded, names):
    result = decmin.rebalance(crowded, [1, 2, 3], tasks=names | {"gb": [5, 1]}, goals=["gb", "moves"])
    assert result.goals[0].value == [(6, 1), (5, 1), (1, 1)]


def test_assign_says_that_a_plan_is_for_rebalance(crowded):
    assert noted(decmin.assign, crowded)[1] == (
        "now.txt: a Kafka plan lists only the replicas of today, so none can move; see decmin.rebalance"
    )
