"""Chains of sets that are tight at a point.

A search is slowest at a point where many sets are tight, such as a vertex. There, a few values of `least` show a chain,
and only the blocks between its sets need a search.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

from decmin.core.exact import Number
from decmin.polyhedra.oracles.functions import FunctionOracle
from decmin.polyhedra.oracles.operations import Affine, Minor, Sum
from decmin.polyhedra.oracles.oracle import EMPTY, Oracle, refine
from decmin.polyhedra.oracles.rings import Subset

_Finder: TypeAlias = Callable[[Oracle, Sequence[Number], Subset, list[int]], Iterator[Subset]]


def is_member(oracle: Oracle, point: Sequence[Number]) -> bool:
    if sum(point) != oracle.least(oracle.everything):
        return False
    cheap = all(isinstance(part, FunctionOracle | Affine | Minor | Sum) for part in oracle.walk())
    chain = _chain(oracle, point, _one_element_away) if cheap else [EMPTY, oracle.everything]
    return all(
        oracle.maximize(point, below, sorted(above - below)).value <= sum(point[s] for s in below)
        for below, above in pairwise(chain)
    )


def longest_chain(oracle: Oracle, member: Sequence[Number]) -> list[Subset]:
    """As many nested sets as are tight at a member, from the empty set to the whole."""
    return _chain(oracle, member, _any_distance_away)


def _chain(oracle: Oracle, point: Sequence[Number], find: _Finder) -> list[Subset]:
    chain = [EMPTY]
    pending = [sorted(oracle.everything)] if oracle.ground else []
    while pending:
        block = pending.pop()
        for subset in find(oracle, point, chain[-1], block):
            if len(halves := refine([block], subset)) == 2:
                pending += reversed(halves)
                break
        else:
            chain.append(chain[-1].union(block))
    return chain


def _one_element_away(oracle: Oracle, point: Sequence[Number], below: Subset, block: list[int]) -> Iterator[Subset]:
    """The tight sets that hold one element of a block, or all but one."""
    above = below.union(block)
    for s in block:
        for subset in (below | {s}, above - {s}):
            if oracle.least(subset) == sum(point[t] for t in subset):
                yield subset


def _any_distance_away(oracle: Oracle, point: Sequence[Number], below: Subset, block: list[int]) -> Iterator[Subset]:
    """If any tight set cuts a block, one of these does: it holds the first element, or it does not."""
    yield from _one_element_away(oracle, point, below, block)
    first, *others = block
    yield oracle.smallest_maximizer(point, below | {first}, others).subset
    yield oracle.largest_maximizer(point, below, others).subset
