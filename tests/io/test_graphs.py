import io
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.io

from decmin import read_graph, read_network
from decmin.io.graphs import _repeats
from tests.io.helpers import file, noted, refusal, rows

DATA = Path(__file__).parents[2].parent / "shared" / "data"
MIN = "c note\np min 4 2\nn 1 5\na 1 2 0 9 -1\nc note\n a  1 2 1 99999999999999999999 3\nn 2 -5\n"


def _written(graph, write, **options):
    buffer = io.BytesIO()
    write(graph, buffer, **options)
    return buffer.getvalue()


def _metis(graph, weighted):
    lines = [" ".join(["7"] * weighted + [f"{v} 5" if weighted else str(v) for v in graph[u]]) for u in graph]
    return f"% note\n{len(graph)} {graph.size()} {'011' * weighted}\n" + "\n".join(lines) + "\n"


def _mtx(graph):
    buffer = io.BytesIO()
    scipy.io.mmwrite(buffer, nx.to_scipy_sparse_array(graph))
    return buffer.getvalue()


WRITERS = {
    "a.txt": lambda graph: _written(graph, nx.write_edgelist),
    "b.csv": lambda graph: _written(graph, nx.write_edgelist, delimiter=",", data=False),
    "c.graphml": lambda graph: _written(graph, nx.write_graphml),
    "graphml with no suffix": lambda graph: _written(graph, nx.write_graphml),
    "d.graph": lambda graph: _metis(graph, False),
    "e.metis": lambda graph: _metis(graph, True),
    "f.mtx": _mtx,
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("seed", range(3))
def test_graphs_that_others_wrote(name, seed):
    graph = nx.convert_node_labels_to_integers(nx.gnm_random_graph(30, 25, seed), 1)
    nx.set_edge_attributes(graph, 2, "weight")
    table, _ = noted(read_graph, file(WRITERS[name](graph), name))
    assert sorted(sorted(map(int, edge)) for edge in rows(table)) == sorted(map(sorted, graph.edges))
    if name not in ("a.txt", "b.csv"):
        assert list(table.extras["nodes"]["node"]) == list(map(str, graph))


def test_gml_nodes_are_known_by_id():
    text = 'Creator "x"\ngraph [\n node [ id 1 label "a ] b" ]\n node [ id 2 label "a ] b" graphics [ id 9 ] ]\n'
    text += "edge [ source 1 target 2 ] # note\nedge [ source 2 target 1 ] ]"
    assert rows(read_graph(file(text, "g"), keep_repeats=True)) == [("1", "2"), ("2", "1")]


def test_a_plain_graph_is_simplified_with_notes():
    text = "# FromNodeId ToNodeId\n1 2 0.5\n2 1 1\n# note\n3 3 1\n01 2 1\n"
    table, notes = noted(read_graph, file(text, "g.txt"))
    assert (rows(table), list(table.lines)) == ([("1", "2"), ("01", "2")], [2, 6])
    assert "3" in table.extras["nodes"]["node"]
    assert all(words in notes for words in ("dropped 1 loop", "merged 1 row", "ignored the weights"))
    assert noted(read_graph, file(text, "g.txt"), keep_repeats=True)[0].rows == 4
    assert read_graph(file("from,to,count\na,b,2\nb,a,1\na,a,1\n")).rows == 3


def test_repeats_are_found_even_where_hashes_collide():
    inverse = pow(0x9E3779B97F4A7C15, -1, 2**64)  # these keys all hash to 0
    keys = np.array([0, inverse, 0, 2 * inverse % 2**64, inverse, 77, 77, 0], np.uint64).view(np.int64)
    assert sorted(_repeats(keys).tolist()) == [2, 4, 6, 7]


def test_the_two_sides_of_a_bipartite_graph_stay_apart():
    konect, _ = noted(read_graph, file("% bip unweighted\n% 2 1 2\n1 1\n1 2\n", "out.x"))
    assert rows(konect) == [("left 1", "right 1"), ("left 1", "right 2")]
    oblong, _ = noted(read_graph, file("%%MatrixMarket matrix coordinate real general\n1 2 2\n1 1 .5\n1 2 0.0\n", "m"))
    assert rows(oblong) == [("row 1", "column 1")]


def test_hypergraphs():
    pins = [("1", "1"), ("1", "3"), ("2", "2")]
    assert rows(read_graph(file("2 4\n1 3\n2\n", "h.hgr")), "edge", "node") == pins
    assert rows(noted(read_graph, file("2 3 11\n9 1 3\n9 2\n5\n5\n5\n", "h.hgr"))[0]) == pins
    assert rows(read_graph(file("edge,node\n1,1\n1,3\n2,2\n")), "edge", "node") == pins


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("g.txt", "1 2\n3\n4 5\n", "line 2"),
        ("g.txt", "1\n2 3\n4 5\n", "line 1"),
        ("g.txt", "# Nodes: 3 Edges: 2\n1 2\n", "promises 2 edges, but 1 follow"),
        ("g.graph", "3 1\n2\n3\n", "line 2: node 1 lists node 2, which does not list it back"),
        ("g.graph", "2 1\n2\n3\n", "line 3: 3 is not a node number"),
        ("g.graph", "2 1\n2\nx\n", "line 3: a node should be"),
        ("g.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n0 1\n", "line 3: '0' is not a node"),
        (
            "g.graphml",
            '<graphml><graph><node id="a"/>\n<edge source="a" target="b"/></graph></graphml>',
            "line 2: no node",
        ),
        ("g.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entity"),
        ("g.gml", "graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: the id '1' is already used"),
        ("g.gml", "a [ " * 1000, "nested"),
    ],
    ids=range(11),
)
def test_bad_graphs(name, content, words):
    assert words in refusal(read_graph, content, name)


@pytest.mark.parametrize(
    ("read", "name", "content"),
    [
        (read_graph, "g.graph", "3 2\n2\n1 3\n2\n"),
        (read_graph, "g.hgr", "2 3\n1 2\n3\n"),
        (read_graph, "g.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 3\n"),
        (read_graph, "g.gml", "graph [ node [ id 1 ] edge [ source 1 target 1 ] ]\n"),
        (read_graph, "g.graphml", '<graphml><graph><node id="a"/></graph></graphml>\n'),
        (read_network, "n.max", "p max 2 2\nn 1 s\nn 2 t\na 1 2 3\na 1 2 4\n"),
    ],
    ids=range(6),
)
def test_a_file_cut_off_anywhere_is_refused(read, name, content):
    assert noted(read, file(content, name))[0]
    for end in range(len(content) - 1):
        refusal(read, content[:end], name)
    assert "cut off" in noted(read_network, file("p max 2 1\nn 1 s\nn 2 t\na 1 2 3", "n.max"))[1]


def test_dimacs():
    table = read_network(file(MIN, "network"))
    assert rows(table) == [("1", "2", "0", "9", "-1"), ("1", "2", "1", "9" * 20, "3")]
    assert list(table.lines) == [4, 6]
    assert rows(table.extras["nodes"]) == [("1", "5"), ("2", "-5"), ("3", "0"), ("4", "0")]
    assert "line 7: node 1 is already" in refusal(read_network, MIN.replace("n 2", "n 1"), "n.min")
    assert "line 4: '5' is not a node" in refusal(read_network, MIN.replace("a 1 2 0", "a 1 5 0"), "n.min")


def test_network_tables():
    assert rows(read_network(file("To,From,Capacity\nb,a,\nb,a,2\n")), "tail", "max") == [("a", ""), ("a", "2")]
    assert "--column max=3" in refusal(read_network, "1,2,3\n")
    assert rows(read_network(file("1,2,3\n"), columns={"max": "3"}), "tail", "head", "max") == [("1", "2", "3")]


@pytest.mark.skipif(not DATA.is_dir(), reason="the public data files are absent")
@pytest.mark.parametrize(
    ("name", "edges"),
    [("ca-GrQc.txt", 14484), ("power.graph", 6594), ("bcspwr10.mtx", 8271), ("Cogentco.graphml", 243)],
)
def test_published_graphs(name, edges):
    assert noted(read_graph, DATA / name)[0].rows == edges


@pytest.mark.parametrize(
    ("name", "content", "edges", "nodes"),
    [
        ("out.a", "% sym dynamic\n% 5 3 3\n2 1 -1 9\n1 2 +1 1\n2 3 +1 2\n3 2 -1 3\n2 3 +1 4\n", "2-3", 3),
        ("out.b", "% sym signed\n1 2 +1\n2 3 -1\n", "1-2 2-3", 3),
        ("out.c", "% asym positive\n% 3 5 5\n1 2\n2 3 1\n3 5 1 1300000000\n", "1-2 2-3 3-5", 5),
        ("out.d", "% sym unweighted\n% 1 2 2\n10 20\n", "10-20", 2),
        ("out.e", "% bip unweighted\n% 1 2 3\n1 1\n", "left 1-right 1", 5),
        ("a.gr", "c roads\np sp 3 2\nc arcs\na 1 2 70\na 2 1 70\n", "1-2", 3),
        ("a.col", "p edge 4 2\nn 1 9\ne 1 2\ne 1 3\n", "1-2 1-3", 4),
        ("b.col", "p col 3 4\ne 1 2\ne 1 3\n", "1-2 1-3", 3),
        ("a.mtx", "%%MatrixMarket matrix coordinate unsigned-integer symmetric\n3 3 1\n2 1 7\n", "2-1", 3),
        ("b.mtx", "%%MatrixMarket matrix array real skew-symmetric\n3 3\n0\n2\n-1\n", "3-1 3-2", 3),
        ("a.gml", "graph [ node [ ] node [ id 1 ] node [ id 2 ] node [ ] edge [ source 1 target 2 ] ]", "1-2", 4),
        ("a.mgraph", "3 2 010 0\n9 2\n8 1 3\n7 2\n", "1-2 2-3", 3),
    ],
)
def test_variants_of_the_formats(name, content, edges, nodes):
    table, _ = noted(read_graph, file(content, name))
    assert (" ".join(map("-".join, rows(table))), table.extras["nodes"].rows) == (edges, nodes)


def test_dimacs_lengths_are_costs():
    assert rows(read_network(file("p sp 2 1\na 1 2 70\n", "roads.gr")), "tail", "head", "cost") == [("1", "2", "70")]


@pytest.mark.parametrize("text", ["a 1 2 5\na 2 3 5\n", "c cut\ne 1 2\ne 2 3\n", "p tw 3 2\n1 2\n2 3\n"])
def test_a_dimacs_file_of_no_known_kind_gains_no_nodes_from_its_letters(text):
    assert refusal(read_graph, text, "g.gr").endswith("the kinds are sp, edge, edges, col, clq")


@pytest.mark.parametrize(
    "text",
    [
        "p col 3 2\ne 1 2 7\ne 2 3 1\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 1.0D+00\n1 3 0.0D+00\n2 3 2.0D+00\n",
    ],
)
def test_weights_as_other_programs_write_them(text):
    assert rows(noted(read_graph, file(text, "g.txt"))[0]) == [("1", "2"), ("2", "3")]
