"""The two functions of a generalized polymatroid as one."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from decmin.polyhedra.oracles.functions import SetFunction
from decmin.polyhedra.sets.questions import Hidden


@dataclass(frozen=True)
class PairedBounds:
    """Lower and upper bounds on sets, as one supermodular function with a slack element that holds minus the total."""

    ground: frozenset[Hashable]
    lower: SetFunction | None
    upper: SetFunction | None

    def __call__(self, subset: frozenset[Hashable]) -> Any:
        if Hidden.SLACK not in subset:
            return _bound(self.lower, subset, -math.inf)
        most = _bound(self.upper, self.ground - subset, math.inf)
        if hasattr(most, "__index__"):
            return -int(most)  # NumPy's unsigned integers cannot be negated
        return -most if hasattr(most, "__neg__") else most  # what is no number is refused by the reader


def _bound(function: SetFunction | None, labels: frozenset[Hashable], absent: float) -> Any:
    if function is not None:
        return function(labels)
    return absent if labels else 0
