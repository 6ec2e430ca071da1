"""`fewest_covering`: one cheapest flow over the covers, whose chain of tight sets gives the dual family."""

from collections.abc import Hashable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from decmin.baseflows.cover.oracle import CoverOracle
from decmin.baseflows.engine.answer import Answer
from decmin.baseflows.engine.problem import BaseFlow, Part
from decmin.baseflows.engine.solver import solve
from decmin.certify.baseflows.cover import check_cover, entering
from decmin.certify.baseflows.neighbourhood import Subset
from decmin.core.clock import ProgressCallback, timed
from decmin.core.exact import Array, Number, constant
from decmin.core.words import counted
from decmin.errors import CertificateError, InfeasibleError, InputError
from decmin.model.goals import Cost
from decmin.model.network import Box, Network
from decmin.polyhedra.oracles.crossing import WeakFunction
from decmin.polyhedra.oracles.functions import FunctionOracle, Pairs, SetFunction
from decmin.polyhedra.oracles.networks import ends
from decmin.polyhedra.oracles.proofs import document
from decmin.tables.convert import as_table
from decmin.tables.headers import ARCS
from decmin.tables.types import SideTable, TableLike


@dataclass(frozen=True)
class Cover:
    """The fewest arcs that cover a function: what `fewest_covering` returns.

    Attributes
    ----------
    rows : tuple of int
        The chosen arcs. `values` has them too, as 1 or 0 for each arc.
    family : tuple of frozenset
        Laminar node sets, the largest first, that need as many: the number of all the arcs that enter one of them, less
        what each set has beyond its need.

    Examples
    --------
    >>> fewest_covering([("r", "a"), ("r", "a")], demand=lambda chosen: int(chosen == {"a"})).family
    (frozenset({'a'}),)
    """

    rows: tuple[int, ...]
    family: tuple[frozenset[Hashable], ...]
    _certificate: dict[str, Any] = field(repr=False, compare=False)
    _oracle: CoverOracle = field(repr=False, compare=False)

    @property
    def values(self) -> Array:
        """For each arc, 1 if it is chosen and 0 if not."""
        return np.isin(np.arange(len(self._oracle.arcs)), self.rows).astype(np.int64)

    @property
    def certificate(self) -> dict[str, Any]:
        """The proof as plain JSON data."""
        return deepcopy(self._certificate)

    def verify(self) -> bool:
        """Check the certificate against the function: return True, or raise `CertificateError`."""
        need, proof = self._oracle.need, self._certificate
        check_cover(proof, self._oracle.arcs, need.as_function(), need.kind == "full")
        if list(self.rows) != proof["chosen"] or self.family != tuple(map(need.labels, proof["family"])):
            raise CertificateError("the certificate is about another cover")
        return True


@timed
def fewest_covering(
    arcs: TableLike,
    nodes: SideTable | None = None,
    *,
    demand: SetFunction,
    kind: Literal["intersecting", "full"] = "intersecting",
    requires: Pairs | None = None,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Cover:
    """Choose the fewest arcs such that at least `demand(X)` of them enter every non-empty set `X` of nodes.

    Parameters
    ----------
    arcs : table
        `tail` and `head`.
    nodes : list or table, optional
        Any further nodes.
    demand : function
        Maps a frozenset of nodes to a whole number or `-math.inf`.
    kind : {"intersecting", "full"}
        Whether `demand` is supermodular on the sets that meet, or on all. Then the dual family is a chain.
    requires : iterable of pairs, optional
        Where `demand` is finite, as for `BasePolyhedron.from_supermodular`.
    time_limit, progress
        As for `decmin.flow`.

    Returns
    -------
    Cover

    Raises
    ------
    InputError
        If `demand` is seen not to be supermodular.
    InfeasibleError
        If even all the arcs fall short. Its `witness` is a set that needs more.

    Notes
    -----
    It takes one flow with costs of 0 and 1, whose exchanges are submodular minimizations over the nodes. See Frank and
    Murota, "Fair integral network flows", Theorems 3.2 and 3.4.

    Examples
    --------
    >>> arcs = [("r", "a"), ("a", "b"), ("b", "a"), ("b", "r")]
    >>> fewest_covering(arcs, demand=lambda chosen: float("-inf") if "r" in chosen else 1).rows
    (0, 1)
    """
    if kind not in ("intersecting", "full"):
        raise InputError(f"kind is {kind!r}; choose 'intersecting' or 'full'")
    if not callable(demand):
        raise InputError(f"demand is {demand!r}; give a function of a frozenset")
    labels, tail, head = ends(as_table(arcs, ARCS), nodes, "tail", "head")
    oracle_class = FunctionOracle if kind == "full" else WeakFunction
    need = oracle_class(labels, _Demand(demand, len(labels)), submodular=False, kind=kind, requires=requires)
    need.prepare()
    covers = CoverOracle(need, list(zip(tail.tolist(), head.tolist(), strict=True)))
    if (short := covers.find_uncovered()) is not None:
        raise _too_few_arcs(covers, short)
    answer = _choose_arcs(covers)
    (part,) = answer.problem.parts
    point, rows = answer.point(part), np.flatnonzero(answer.flow.arcs).tolist()
    family = _dual_family(covers, point, answer.chain(part))
    bounds = covers.prove_covered(point)
    listed = [sorted(subset) for subset in family]
    proof = document("cover", "optimal", labels, chosen=rows, family=listed, bounds=bounds, **need.domain())
    return Cover(tuple(rows), tuple(map(need.labels, family)), proof, covers)


@dataclass(frozen=True)
class _Demand:
    """The user's function with 0 on the empty set and at least 0 on the whole, which keeps it supermodular."""

    function: SetFunction
    nodes: int

    def __call__(self, subset: frozenset[Hashable]) -> Any:
        value = self.function(subset) if subset else 0
        if len(subset) == self.nodes and isinstance(value, int | float | np.number) and value < 0:
            return 0
        return value


def _too_few_arcs(covers: CoverOracle, short: Subset) -> InfeasibleError:
    need, available = covers.need, len(entering(covers.arcs, short))
    proof = document("cover", "infeasible", need.ground, chosen=[], family=[sorted(short)])
    return InfeasibleError(
        f"{need.named(short)} needs {counted(need.least(short), 'arc')}, but only {available} can enter it",
        need.labels(short),
        Cover((), (need.labels(short),), proof, covers),
    )


def _choose_arcs(covers: CoverOracle) -> Answer:
    """From all the arcs to the fewest. Each flows from its head to its own element, at a cost of 1."""
    rows, elements = len(covers.arcs), len(covers.ground)
    heads = np.array([head for _, head in covers.arcs], np.int32)
    own = np.arange(covers.nodes, elements, dtype=np.int32)
    zeros, ones = constant(0, elements), constant(1, rows)
    network = Network(heads, own, Box.repeated(0, 1, rows), zeros, Box.repeated(0, 0, elements))
    return solve(BaseFlow(network, [Part(range(elements), covers)], [Cost("arcs", ones, zeros)]), start=ones)


def _dual_family(covers: CoverOracle, point: Sequence[Number], chain: Sequence[Subset]) -> list[Subset]:
    """The nodes of each tight set of the chain. For an intersecting function, the disjoint tight sets within them."""
    all_nodes = covers.need.everything
    if covers.need.kind == "full":
        family = [subset & all_nodes for subset in chain]
    else:
        family = _split_chain(covers, point, chain)
    return sorted(set(family) - {frozenset(), all_nodes}, key=lambda subset: (-len(subset), sorted(subset)))


def _split_chain(covers: CoverOracle, point: Sequence[Number], chain: Sequence[Subset]) -> list[Subset]:
    """The pieces of each set: the smallest tight sets around its elements, joined wherever they overlap.

    The elements of arcs count too. One that is not chosen may lie between two tight sets, and it is in the chain's set
    just because it must not enter a piece there.
    """
    family: list[Subset] = []
    pieces: list[Subset] = []
    for smaller, subset in pairwise([frozenset(), *chain]):
        for element in sorted(subset - smaller):
            if any(covers.nodes_of(element) <= piece for piece in pieces):
                continue
            tight = covers.tight_set(point, frozenset([element])) & covers.need.everything
            joined = tight.union(*(piece for piece in pieces if piece & tight))
            pieces = [piece for piece in pieces if not piece & tight]
            pieces.append(joined)
        family += pieces
    return family
