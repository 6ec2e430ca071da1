"""The Newton-Dinkelbach algorithm: the largest ratio of a supermodular to a submodular function, rounded up."""

import math
from collections.abc import Hashable, Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from decmin.certify.polyhedra.claims import check_ratio
from decmin.core.clock import ProgressCallback, timed
from decmin.errors import InfeasibleError, InputError
from decmin.polyhedra.minimize import finite_ends
from decmin.polyhedra.oracles.functions import FunctionOracle, Pairs, SetFunction
from decmin.polyhedra.oracles.oracle import EMPTY, Oracle, Value, minus
from decmin.polyhedra.oracles.proofs import document
from decmin.polyhedra.oracles.rings import Closures, Subset


@dataclass(frozen=True)
class Ratio:
    """What `maximize_ratio` returns.

    Attributes
    ----------
    value : int
        The least whole number, 0 or more, with `p(X) <= value * b(X)` on every set.
    subset : frozenset
        A set on which `p / b` rounds up to `value`. It is empty if `value` is 0.

    Examples
    --------
    >>> maximize_ratio("ab", lambda chosen: 5 if "a" in chosen else 0, lambda chosen: 2 * len(chosen))
    Ratio(value=3, subset=frozenset({'a'}))
    """

    value: int
    subset: frozenset[Hashable]
    _certificate: dict[str, Any] = field(repr=False, compare=False)
    _need: FunctionOracle = field(repr=False, compare=False)
    _room: SetFunction = field(repr=False, compare=False)

    @property
    def certificate(self) -> dict[str, Any]:
        """The proof as plain JSON data."""
        return deepcopy(self._certificate)

    def verify(self) -> bool:
        """Check the certificate against the functions: return True, or raise `CertificateError`."""
        need = self._need
        return check_ratio(self.certificate, need.ground, need.function, self._room, need.declared_closures())


@timed
def maximize_ratio(
    ground: Iterable[Hashable],
    p: SetFunction,
    b: SetFunction,
    *,
    requires: Pairs | None = None,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Ratio:
    """Find the least whole number, 0 or more, whose multiple of `b` is at least `p` on every set.

    Parameters
    ----------
    ground : collection of labels
    p : function
        A supermodular function from frozensets to whole numbers or `-math.inf`.
    b : function
        A submodular function from frozensets to whole numbers, 0 or more.
    requires : pairs of elements, optional
        The sets on which `p` is finite, as for `BasePolyhedron.from_supermodular`.
    time_limit, progress : optional
        As for `solve`.

    Returns
    -------
    Ratio

    Raises
    ------
    InfeasibleError
        If no multiple is enough. Its `witness` is a set with `b = 0 < p`.
    InputError
        If a function is found to break its inequality, or `b` to be negative or infinite.

    Notes
    -----
    Each step takes one submodular minimization, and finds a set with a smaller `b` than the last. See Frank and Murota,
    "Discrete Decreasing Minimization, Part I", Section 7.3.

    Examples
    --------
    In any orientation of these edges, some node has at least 2 arcs entering it:

    >>> edges = ["ab", "ab", "bc", "ac", "cd"]
    >>> best = maximize_ratio("abcd", lambda nodes: sum(set(edge) <= nodes for edge in edges), len)
    >>> best.value, best.verify()
    (2, True)
    """
    need = FunctionOracle(ground, p, submodular=False, requires=requires)
    room = _Room(need.ground, b, submodular=True, complemented=False, requires=())
    need.prepare()
    room.prepare()
    bottom, top = finite_ends(need)
    free, zero = sorted(top - bottom), [0] * len(need.ground)
    value, subset = 0, EMPTY
    while (worst := _Shortfall(need, room, value).maximize(zero, bottom, free)).value > 0:
        subset, free = worst.subset, list(worst.order)
        if not room.least(subset):
            proof = document("maximum-ratio", "infeasible", need.ground, subset=sorted(subset))
            raise InfeasibleError(
                f"no multiple of b reaches p: on {need.named(subset)}, p is {need.least(subset)} and b is 0",
                need.labels(subset),
                Ratio(value, need.labels(subset), proof, need, b),
            )
        value = -(need.least(subset) // room.least(subset))
    fields = {"subset": sorted(subset), "bottom": sorted(bottom), "top": sorted(top), "bound": worst.proof}
    proof = document("maximum-ratio", "optimal", need.ground, value=value, **fields, **need.domain())
    return Ratio(value, need.labels(subset), proof, need, b)


class _Room(FunctionOracle):
    """`least` is minus `b`."""

    def call(self, labels: frozenset[Hashable]) -> Value:
        if not 0 <= (value := super().call(labels)) < math.inf:
            raise InputError(f"b is {value} on {self.named_labels(labels)}; give finite numbers, 0 or more")
        return value


class _Shortfall(Oracle):
    """`p - multiple * b`."""

    def __init__(self, need: FunctionOracle, room: _Room, multiple: int) -> None:
        super().__init__(need.ground, [need, room])
        self.need = need
        self.room = room
        self.multiple = multiple

    def least(self, subset: Subset) -> Value:
        return minus(self.need.least(subset), -self.multiple * self.room.least(subset))

    def chain(self, inside: Subset, steps: Iterable[Sequence[int]]) -> list[Value]:
        steps = list(steps)
        pairs = zip(self.need.chain(inside, steps), self.room.chain(inside, steps), strict=True)
        return [minus(need, -self.multiple * room) for need, room in pairs]

    def find_closures(self) -> Closures:
        return self.need.closures()

    def violation(self, first: Subset, second: Subset) -> InputError:
        culprit = self.need if self.need.breaks(first, second) else self.room
        return culprit.violation(first, second)
