"""The checker of version 2, given rosters that break each rule, false bounds, and damaged documents."""

import itertools
import json
from collections import Counter

import pytest

import decmin
from decmin.certify.rules.claims import RuleClaim
from decmin.certify.rules.document import verified
from tests.certify.forgery import JUNK, STORED, accepted, neighbours, parts, replaced
from tests.search.wards import Ward

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")
NAMES = [name for name, document in STORED.items() if document["kind"] == "assign-rules"]


def every_answer(problem):
    ranges = map(range, problem.plain.units.lower.values.tolist(), (problem.plain.most + 1).tolist())
    units = (problem.plain.most * 0 + values for values in itertools.product(*ranges))
    return [one for one in units if not problem.broken(one)]


def test_exactly_the_lawful_rosters_pass_and_none_beats_a_bound(seeds):
    verdicts = Counter()
    for ward in map(Ward, seeds[:20]):
        if len(answers := ward.answers()) > 300 or not any(ward.obeys(values, ward.hard) for values in answers):
            continue
        claim = verified(json.loads(json.dumps(ward.solve().certificate)))
        for values in ward.rng.sample(answers, min(len(answers), 12)):
            other = RuleClaim(claim.problem, claim.units * 0 + values, claim.evidence)
            verdicts[lawful := ward.obeys(values, ward.hard)] += 1
            assert accepted(other.certificate) == lawful
            if lawful and ward.keys(values) > ward.keys(claim.units.tolist()):
                assert other.status == "feasible" and not accepted(other.certificate | {"status": "optimal"})
    assert min(verdicts[True], verdicts[False]) > 5


@pytest.mark.parametrize("name", NAMES)
def test_a_changed_document_passes_only_if_it_is_still_true(name):
    document, junk, verdicts = STORED[name], itertools.cycle(JUNK), Counter()
    for path, old in list(parts(document))[::3]:
        for new in [*neighbours(old)[:2], next(junk)]:
            verdicts[verdict := accepted(forged := replaced(document, path, new))] += 1
            if verdict and (claim := verified(forged)).problem.plain.most.max() < 3:
                keys = [claim.problem.keys(units) for units in every_answer(claim.problem)]
                assert bool(keys) == (claim.units is not None), (path, new)
                for place, bound in enumerate(claim.bounds if keys else ()):
                    assert all(key[place] >= bound for key in keys if key[:place] == claim.keys[:place]), (path, new)
    assert verdicts[False] > verdicts[True] > 0


def test_a_false_bound_is_refused():
    document = STORED["assign-rules.feasible"]
    last = document["goals"][-1]
    claimed = replaced(document, ("goals", 2), last | {"bound": last["value"], "proof": "certificate"})
    with pytest.raises(decmin.CertificateError, match="stated values or bounds are not those that are proved"):
        decmin.verify(claimed)


@pytest.mark.parametrize(
    "path", [(), ("problem",), ("problem", "assignment"), ("problem", "rules", 0), ("evidence", 0)]
)
def test_an_unknown_key_is_refused(path):
    document = part = json.loads(json.dumps(STORED["assign-rules.optimal"]))
    for step in path:
        part = part[step]
    part["unless"] = 1
    with pytest.raises(decmin.CertificateError, match="has the unknown key 'unless'"):
        decmin.verify(document)


def test_it_does_not_pass_as_version_1():
    with pytest.raises(decmin.InputError, match="version 1, which the kind 'assign-rules' does not have"):
        decmin.verify(STORED["assign-rules.optimal"] | {"version": 1})
