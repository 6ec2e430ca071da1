"""Documents that mislead, that are malformed, or that ask for far more work than their size."""

import json
from fractions import Fraction

import numpy as np
import pytest

import decmin
from decmin import CertificateError, InputError
from decmin.certify.fields import Fields, number_from_json, number_to_json, to_json
from tests.certify import examples
from tests.certify.examples import outcome
from tests.certify.forgery import STORED, replaced

SOLVED = [name for name, solve in examples.EXAMPLES.items() if "more" in solve.__code__.co_varnames]


@pytest.mark.parametrize("name", SOLVED)
def test_a_solver_takes_the_certificate_of_its_own_problem_only(name):
    found = outcome(name, certificate=STORED[name])
    assert type(found) is type(outcome(name)) and found.certificate == STORED[name]
    for other in [*SOLVED, "assign.optimal.drawn", "flow.improvable", "fair-bases.optimal.trees", "cover.optimal"]:
        if other != name:
            with pytest.raises(CertificateError, match="another problem"):
                outcome(name, certificate=STORED[other])


@pytest.mark.parametrize("column", ["task", "agent", "cost"])
def test_one_other_cell_makes_another_problem(column):
    cells = examples.PAIRS[column]
    pairs = examples.PAIRS | {column: [*cells[:-1], 9 if column == "cost" else "z"]}
    with pytest.raises(CertificateError, match=f"differs in .*{column}"):
        decmin.assign(pairs, certificate=STORED["assign.optimal"])


def test_a_solver_checks_the_proof_too():
    with pytest.raises(CertificateError, match="best for the goal 'cost'"):
        outcome(
            "assign.optimal",
            certificate=replaced(STORED["assign.optimal"], ("solution", "proofs", 1, "values"), [0] * 6),
        )


def test_long_arrays_are_packed_and_still_compared():
    edges = {"u": np.arange(3000), "v": np.arange(3000) * 7 % 3001}
    document = json.loads(json.dumps(decmin.orient(edges).certificate))
    assert document["problem"]["u"]["bytes"] == 2 and document["problem"]["load"]["upper"]["absent"] == {"repeat": 1}
    assert decmin.orient(edges, certificate=document).verify()
    with pytest.raises(CertificateError, match="another problem"):
        decmin.orient(edges | {"v": np.append(edges["v"][:-1], 0)}, certificate=document)


@pytest.mark.parametrize("edge", [2**7, 2**15, 2**31, 2**53, 2**61, 2**63, 2**10_001], ids=int.bit_length)
def test_numbers_at_each_edge_come_back(edge):
    for value in (edge - 1, edge, -edge, -edge - 1, Fraction(edge, 3)):
        assert number_from_json(json.loads(json.dumps(number_to_json(value)))) == value
        written = json.loads(json.dumps(to_json(np.array([value] * 2001, object))))
        assert Fields({"x": written}, "test", whole=False).numbers("x", 2001).tolist() == [value] * 2001


@pytest.mark.parametrize(
    "cell", [True, 1.0, "1e999999999", "1.5", "1/0", "1/-2", " 1", "\u0661", "9" * 5000, None, [1]]
)
def test_other_spellings_of_a_number_are_refused(cell):
    with pytest.raises(ValueError, match="no exact number"):
        number_from_json(cell)


@pytest.mark.parametrize("bits", [31, 32, 61, 62, 63, 64])
def test_a_sum_that_would_wrap_round_is_not_conserved(bits):
    document = decmin.flow([("a", "b")] * 8, goals=["cost"]).certificate
    with pytest.raises(CertificateError, match="breaks a need"):
        decmin.verify(replaced(document, ("solution", "flow"), [2**bits] * 8))


@pytest.mark.parametrize(
    ("name", "path", "new", "fault"),
    [
        ("orient.optimal", ("edge_marks", 0, "goal"), "load", "name of another goal"),
        ("orient.optimal", ("node_marks", 0, "goal"), "red", "name of another goal"),
        ("assign.optimal.rules", ("marks", 0, "goal"), "moves", "name of another goal"),
        ("flow.optimal", ("marks",), [{"goal": "load", "rows": [1] * 4}] * 2, "name of another goal"),
        ("flow.optimal.inflow", ("amount",), 5, "no meaning"),
        ("flow.optimal.inflow", ("supply", 0), 5, "no meaning"),
        ("flow.optimal", ("base", 0), 5, "no meaning"),
        ("flow.optimal", ("load", "upper", "absent", 0), 0, "no meaning"),
        ("flow.optimal.saturated", ("fractional",), True, "needs a whole flow"),
        ("orient.optimal", ("edge_marks", 0, "rows"), {"repeat": 1}, "bytes is missing"),
    ],
)
def test_a_problem_that_does_not_mean_what_it_says(name, path, new, fault):
    with pytest.raises(CertificateError, match=fault):
        decmin.verify(replaced(STORED[name], ("problem", *path), new))


def test_marked_edges_that_cross():
    marks = [{"goal": "red", "rows": [1, 1, 0, 0]}, {"goal": "blue", "rows": [0, 1, 1, 0]}]
    with pytest.raises(CertificateError, match="cross"):
        decmin.verify(replaced(STORED["orient.optimal"], ("problem", "edge_marks"), marks))


def test_evidence_that_would_go_unchecked():
    with pytest.raises(CertificateError, match="does not fit the status"):
        decmin.verify(STORED["assign.infeasible"] | {"solution": STORED["assign.optimal"]["solution"]})


@pytest.mark.parametrize(("name", "field"), [("orient.optimal", "edge_marks"), ("assign.optimal.rules", "limits")])
def test_a_short_file_cannot_ask_for_a_huge_network(name, field):
    with pytest.raises(InputError, match="at most"):
        decmin.verify(replaced(STORED[name], ("problem", field), STORED[name]["problem"][field] * 1000))


def test_one_long_number_cannot_be_copied_to_every_arc():
    document = decmin.flow({"tail": ["a"] * 20_000, "head": ["b"] * 20_000, "cost": [1] * 20_000}).certificate
    with pytest.raises(InputError, match="too long"):
        decmin.verify(replaced(document, ("solution", "proofs", 1, "values", 0), "0x" + "f" * 200_000))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "other"}, "not a decmin certificate"),
        ({"version": 2}, "version 2"),
        ({"version": True}, "no version"),
        ({"version": 10**5000}, "no version"),
        ({"kind": ["flow"]}, "name its kind"),
        ({"kind": "knapsack"}, "unknown kind"),
    ],
)
def test_something_else(change, cause):
    with pytest.raises(InputError, match=cause):
        decmin.verify(STORED["flow.optimal"] | change)
