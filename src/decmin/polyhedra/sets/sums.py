"""A member of a sum as one member of each term.

Give each term a copy of its elements. The parts are then a common member of two sets: the terms side by side, and the
vectors whose copies add up to the point. Finding one is slow from afar, so the terms first take turns to get close.
"""

from collections.abc import Hashable, Mapping, Sequence
from itertools import accumulate, pairwise

from decmin.polyhedra.oracles.decomposition import Evenness, decompose
from decmin.polyhedra.oracles.networks import with_totals
from decmin.polyhedra.oracles.operations import Affine, Sum
from decmin.polyhedra.oracles.oracle import Oracle


class Splitting(Sum):
    """The terms side by side, each moved so that its `near` member is 0. `totals` is the set that it must meet."""

    def __init__(self, terms: Sequence[Oracle], point: Mapping[Hashable, int]) -> None:
        self.near, missing = _approach(terms, point)
        starts = accumulate((len(term.ground) for term in terms), initial=0)
        self.places = [range(start, end) for start, end in pairwise(starts)]
        copies = [label for term in terms for label in term.ground]
        moved = [Affine(term, 1, [-load for load in near]) for term, near in zip(terms, self.near, strict=True)]
        super().__init__(range(len(copies)), moved, self.places)
        self.totals = with_totals(copies, missing)

    def member(self) -> list[int]:
        return [0] * len(self.ground)

    def shares(self, common: Sequence[int]) -> list[list[int]]:
        """Each term's member, given a common member of this set and `totals`."""
        return [
            [load + common[place] for load, place in zip(near, places, strict=True)]
            for near, places in zip(self.near, self.places, strict=True)
        ]


def _approach(terms: Sequence[Oracle], point: Mapping[Hashable, int]) -> tuple[list[list[int]], dict[Hashable, int]]:
    """A member of each term, and what their sum lacks. In its turn, a term makes what is missing as even as it can."""
    members = [term.member() for term in terms]
    missing = dict(point)
    for term, member in zip(terms, members, strict=True):
        for label, load in zip(term.ground, member, strict=True):
            missing[label] -= load
    before = sum(lack * lack for lack in missing.values())
    while before:
        for term, member in zip(terms, members, strict=True):
            wanted = [load + missing[label] for label, load in zip(term.ground, member, strict=True)]
            surpluses = Affine(term, 1, [-load for load in wanted])
            evenest = decompose(surpluses, [sorted(term.everything)], Evenness().share).point
            for s, label in enumerate(term.ground):
                missing[label] = -int(evenest[s])
                member[s] = wanted[s] - missing[label]
        after = sum(lack * lack for lack in missing.values())
        if 10 * after > 9 * before:  # too little headway
            break
        before = after
    return members, missing
