import csv
import errno
import json
import os
import zipfile
from fractions import Fraction

import polars as pl
import pytest

from decmin import InputError, read_table
from decmin.io import read_certificate, write_certificate, write_table
from decmin.io.files.output import write_files
from decmin.io.writers import exact_text
from tests.io.helpers import rows

LABELS = [
    *("007", "7", "1e3", "NA", "true", "2025-01-06", "-5", "'-5", "=1+1", "'=1+1", "+a", "-a", "@a", "{=1}", "'a"),
    *("a,b", "a;b", "a\tb", 'a"b', '"a"', "a\nb", "# a", "%", "Zoë", "<r>a</r>", "_x000D_", "\x1b[2J", "task"),
]


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "parquet", "csv.gz", "json"])
def test_our_output_reads_back_with_the_same_labels(tmp_path, suffix):
    path = tmp_path / f"answer.{suffix}"
    write_table({"task": LABELS, "agent": LABELS[::-1], "units": [1] * len(LABELS)}, path)
    assert rows(read_table(path, kind="previous"), "task", "agent") == list(zip(LABELS, LABELS[::-1], strict=True))


def test_no_label_becomes_a_formula(tmp_path):
    write_table({"task": LABELS}, tmp_path / "a.csv")
    with open(tmp_path / "a.csv", newline="", encoding="utf-8") as file:
        assert [cell for (cell,) in csv.reader(file) if cell[0] in "=+-@"] == ["-5"]
    write_table({"task": LABELS}, tmp_path / "a.xlsx")
    assert b"<f" not in zipfile.ZipFile(tmp_path / "a.xlsx").read("xl/worksheets/sheet1.xml")


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_numbers_stay_exact(tmp_path, suffix):
    columns = {
        "cost": [Fraction(-57, 1000), 2],
        "score": [Fraction(1, 3), Fraction(1, 2**70)],
        "max": [2**53 + 1, 10**30],
    }
    write_table(columns, tmp_path / f"a.{suffix}")
    table = read_table(tmp_path / f"a.{suffix}")
    assert {name: [Fraction(str(cell)) for cell in table[name]] for name in table} == columns
    assert exact_text(Fraction(-57, 1000)) == "-0.057"


def test_conference_files(tmp_path):
    answer = {"task": ["1", "1"], "agent": ["a", "b"], "units": [1, 1], "score": [Fraction(1, 4), 2]}
    write_table(answer, tmp_path / "upload.csv", format="hotcrp")
    assert (tmp_path / "upload.csv").read_text() == "paper,action,email\n1,primary,a\n1,primary,b\n"
    write_table(answer, tmp_path / "assignments.json")
    assert json.loads((tmp_path / "assignments.json").read_text()) == {
        "1": [{"user": "a", "aggregate_score": 0.25}, {"user": "b", "aggregate_score": 2}]
    }
    with pytest.raises(InputError, match="one whole unit"):
        write_table({**answer, "units": [1, 2]}, tmp_path / "assignments.json")


def test_certificates_read_back(tmp_path):
    write_certificate({"a": [10**30, "é"]}, tmp_path / "c.json.gz")
    assert read_certificate(tmp_path / "c.json.gz") == {"a": [10**30, "é"]}


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failure_leaves_every_earlier_file_as_it_was(tmp_path, monkeypatch, failure):
    calls = []

    def fsync(_):
        calls.append(1)
        if len(calls) == 2:
            raise failure

    monkeypatch.setattr(os, "fsync", fsync)
    (tmp_path / "a").write_text("old")
    with pytest.raises(type(failure)):
        write_files({tmp_path / "a": b"new", tmp_path / "b": b"new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_link_stays_a_link_and_a_private_file_private(tmp_path):
    (tmp_path / "a").touch(0o600)
    (tmp_path / "link").symlink_to("a")
    write_files({tmp_path / "link": b"new"})
    assert (tmp_path / "link").is_symlink()
    assert ((tmp_path / "a").read_text(), (tmp_path / "a").stat().st_mode & 0o777) == ("new", 0o600)


def test_any_table_is_written(capsys):
    columns = {"task": ["a", "b"], "cost": [1, None]}
    for table in (columns, pl.DataFrame(columns), [{"task": "a", "cost": 1}, {"task": "b"}]):
        write_table(table, "-")
        assert capsys.readouterr().out == "task,cost\na,1\nb,\n"


def test_scores_for_openreview_may_be_text(capsys):
    write_table({"task": ["p"], "agent": ["a"], "cost": ["0.5"]}, "-", format="openreview")
    assert json.loads(capsys.readouterr().out) == {"p": [{"user": "a", "aggregate_score": -0.5}]}


@pytest.mark.parametrize(
    ("write", "content", "words"),
    [
        (write_table, [("a", "b")], "need names"),
        (write_table, {"task": ["a"], "agent": []}, "it has 0 rows"),
        (write_table, {"task": ["a"], "agent": ["b"], "score": [10**400]}, "too large"),
        (write_certificate, None, "not NoneType"),
    ],
)
def test_what_cannot_be_written_is_named(tmp_path, write, content, words):
    with pytest.raises(InputError, match=words):
        write(content, tmp_path / "out.json")
    assert not list(tmp_path.iterdir())
