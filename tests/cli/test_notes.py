"""Python and the command line give the same notes, each once."""

import json
from pathlib import Path

import pytest

import decmin
from decmin.cli import main
from tests.io.helpers import noted

FILES = {
    "pairs.csv": "shift,person,weight\nA,Ada,1\nB,\N{FULLWIDTH LATIN CAPITAL LETTER A}da,2\n",
    "none.csv": "shift,person\n",
    "people.csv": "person,team\nAda,red\n",
    "roads.csv": "from,to,km\ns,t,3\n",
    "towns.csv": "node,colour,base\ns,red,0\n",
}
COLOUR = "towns.csv: nothing uses the column colour; see --column and --goals"
KM = "roads.csv: nothing uses the column km; see --column and --goals"
CASES = [
    (
        "assign pairs.csv --agents people.csv",
        lambda: decmin.assign(decmin.read_pairs("pairs.csv"), agents=decmin.read_table("people.csv")),
        [
            "pairs.csv: 'Ada' and '\N{FULLWIDTH LATIN CAPITAL LETTER A}da' look alike, but count as two people",
            "pairs.csv: nothing uses the column weight; see --column, --goals and --limit",
            "people.csv: nothing uses the column team; see --column, --goals and --limit",
        ],
    ),
    ("assign none.csv", lambda: decmin.assign(decmin.read_pairs("none.csv")), ["none.csv: it has no rows"]),
    (
        "orient roads.csv --nodes towns.csv",
        lambda: decmin.orient(decmin.read_graph("roads.csv"), decmin.read_table("towns.csv")),
        ["roads.csv: ignored the weights or other data in column km", COLOUR],
    ),
    (
        "flow roads.csv --nodes towns.csv --fair inflow",
        lambda: decmin.flow(decmin.read_network("roads.csv"), decmin.read_table("towns.csv"), fair="inflow"),
        [KM, COLOUR],
    ),
    (
        "flow roads.csv --nodes towns.csv",
        lambda: decmin.flow(decmin.read_network("roads.csv"), decmin.read_table("towns.csv")),
        [
            KM,
            COLOUR,
            "towns.csv: the column 'base' is ignored, since the arcs are fair",
            "roads.csv: nothing has to flow; give --source and --sink, or supplies in --nodes",
        ],
    ),
]


@pytest.mark.parametrize(("line", "solve", "notes"), CASES, ids=[case[0] for case in CASES])
def test_both_give_the_same_notes(tmp_path, monkeypatch, capsys, line, solve, notes):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")
    assert main([*line.split(), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["notes"] == notes
    assert noted(solve)[1].splitlines() == notes
