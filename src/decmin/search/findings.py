"""What a lane of the search is given, and what it brings back."""

from collections.abc import Sequence
from typing import NamedTuple

from decmin.certify.networks.claims import Claim
from decmin.core.exact import Array
from decmin.model.rules.aims import Key


class Pursuit(NamedTuple):
    """The state of one aim: the best units, the keys of all aims there, and what is known."""

    aim: int
    units: Array
    keys: list[Key]
    bound: Key
    proved: Sequence[bool]  # for each aim
    settled_levels: int  # of a profile: how many at the top are known to be the best


class Finding(NamedTuple):
    units: Array | None = None
    is_proof: bool = False  # that the units are best for the aim; or without units, that there are none
    settled_levels: int = 0
    bound: Key | None = None


class Verdict(NamedTuple):
    """`units` are lawful; or there are none, by a flow's `violation` or within a `region` of pairs; or nobody knows."""

    units: Array | None = None
    violation: Claim | None = None
    region: Array | None = None
    nearest: Array | None = None  # the units that came closest

    @property
    def is_refuted(self) -> bool:
        return self.violation is not None or self.region is not None
