"""The five algorithms of Frank and Murota for a dec-min element.

Sections 7.x are those of "Discrete Decreasing Minimization, Part I", and Sections 4.3 and 5.x those of
"Decreasing Minimization on Base-Polyhedra".

Each solves the minor of one `block` above a tight set `below`. It writes the loads into `point`, and returns the
block in parts whose prefixes are tight and prove the loads dec-min.
"""

from collections.abc import Callable, Sequence
from itertools import groupby
from math import ceil, floor
from typing import TypeAlias

from decmin.core.clock import checkpoint
from decmin.core.exact import Number
from decmin.polyhedra.oracles.decomposition import Evenness, Maximizer, decompose, divide
from decmin.polyhedra.oracles.operations import Minor
from decmin.polyhedra.oracles.oracle import Oracle, inconsistent, minus
from decmin.polyhedra.oracles.rings import Subset

Method: TypeAlias = Callable[[Oracle, Subset, list[int], list[Number]], list[list[int]]]


def local(oracle: Oracle, below: Subset, block: list[int], point: list[Number]) -> list[list[int]]:
    """1-tightening (Section 7.1): move load from a top element to one that has at least 2 less.

    A step is repeated for as long as it stays possible and useful. When the top element can give to no such
    element, all that it can give to are finished.
    """
    minor = Minor(oracle, below, block)
    minor.prepare()
    for s, load in zip(block, oracle.member() if len(block) == len(point) else minor.member(), strict=True):
        point[s] = load
    parts = []
    while block:
        checkpoint(len(below) / len(point))
        down = max(block, key=point.__getitem__)
        reach = smallest_tight(oracle, point, below | {down}, block)
        up = min((s for s in block if s in reach), key=point.__getitem__)
        if (steps := (point[down] - point[up]) // 2) > 0:
            best = oracle.maximize(point, below | {down}, [s for s in block if s not in (up, down)])
            if (steps := min(steps, minus(oracle.least(below) + point[down], best.value))) <= 0:
                raise inconsistent()
            point[up], point[down] = point[up] + steps, point[down] - steps
        else:
            parts.append([s for s in block if s in reach])
            below, block = reach, [s for s in block if s not in reach]
    return parts


def newton(oracle: Oracle, below: Subset, block: list[int], point: list[Number]) -> list[list[int]]:
    """Newton-Dinkelbach (Sections 7.3 and 7.4): find the top value, fill its peak set, and contract it."""
    parts = []
    while block:
        checkpoint(len(below) / len(point))
        base, crowded = oracle.least(below), block
        while True:  # the maximizers shrink as the value rises, so each search stays within the last
            value = -((base - oracle.least(below.union(crowded))) // len(crowded))
            best = oracle.maximize(dict.fromkeys(crowded, value), below, crowded)
            if best.value <= base:
                break
            crowded = divide(crowded, best.subset)[0]
        peak = oracle.smallest_maximizer(dict.fromkeys(block, value - 1), below, block).subset
        if peak == below:
            raise inconsistent()
        parts.append([s for s in block if s in peak])
        _lower_greedily(oracle, below, dict.fromkeys(parts[-1], value), point)
        below, block = peak, [s for s in block if s not in peak]
    return parts


def groenevelt(oracle: Oracle, below: Subset, block: list[int], point: list[Number]) -> list[list[int]]:
    """Groenevelt-type decomposition (Section 5.2): split at the largest most violated set."""
    return _split_into(point, oracle, below, block, Evenness(), oracle.largest_maximizer)


def fujishige(oracle: Oracle, below: Subset, block: list[int], point: list[Number]) -> list[list[int]]:
    """Fujishige-type decomposition (Section 5.3): finish the elements next to the mean, and go on around them.

    The sets (5.11) and (5.12) are found first, as extreme maximizers. That leaves a matroid base to find between them.
    """
    parts = []
    pending = [(block, False)]
    while pending:
        checkpoint(len(below) / len(point))
        block, finished = pending.pop()
        if finished:
            parts.append(block)
            below = below.union(block)
            continue
        mean = (oracle.least(below.union(block)) - oracle.least(below)) // len(block)
        high = oracle.smallest_maximizer(dict.fromkeys(block, mean + 1), below, block).subset
        rest = [s for s in block if s not in high]
        not_low = oracle.largest_maximizer(dict.fromkeys(rest, mean), high, rest).subset
        middle = [s for s in rest if s in not_low]
        _lower_greedily(oracle, high, dict.fromkeys(middle, mean + 1), point)
        thirds = [
            ([s for s in rest if s not in not_low], False),
            (middle, True),
            ([s for s in block if s in high], False),
        ]
        if (block, False) in thirds:
            raise inconsistent()
        pending += [third for third in thirds if third[0]]
    return parts


def relaxation(oracle: Oracle, below: Subset, block: list[int], point: list[Number]) -> list[list[int]]:
    """Continuous relaxation (Section 4.3): round the minimum-norm point by the matroid greedy algorithm."""
    _split_into(point, oracle, below, block, Evenness(fractional=True))
    ranked = sorted(block, key=point.__getitem__, reverse=True)
    parts = [list(part) for _, part in groupby(ranked, [ceil(load) for load in point].__getitem__)]
    for part in parts:  # the matroid is a direct sum over the canonical partition, with one weight on each part
        checkpoint(len(below) / len(point))
        whole = below.union(s for s in part if point[s] == floor(point[s]))
        _lower_greedily(oracle, whole, {s: ceil(point[s]) for s in part if s not in whole}, point)
        below = below.union(part)
    return parts


METHODS: dict[str, Method] = {method.__name__: method for method in (local, newton, groenevelt, fujishige, relaxation)}


def smallest_tight(oracle: Oracle, point: Sequence[Number], seeds: Subset, among: Sequence[int]) -> Subset:
    """The smallest tight set that holds the seeds, given that they form one together with `among`."""
    return oracle.smallest_maximizer(point, seeds, [s for s in among if s not in seeds]).subset


def _split_into(
    point: list[Number],
    oracle: Oracle,
    below: Subset,
    block: list[int],
    goal: Evenness,
    maximize: Maximizer | None = None,
) -> list[list[int]]:
    solution = decompose(oracle, [block], goal, below=below, maximize=maximize)
    for s in block:
        point[s] = solution.point[s]
    return solution.blocks


def _lower_greedily(oracle: Oracle, below: Subset, loads: dict[int, int], point: list[Number]) -> None:
    """Lower each load by one if no set then falls short, until the total is right: formula (7.5) of Part I.

    Several loads are tried at once, more after a success and fewer after a failure. A set that stops a single load is
    tight, so it is contracted.
    """
    spare = oracle.least(below) + sum(loads.values()) - oracle.least(below.union(loads))
    untried, count = list(loads), spare
    while spare > 0 and untried:
        batch = untried[: min(count, spare)]
        lowered = loads | {s: loads[s] - 1 for s in batch}
        best = oracle.maximize(lowered, below, [s for s in loads if s not in below])
        if best.value <= oracle.least(below):
            loads, untried, spare, count = lowered, untried[len(batch) :], spare - len(batch), 2 * len(batch)
        elif len(batch) > 1:
            count = len(batch) // 2
        else:
            below, untried = best.subset, [s for s in untried[1:] if s not in best.subset]
    if spare:
        raise inconsistent()
    for s, load in loads.items():
        point[s] = load
