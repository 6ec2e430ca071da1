"""New arcs for edge-connectivity (Frank, "Augmenting graphs to meet edge-connectivity requirements", 1992).

Their heads and their tails can be chosen apart from each other, each as arcs from or to a hub. By Mader's theorem these
can then be joined in pairs, with no loss of connectivity.
"""

import random
from collections import Counter
from dataclasses import replace

import numpy as np

from decmin._cuts import Cuts
from decmin.certify.connectivity.claims import Evidence
from decmin.certify.connectivity.digraphs import Augmentation, shares_of
from decmin.certify.connectivity.problem import ConnectedProblem, with_hub, without_goals
from decmin.connectivity.orientations.solver import check_range, solve
from decmin.connectivity.orientations.start import is_connected
from decmin.core.clock import checkpoint, set_stage
from decmin.core.exact import Array, compact, constant, exact_array
from decmin.model.orient import OrientProblem


def find_new_arcs(digraph: OrientProblem, paths: int, amount: int | None) -> Augmentation:
    check_range(digraph, paths)
    fewer, turned = None, False
    if amount is None:
        amount = 0
        for way in (False, True):
            amount, too_few = _fewest(without_goals(digraph, way), paths, amount)
            if too_few:
                fewer, turned = too_few, way
    none = np.zeros(0, np.int32)
    tails = solve(with_hub(without_goals(digraph, True), paths, amount))
    if tails.status != "optimal":
        return Augmentation(digraph, paths, amount, tails, none, none, none, turned=True)
    heads = solve(with_hub(digraph, paths, amount))
    if heads.status != "optimal":
        return Augmentation(digraph, paths, amount, heads, none, none, none)
    set_stage("pairing")
    arcs = sorted(_pair_up(digraph, paths, shares_of(digraph, tails), shares_of(digraph, heads)).items())
    tail, head = np.array([pair for pair, _ in arcs], np.int32).reshape(-1, 2).T
    count = exact_array(copies for _, copies in arcs)
    return Augmentation(digraph, paths, amount, heads, tail, head, count, turned, fewer)


def _fewest(digraph: OrientProblem, paths: int, least: int) -> tuple[int, Evidence | None]:
    """The fewest heads, from `least` up, that serve all sets; and if that is more, why one less does not."""
    high = _enough(digraph, paths)
    low = max(least, high - 1) if high > paths else least
    too_few = None
    while low < high:
        amount = (low + high) // 2
        claim = solve(with_hub(digraph, paths, amount))
        if claim.status == "optimal":
            high = amount
        else:
            low, too_few = amount + 1, claim
    return low, too_few


def _enough(digraph: OrientProblem, paths: int) -> int:
    """The fewest heads if the set of all nodes needed `paths` of them too. A greedy choice finds that number."""
    nodes, count = len(digraph.nodes), compact(digraph.count)
    graph = Cuts(nodes + 1, digraph.u, digraph.v, count, np.zeros_like(count), nodes, 0, 0, checkpoint)
    heads = np.full(nodes + 1, paths, np.int64)
    for node in range(nodes):
        checkpoint()
        heads[node] = 0
        heads[node] = paths - graph.pull(heads, node, paths)[0]
    return int(heads[:-1].sum())


def _pair_up(digraph: OrientProblem, paths: int, tails: Array, heads: Array) -> Counter[tuple[int, int]]:
    """Pair all that are left at random; while that fails, try half as many."""
    hub, rng = len(digraph.nodes), random.Random(0)
    arcs = Counter({(node, hub): count for node, count in enumerate(tails.tolist()) if count})
    arcs.update({(hub, node): count for node, count in enumerate(heads.tolist()) if count})
    batch = everything = sum(tails.tolist())
    while into := [tail for tail, head in arcs if head == hub]:
        checkpoint(1 - sum(arcs[tail, hub] for tail in into) / everything)
        out = [head for tail, head in arcs if tail == hub]
        rng.shuffle(into)
        rng.shuffle(out)
        trial, allowed = arcs.copy(), batch
        for tail, head in zip(into, out, strict=False):
            count = min(allowed, trial[tail, hub], trial[hub, head])
            allowed -= count
            trial.update({(tail, hub): -count, (hub, head): -count})
            trial[tail, head] += count
        trial = +trial  # without the counts of 0
        if _holds(digraph, paths, trial):
            arcs, batch = trial, min(2 * batch, everything)
        else:
            batch = max(1, batch // 2)
    found: Counter[tuple[int, int]] = Counter()
    for (tail, head), count in arcs.items():  # a loop helps no set, so any other tail will do
        found[(tail + 1) % hub if tail == head else tail, head] += count
    return found


def _holds(digraph: OrientProblem, paths: int, arcs: Counter[tuple[int, int]]) -> bool:
    """Whether the digraph has its paths with these arcs, which may end at a hub."""
    tail, head = np.array(list(arcs), np.int32).reshape(-1, 2).T
    count = np.concatenate([digraph.count, exact_array(arcs.values())])
    joined = replace(digraph, u=np.concatenate([digraph.u, tail]), v=np.concatenate([digraph.v, head]), count=count)
    return is_connected(ConnectedProblem.of(joined, paths, nodes=constant(0, len(digraph.nodes) + 1)), count)
