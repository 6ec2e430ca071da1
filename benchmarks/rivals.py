"""Beside solvers for narrower problems, and beside the Python packages that users reach for first."""

from collections.abc import Iterator

import networkx
import numpy as np

import decmin
from benchmarks import instances
from benchmarks.instances import Graph, Pairs
from benchmarks.timing import markdown, seconds, timed, times

Row = tuple[str, str, float, float]


def _largest_load(name: str, graph: Graph) -> Row:
    """HeiOrient finds only the largest load. It is handed a finished adjacency structure of the simple graph."""
    import chszlablib
    from scipy.sparse import coo_array

    u, v = np.divmod(np.unique(np.minimum(graph.u, graph.v) * graph.nodes + np.maximum(graph.u, graph.v)), graph.nodes)
    u, v = np.random.default_rng(0).permutation(np.c_[u, v]).T.copy()
    matrix = coo_array((np.ones(2 * len(u)), (np.r_[u, v], np.r_[v, u])), shape=(graph.nodes,) * 2).tocsr()
    built = chszlablib.Graph.from_csr(matrix.indptr, matrix.indices)
    theirs, found = min(
        (
            timed(lambda way=way: chszlablib.Orientation.orient_edges(built, algorithm=way))
            for way in ("combined", "dfs")
        ),
        key=lambda run: run[0],
    )
    ours, profile = timed(lambda: decmin.orient({"u": u, "v": v}).profile)
    assert profile[0][0] == found.max_out_degree
    return f"orientation, {name}", "HeiOrient", theirs, ours


def _small_assignment(pairs: Pairs) -> Iterator[Row]:
    import cvxpy
    import cvxpy_leximin

    tasks, agents = np.unique(pairs.task), np.unique(pairs.agent)

    def leximax() -> list[int]:
        """Over the rationals, since its method needs a convex set."""
        share = cvxpy.Variable(len(pairs.task), nonneg=True)
        loads = [cvxpy.sum(share[pairs.agent == agent]) for agent in agents]
        covered = [cvxpy.sum(share[pairs.task == task]) == 1 for task in tasks]
        cvxpy_leximin.Problem(cvxpy_leximin.Leximax(loads), covered).solve(solver=cvxpy.SCIPY)
        return sorted(load.value for load in loads)

    def unit_steps() -> list[int]:
        graph = networkx.MultiDiGraph()
        graph.add_nodes_from((("task", task) for task in tasks.tolist()), demand=-1)
        graph.add_node("end", demand=len(tasks))
        for task, agent in zip(pairs.task.tolist(), pairs.agent.tolist(), strict=True):
            graph.add_edge(("task", task), agent, capacity=1)
            graph.add_edge(agent, "end", capacity=1, weight=graph.number_of_edges(agent, "end"))
        flow = networkx.network_simplex(graph)[1]
        return sorted(sum(flow[agent]["end"].values()) for agent in agents.tolist())

    table = {"task": pairs.task, "agent": pairs.agent}
    for rival, solve, fractional in (("cvxpy-leximin", leximax, True), ("NetworkX", unit_steps, False)):
        theirs, found = timed(solve)
        ours, loads = timed(lambda fractional=fractional: decmin.assign(table, fractional=fractional).loads, runs=50)
        assert np.allclose(found, [float(load) for load in sorted(loads.values())], atol=1e-3)
        job = "fractional assignment" if fractional else "assignment"
        yield f"{job}, {len(pairs.task)} pairs", rival, theirs, ours


def run(quick: bool = False) -> str:
    size = 2000 if quick else 1_000_000
    graphs = {
        "power-law": instances.power_law_graph(size // 5, size, 1),
        "uniform": instances.power_law_graph(size // 10, size, 1, skew=0),
    }
    rows = [*(_largest_load(*case) for case in graphs.items()), *_small_assignment(instances.topic_pairs(25, 12, 4, 1))]
    lines = ([job, rival, seconds(theirs), seconds(ours), times(theirs / ours)] for job, rival, theirs, ours in rows)
    return markdown(["job", "beside", "theirs", "decmin", "ratio"], lines)
