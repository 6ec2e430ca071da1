"""Small files that ask for much."""

import gzip
import io
import struct
import subprocess
import sys
import zipfile

import pytest

from decmin import read_graph, read_network, read_pairs, read_table
from decmin.io import read_certificate
from decmin.io.files import limits
from tests.io.helpers import file, noted, refusal, workbook

HUGE = 10**11


@pytest.mark.parametrize(
    ("read", "name", "content"),
    [
        (read_graph, "g.graph", f"{HUGE} 0\n"),
        (read_graph, "g.hgr", f"0 {HUGE}\n"),
        (read_graph, "g.mtx", f"%%MatrixMarket matrix coordinate pattern general\n1 {HUGE} 0\n"),
        (read_network, "n.min", f"p min {HUGE} 0\n"),
        (read_pairs, "b.soi", f"# NUMBER ALTERNATIVES: {HUGE}\n# NUMBER VOTERS: 1\n1: 1\n"),
        (read_pairs, "b.soi", f"# NUMBER ALTERNATIVES: 1\n# NUMBER VOTERS: 1\n{HUGE}: 1\n"),
        (read_table, "t.xlsx", workbook(Sheet=lambda sheet: (sheet.write("A1", 1), sheet.write("XFD1048576", 1)))),
        (read_table, "t.csv", "a," * 200_000),
        (read_certificate, "c.json", "[" * 100_000),
        (read_certificate, "c.json", '{"a":' * 65 + "1" + "}" * 65),
    ],
    ids=range(10),
)
def test_claims_past_the_limits_are_refused(read, name, content):
    assert "the limit" in refusal(read, content, name)


@pytest.mark.parametrize(
    ("read", "name", "kept", "lost"),
    [
        (read_graph, "g.hgr", "1 3\n1 2 ", "3\n"),
        (read_graph, "g.txt", "# Nodes: 3 Edges: 2\n1 2\n2 1", "0\n"),
        (read_pairs, "b.cat", "# NUMBER ALTERNATIVES: 12\n# NUMBER VOTERS: 1\n1: {2,3},1", "2\n"),
        (read_pairs, "b.toi", "# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 1\n1: {2,3}", ",1\n"),
        (read_network, "n.min", "p min 2 1\na 1 2 0 5 1", "0\n"),
    ],
    ids=range(5),
)
def test_a_cut_that_the_counts_cannot_show_gets_a_note(read, name, kept, lost):
    assert "cut off" in noted(read, file(kept, name))[1]
    assert not noted(read, file(kept + lost, name))[1]


def _padded_workbook(size):
    buffer = io.BytesIO(workbook(Sheet=[["agent"], ["a"]]))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", b" " * size)
    return bytearray(buffer.getvalue())


def test_a_workbook_may_not_expand_past_the_limit_or_lie_about_its_size(monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION", 2**20)
    book = _padded_workbook(2**23)
    assert "the limit" in refusal(read_table, bytes(book))
    struct.pack_into("<I", book, book.rindex(b"PK\x01\x02") + 24, 10)
    assert "damaged" in refusal(read_table, bytes(book))


def test_merged_cells_may_not_overlap_without_end():
    book, buffer = zipfile.ZipFile(io.BytesIO(workbook(Sheet=[["agent"], ["a"], ["b"]]))), io.BytesIO()
    merged = b"</sheetData><mergeCells>" + b'<mergeCell ref="A1:A999999"/>' * 9 + b"</mergeCells>"
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in book.namelist():
            archive.writestr(name, book.read(name).replace(b"</sheetData>", merged))
    assert "overlap" in refusal(read_table, buffer.getvalue())


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
def test_gzip_that_expands_without_end_is_refused_under_a_cap_on_memory(tmp_path):
    (tmp_path / "g.txt.gz").write_bytes(gzip.compress(b"1 2\n" * 2**20) * 1000)
    script = (
        "import resource, sys, decmin.cli, decmin.io\n"
        "used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize()\n"
        "resource.setrlimit(resource.RLIMIT_AS, (used + 2**28, used + 2**28))\n"
        "sys.exit(decmin.cli.main(['orient', 'g.txt.gz']))"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, "the limit" in run.stderr) == (2, True)


@pytest.mark.parametrize(
    "content", ['{"a": 1', "[1]", '{"a": NaN}', '{"a": 1, "a": 2}', '{"a": ' + "1" * 5000 + "}", b"\xff"], ids=range(6)
)
def test_malformed_certificates(content):
    refusal(read_certificate, content, "c.json")


def test_brackets_in_labels_are_not_depth():
    text = '{"a\\\\": "\\"' + "[" * 100 + '"}'
    assert read_certificate(file(gzip.compress(text.encode()))) == {"a\\": '"' + "[" * 100}
