"""Limits in every form, and keys that say the same in different ways."""

import datetime

import numpy as np
import pandas
import pytest

import decmin
from tests.problems.checks import proved

pytestmark = pytest.mark.filterwarnings("error::decmin.InputWarning")

PAIRS = [(task, agent) for task in "abcd" for agent in ("Ada", "Ben")]
DAYS = [datetime.date(2027, 1, day) for day in (1, 1, 2, 2)]


def open_to_ada(column, key):
    """The tasks that Ada may still take when her pairs with this key are capped at 0."""
    pairs = [(task, agent, int(agent == "Ben")) for task, agent in PAIRS]
    limit = {"agent": ["Ada"], "kind": key, "max": [0]}
    result = proved(decmin.assign(pairs, {"task": list("abcd"), "kind": column}, limits=[limit], goals=["cost"]))
    return "".join(row["task"] for row in result.table if row["agent"] == "Ada")


@pytest.mark.parametrize(
    "column",
    [["yes", "no", "yes", "no"], ["x", "", "x", ""], np.array([1, 0, 1, 0], bool), [1, 0, 1, 0], ["Yes", "n", "x", 0]],
)
@pytest.mark.parametrize(("yes", "no"), [(True, False), ("yes", "no"), ("X", "0")])
def test_yes_and_no_match_however_they_are_written(column, yes, no):
    assert (open_to_ada(column, [yes]), open_to_ada(column, [no])) == ("bd", "ac")


def test_letters_that_are_names_stay_apart():
    assert open_to_ada(["x", "y", "x", "y"], ["x"]) == "bd"


def test_a_blank_beside_an_explicit_no_is_in_no_group():
    assert open_to_ada(["yes", "no", "", ""], [False]) == "acd"


def test_a_rule_joins_the_spellings_of_yes():
    tasks = {"task": list("abcd"), "night": ["yes", "Yes", "x", True]}
    assert decmin.assign(PAIRS, tasks, limits=[(("agent", "night"), 1)], partial=True).amount == 2


@pytest.mark.parametrize(
    "column", [DAYS, list(map(str, DAYS)), np.array(DAYS, "datetime64[ns]"), pandas.Series(pandas.to_datetime(DAYS))]
)
@pytest.mark.parametrize(
    "key", [DAYS[:1], ["2027-01-01"], [datetime.datetime(2027, 1, 1)], np.array(DAYS[:1], "datetime64[D]")]
)
def test_dates_match_in_any_form(column, key):
    assert open_to_ada(column, key) == "cd"


@pytest.mark.parametrize(
    "limits",
    [
        (("agent",), 1),
        ("agent", (None, np.int64(1))),
        [({"agent"}, 1)],
        iter([("agent", 1)]),
        {"agent": ["Ada", "Ben"], "max": [1, 1]},
        [{"agent": "Ada", "max": 1}, {"agent": "Ben", "max": 1}],
        [{"agent": "Ada", "max": 1}, [{"agent": "Ben", "max": 1}], ("task", 1)],
        {"max": 2},
    ],
)
def test_every_form_of_limits(limits):
    assert decmin.assign(PAIRS, limits=limits, partial=True).loads == {"Ada": 1, "Ben": 1}


def test_rows_of_limits_may_have_tuple_labels():
    limits = [{"agent": ("Ada", 1), "max": 1}]
    assert decmin.assign([(1, ("Ada", 1)), (2, ("Ada", 1))], limits=limits, partial=True).amount == 1


@pytest.mark.parametrize("limits", ["agent,day=1", [("agent", "day", 1)]])
def test_what_is_no_limit_is_shown_the_right_form(limits):
    with pytest.raises(decmin.InputError, match="neither a rule, such as"):
        decmin.assign(PAIRS, limits=limits)


def test_a_key_of_a_limit_is_not_a_misplaced_column():
    tasks = {"task": list("abcd"), "size": ["big", "big", "small", "small"]}
    assert decmin.assign(PAIRS, tasks, limits=[("size", 1)], partial=True).amount == 2


@pytest.mark.parametrize(
    ("column", "key", "taken"),
    [
        (["Mon", "Mon", "Tue", "Tue"], "mon ", "Mon"),
        (["W1", "W1", "W2", "W2"], "\N{FULLWIDTH LATIN CAPITAL LETTER W}1", "W1"),
        (["2027-03-15", "2027-03-15", "2028-01-02", "2028-01-02"], "15 Mar", "2027-03-15"),
        (["2027-03-15", "2027-03-15", "2027-03-16", "2027-03-16"], "15/3", "2027-03-15"),
        (DAYS, "Fri 1 Jan", "2027-01-01"),
    ],
)
def test_a_key_in_another_spelling_is_not_lost(column, key, taken):
    with pytest.warns(decmin.InputWarning) as notes:
        assert open_to_ada(column, [key]) == "cd"
    assert [str(note.message) for note in notes] == [f"limits: took {key!r} for the kind {taken!r}"]


@pytest.mark.parametrize(("key", "cause"), [("1/2", "1 February or 2 January"), ("2 Jan", "could be in several years")])
def test_a_date_without_a_year_is_not_guessed(key, cause):
    with pytest.raises(decmin.InputError, match=cause):
        open_to_ada(["2027-01-02", "2027-02-01", "2028-01-02", "2028-01-03"], [key])
