"""What a lane of the search is given, and what it brings back."""

from collections.abc import Sequence
from typing import NamedTuple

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
