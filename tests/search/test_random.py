"""Random mixes of every sentence and goal, against enumeration."""

import json
from collections import Counter
from itertools import combinations

import pytest

import decmin
from tests.search.wards import Ward, as_profile, as_shares

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


def stored(certificate):
    return json.loads(json.dumps(certificate))


def check_refusal(ward, answers):
    with pytest.raises(decmin.InfeasibleError) as caught:
        ward.solve()
    error = caught.value

    def clash(sentences):
        return not any(ward.obeys(values, sentences) for values in answers)

    blamed = error.witness.rules
    assert set(blamed) <= set(ward.hard) and clash(blamed)
    assert not blamed or not any(map(clash, combinations(ward.hard, len(blamed) - 1)))
    if error.certificate is None:
        with pytest.raises(decmin.CertificateError):
            error.verify()
        return "refuted by a search"
    assert error.verify() and decmin.verify(stored(error.certificate))
    return "refuted by a flow"


def check_answer(ward, lawful):
    result = ward.solve()
    values = tuple(result.values.tolist())
    assert values in lawful and result.status == "optimal" and result.verify()
    keys = {answer: ward.keys(answer) for answer in lawful}
    assert keys[values] == min(keys.values())
    assert [goal.name for goal in result.goals] == ward.ordered_goals
    for goal in result.goals:
        assert goal.value == goal.bound == as_profile(ward.value(goal.name, ward.used(values)))

    certificate = stored(result.certificate)
    assert decmin.verify(certificate) and ward.solve(certificate=certificate).values.tolist() == list(values)
    certified = all(goal.proof == "certificate" for goal in result.goals)
    assert certificate["status"] == ("optimal" if certified else "feasible") or ward.partial
    # What the certificate alone says must hold too.
    for goal in ward.solve(certificate=certificate).goals:
        if goal.name != "amount":
            place = 1 + ward.ordered_goals.index(goal.name)
            rivals = [key[place] for key in keys.values() if key[:place] == keys[values][:place]]
            assert ward.key(goal.name, as_shares(goal.bound)) <= min(rivals)
    return "certified" if certified else "searched"


@pytest.mark.parametrize("part", range(2))
def test_sentences_and_goals_agree_with_enumeration(seeds, part):
    outcomes = Counter()
    for seed in seeds[part:50:2]:
        ward = Ward(seed)
        if len(answers := ward.answers()) > 1500:
            continue
        lawful = {values for values in answers if ward.obeys(values, ward.hard)}
        try:
            outcomes[check_answer(ward, lawful) if lawful else check_refusal(ward, answers)] += 1
        except BaseException as error:
            error.add_note(f"seed {seed}: {list(ward.rules)}, {ward.goals}")
            raise
    assert outcomes["certified"] and outcomes["searched"]
