"""The fewest arcs that cover an intersecting supermodular function, as a submodular flow.

Each arc gets an element of its own, which takes one unit from the arc's head if the arc is chosen. A set of nodes may
be joined by the elements of the arcs within it, so the least that it then supplies is the number of arcs that enter it.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from decmin.baseflows.engine.solver import BaseFlow, Part, solve
from decmin.certify.baseflows import Pair, check_cover
from decmin.core.clock import ProgressCallback, timed
from decmin.core.exact import Number, constant
from decmin.core.words import counted
from decmin.errors import InfeasibleError, InputError
from decmin.model.goals import Cost
from decmin.model.network import Box, Network
from decmin.polyhedra.oracles.crossing import WeakFunction
from decmin.polyhedra.oracles.exchange import ExchangeOracle
from decmin.polyhedra.oracles.functions import FunctionOracle, Pairs, SetFunction
from decmin.polyhedra.oracles.networks import ends
from decmin.polyhedra.oracles.oracle import EMPTY, Value, minus
from decmin.polyhedra.oracles.proofs import document
from decmin.polyhedra.oracles.rings import Subset
from decmin.tables.convert import as_table
from decmin.tables.headers import ARCS


@dataclass(frozen=True)
class Cover:
    """The `rows` of the fewest arcs that cover a function, and a laminar `family` of node sets that needs as many.

    Their number is that of all the arcs that enter a set of the family, less what each set has beyond its need.
    """

    rows: tuple[int, ...]
    family: tuple[frozenset[Hashable], ...]
    _certificate: dict[str, Any] = field(repr=False, compare=False)
    _oracle: "_Covers" = field(repr=False, compare=False)

    @property
    def certificate(self) -> dict[str, Any]:
        """The proof as plain JSON data."""
        return deepcopy(self._certificate)

    def verify(self) -> bool:
        """Check the certificate against the function: return True, or raise `CertificateError`."""
        need = self._oracle.need
        return check_cover(self.certificate, self._oracle.arcs, need.as_function(), need.kind == "full")


@timed
def fewest_covering(
    arcs: Any,
    nodes: Any = None,
    *,
    demand: SetFunction,
    kind: str = "intersecting",
    requires: Pairs | None = None,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Cover:
    """Choose the fewest arcs such that at least `demand(X)` of them enter every non-empty set `X` of nodes.

    `arcs` is a table with `tail` and `head`, and `nodes` lists any further nodes. `demand` maps a frozenset to a
    whole number or `-math.inf`, and is supermodular on sets that meet. With `kind="full"` it is so on all sets, and
    the dual family is a chain. `requires` is as for `BasePolyhedron.from_supermodular`. If even all the arcs fall
    short, the `witness` of `InfeasibleError` is such a set. It takes one flow with costs of 0 and 1, whose
    exchanges are submodular minimizations over the nodes.

    Reference: Frank and Murota, "Fair integral network flows", Theorems 3.2 and 3.4.

    Examples
    --------
    >>> arcs = [("r", "a"), ("a", "b"), ("b", "a"), ("b", "r")]
    >>> fewest_covering(arcs, demand=lambda chosen: -math.inf if "r" in chosen else 1).rows
    (0, 1)
    """
    if kind not in ("intersecting", "full"):
        raise InputError(f"kind is {kind!r}; choose 'intersecting' or 'full'")
    if not callable(demand):
        raise InputError(f"demand is {demand!r}; give a function of a frozenset")
    labels, tail, head = ends(as_table(arcs, ARCS), nodes, "tail", "head")
    make = FunctionOracle if kind == "full" else WeakFunction
    need = make(labels, _Padded(demand, len(labels)), submodular=False, kind=kind, requires=requires)
    need.prepare()
    covers = _Covers(need, list(zip(tail.tolist(), head.tolist(), strict=True)))
    count, rows = len(labels), len(tail)
    if (short := covers.uncovered()) is not None:
        proof = document("cover", "infeasible", labels, chosen=[], family=[sorted(short)])
        entering = sum(u not in short and v in short for u, v in covers.arcs)
        raise InfeasibleError(
            f"{need.named(short)} needs {counted(need.least(short), 'arc')}, but only {entering} can enter it",
            need.labels(short),
            Cover((), (), proof, covers),
        )
    own, zero = np.arange(count, count + rows, dtype=np.int32), constant(0, count + rows)
    network = Network(head, own, Box.repeated(0, 1, rows), zero, Box.repeated(0, 0, count + rows))
    part = Part(range(count + rows), covers)
    answer = solve(BaseFlow(network, [part], [Cost("arcs", constant(1, rows), zero)]), start=constant(1, rows))
    point, chosen = answer.point(part), np.flatnonzero(answer.flow.arcs).tolist()
    family = [subset & need.everything for subset in answer.chain(part)]
    if kind != "full":
        smallest = [covers.tight_set(point, EMPTY | {s}) & need.everything for s in range(count)]
        family = [piece for subset in family for piece in _merged(smallest[s] for s in subset)]
    family = sorted(set(family) - {EMPTY, need.everything}, key=lambda subset: (-len(subset), sorted(subset)))
    left = covers.lacking(point)
    bounds = [left.bound(point, EMPTY | {s}, range(s + 1, count)) for s in range(count)]
    fields = {"chosen": chosen, "family": [sorted(subset) for subset in family], "bounds": bounds}
    proof = document("cover", "optimal", labels, **fields, **need.domain())
    return Cover(tuple(chosen), tuple(map(need.labels, family)), proof, covers)


@dataclass(frozen=True)
class _Padded:
    """The function with 0 on the empty set and at least 0 on the whole, which keeps it supermodular."""

    function: SetFunction
    count: int

    def __call__(self, subset: frozenset[Hashable]) -> Any:
        value = self.function(subset) if subset else 0
        return 0 if len(subset) == self.count and isinstance(value, int | float | np.number) and value < 0 else value


class _Covers(ExchangeOracle):
    """The supplies of the nodes, and then of the arcs' own elements, which are never positive."""

    def __init__(self, need: FunctionOracle, arcs: Sequence[Pair]) -> None:
        super().__init__(range(len(need.ground) + len(arcs)))
        self.need, self.arcs, self.count = need, arcs, len(need.ground)

    def member(self) -> list[int]:
        heads = np.bincount([head for _, head in self.arcs], minlength=self.count)
        return [*heads.tolist(), *[-1] * len(self.arcs)]

    def uncovered(self) -> Subset | None:
        """A set that needs more than all the arcs that enter it."""
        left = self.lacking(point := self.member())
        for s in range(self.count):
            if (best := left.maximize(point, EMPTY | {s}, range(s + 1, self.count))).value > point[s]:
                return best.subset
        return None

    def lacking(self, point: Sequence[Number], without: int = -1) -> FunctionOracle:
        """What each set of nodes must supply: its need, and what the elements of the arcs within it take."""
        need = self.need
        taking = [(*arc, point[s]) for s, arc in enumerate(self.arcs, self.count) if point[s] and s != without]

        def lack(subset: Subset) -> Value:
            return minus(need.least(subset), sum(x for u, v, x in taking if u in subset and v in subset))

        closures = need.closures() or ()
        requires = [(u, v) for u, closure in enumerate(closures) for v in closure]
        known = need.declared or need.kind == "full"
        return type(need)(
            range(self.count), lack, submodular=False, kind=need.kind, requires=requires if known else None
        )

    def bottleneck(self, point: Sequence[Number], up: int, down: int) -> tuple[Value, Subset]:
        inside, others = self._nodes(down), self.everything - {up}
        if up in inside:
            return math.inf, others
        free = sorted(self.need.everything - inside - {up})
        best = self.lacking(point, up).maximize(point, inside, free)
        return minus(sum(point[s] for s in inside), best.value), others

    def tight_set(self, point: Sequence[Number], seeds: Subset) -> Subset:
        left, nodes = self.lacking(point), EMPTY
        for inside in map(self._nodes, seeds):
            nodes |= left.smallest_maximizer(point, inside, sorted(self.need.everything - inside)).subset
        return (seeds | nodes).union(s for s in self.everything if point[s] and self._nodes(s) <= nodes)

    def _nodes(self, element: int) -> Subset:
        return frozenset([element] if element < self.count else self.arcs[element - self.count])


def _merged(sets: Iterable[Subset]) -> list[Subset]:
    """The unions of the sets that overlap."""
    pieces: list[Subset] = []
    for subset in sets:
        pieces = [*(piece for piece in pieces if not piece & subset), subset.union(*(p for p in pieces if p & subset))]
    return pieces
