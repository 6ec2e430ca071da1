"""The one way from loads to levels."""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from decmin.core.exact import Array, Number, exact_array, object_array


class Level(NamedTuple):
    """One entry of a result's `levels`: a part of the canonical partition.

    Attributes
    ----------
    value : int or Fraction
        A value of `load / size`.
    members : tuple
        Those that reach it in some fairest answer, and exceed it in none.

    Examples
    --------
    >>> import decmin
    >>> decmin.assign([("mon", "ann"), ("tue", "ann"), ("wed", "bob")]).levels
    [Level(value=2, members=('ann',)), Level(value=1, members=('bob',))]
    """

    value: Number
    members: tuple[Hashable, ...]


def group_into_levels(labels: Array | Sequence[Hashable], highest: Array | Sequence[Number]) -> list[Level]:
    """The levels, top first, given each member's highest `load / size`. Members keep their order within a level."""
    if not len(labels):
        return []
    labels = labels if isinstance(labels, np.ndarray) else object_array(labels)
    highest = highest if isinstance(highest, np.ndarray) else exact_array(highest)
    order = np.argsort(-highest, kind="stable")
    highest, members = highest[order], labels[order].tolist()
    starts = [0, *(np.flatnonzero(highest[1:] != highest[:-1]) + 1).tolist()]
    spans = pairwise([*starts, len(members)])
    values = highest[starts].tolist()
    return [Level(value, tuple(members[start:end])) for value, (start, end) in zip(values, spans, strict=True)]
