"""Whatever is altered, the checker accepts only claims that enumeration confirms."""

import itertools
import random
from collections import Counter

import pytest

import decmin
from decmin.certify.fields import to_json
from decmin.certify.networks.document import verified
from fuzz.checker import SEEDS, check
from tests.certify.forgery import JUNK, NETWORKS, STORED, accepted, neighbours, parts, replaced
from tests.certify.meaning import answers, beats, can_be_judged, is_true
from tests.problems.assign import test_random as test_assign_random
from tests.problems.enumeration import Dice
from tests.problems.flow import test_random as test_flow_random
from tests.problems.orient import test_random as test_orient_random

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


@pytest.mark.parametrize("name", NETWORKS)
def test_each_part_in_turn(name):
    document, junk, verdicts = STORED[name], itertools.cycle(JUNK), Counter()
    for path, old in parts(document):
        for new in neighbours(old) + ([] if path[-1] in range(1, 99) else [next(junk)]):
            forged = replaced(document, path, new)
            if path[0] == "answer":
                if new != old:
                    with pytest.raises(decmin.CertificateError, match="stated profile"):
                        decmin.verify(forged)
                continue
            verdicts[verdict := accepted(forged)] += 1
            assert not (verdict and can_be_judged(forged)) or is_true(forged), (path, new)
    assert verdicts[False] > verdicts[True] > 0


def random_certificate(dice, kind):
    """Of a small problem, with goals in any order. None if it has no answer."""
    options = {"objective": dice.objective(), "fractional": dice.chance(0.2)}
    try:
        if kind == "assign":
            roster = test_assign_random.Roster(dice)
            previous = {"task": roster.pairs["task"], "agent": roster.pairs["agent"], "units": roster.previous}
            options["fractional"] &= len(roster.previous) < 6
            goals = dice.order("load", "cost", "moves", "unwanted")
            if not roster.is_a_flow(goals):
                return None
            return roster.solve(goals=goals, previous=previous, **options).certificate
        if kind == "orient":
            case, fair = test_orient_random.Case(dice), dice.choice(["in", "out", "both"])
            goals = None if fair == "both" else dice.order("load", "cost", "red", "core")
            options["fractional"] &= sum(case.edges["count"]) < 7
            return decmin.orient(case.edges, case.nodes, goals=goals, fair=fair, **options).certificate
        case = test_flow_random.Case(dice, nodes=3, arcs=4 if options["fractional"] else 5, span=2, disturb=0)
        return decmin.flow(case.arcs, case.nodes, goals=dice.order("load", "cost", "red"), **options).certificate
    except (decmin.InfeasibleError, decmin.InputError):
        return None


def with_rows(document, network, values):
    """The document with another answer. The arcs after the rows carry whatever leaves their inner node balanced."""
    ends = list(zip(network.tail.tolist(), network.head.tolist(), strict=True))
    flow, balance = dict(enumerate(values)), network.supply.tolist()
    for (tail, head), value in zip(ends, values, strict=False):
        balance[tail] -= value
        balance[head] += value
    inner = (~network.loads.can_rise(0) & ~network.loads.can_fall(0) & ~network.loads.excludes(0)).tolist()
    while open_arcs := [arc for arc in range(len(ends)) if arc not in flow]:
        degree = Counter(node for arc in open_arcs for node in ends[arc])
        arc, node = next((a, node) for a in open_arcs for node in ends[a] if degree[node] == 1 and inner[node])
        tail, head = ends[arc]
        flow[arc] = balance[tail] if node == tail else -balance[head]
        balance[tail] -= flow[arc]
        balance[head] += flow[arc]
    return replaced(document, ("solution", "flow"), to_json([flow[arc] for arc in sorted(flow)]))


@pytest.mark.parametrize("kind", ["assign", "orient", "flow"])
def test_the_proofs_of_an_optimum_accept_exactly_the_optima(seeds, kind):
    verdicts = Counter()
    for dice in map(Dice, seeds[:60]):
        if (document := random_certificate(dice, kind)) is None:
            continue
        found = answers(kind, document["problem"])
        claim = verified(document)
        own, network = claim.solution.flow.arcs.tolist(), claim.problem.network
        if not found or (best := found.get(tuple(own[: len(next(iter(found)))]))) is None:
            continue  # a fractional optimum off the grid
        ranked = sorted(found, key=found.get)
        for values in ranked[:4] + dice.sample(ranked, min(len(ranked), 2)):
            assert not beats(found[values], best)
            verdicts[verdict := accepted(with_rows(document, network, values))] += 1
            assert verdict == (found[values] == best)
    assert min(verdicts[True], verdicts[False]) > 5


@pytest.mark.parametrize("name", ["assign.optimal", "flow.optimal.sizes", "flow.optimal.fractional"])
def test_no_proof_at_all_holds_for_a_worse_answer(name):
    document, rng = STORED[name], random.Random(0)
    document = replaced(document, ("problem", "goals"), ["load"])
    found = answers(document["kind"], document["problem"])
    worse = [values for values in found if beats(min(found.values()), found[values])]
    nodes = len(document["solution"]["proofs"][-1]["values"])
    for values in worse[:5]:
        forged = with_rows(document, verified(STORED[name]).problem.network, values)
        for _ in range(30):
            counts, sizes = sorted(rng.sample(range(-2, 5), 2)), rng.choices([1, 2, 3], k=2)
            levels = {"type": "levels", "ranks": rng.choices(range(-2, 3), k=nodes), "counts": counts, "sizes": sizes}
            rounds = {"type": "rounds", "counts": counts[::-1], "sizes": sizes, "rounds": [0] * nodes + [1] * nodes}
            rounds |= {"nodes": [*range(nodes)] * 2, "values": rng.choices(range(-1, 2), k=2 * nodes)}
            assert not accepted(replaced(forged, ("solution", "proofs"), [rng.choice([levels, rounds])]))


@pytest.mark.parametrize("name", ["assign.optimal", "orient.optimal.rival", "flow.optimal"])
def test_no_set_refutes_a_problem_with_an_answer(name):
    document = {key: STORED[name][key] for key in ("format", "version", "kind", "problem")} | {"status": "infeasible"}
    for chosen, overloaded in itertools.product(itertools.product([0, 1], repeat=5), [True, False]):
        violation = {"nodes": list(itertools.compress(range(5), chosen)), "overloaded": overloaded}
        assert not accepted(document | {"violation": violation})


def test_no_circuit_improves_an_optimum():
    document = STORED["flow.optimal"] | {"answer": None}
    for status, proved in itertools.product(["unbounded", "improvable"], [0, 1]):
        forged = replaced(document, ("solution", "proofs"), document["solution"]["proofs"][:proved])
        for signs in itertools.product([-1, 0, 1], repeat=4):
            circuit = {"arcs": list(itertools.compress(range(4), signs)), "signs": [sign for sign in signs if sign]}
            assert not accepted(forged | {"status": status, "circuit": circuit})


@pytest.mark.parametrize("seed", SEEDS)
def test_several_parts_at_once(seed):
    rng = random.Random(seed)
    assert not all([check(seed[:1] + rng.randbytes(rng.choice([4, 8, 12]))) for _ in range(15)])  # noqa: C419
