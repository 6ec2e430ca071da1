"""Unions of matroids, and transversal matroids, which are unions of matroids of rank 1."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Self

from decmin.core.clock import timed
from decmin.errors import InputError
from decmin.matroids.exchanges.graph import Closed, ExchangeGraph
from decmin.matroids.families.partition import UniformMatroid
from decmin.matroids.interface.independent import IndependentSet, Memo
from decmin.matroids.interface.matroid import NOT_A_MATROID, Matroid, common_ground


class Split(NamedTuple):
    """Disjoint independent `parts`, one for each matroid, that cover as much of a set as any can.

    Attributes
    ----------
    parts : tuple of tuples
        The elements that each matroid takes.
    witness : frozenset
        The proof: the parts cover all of the set outside it, and each part spans it in its own matroid.

    Examples
    --------
    >>> parts, witness = UnionMatroid([UniformMatroid("ab", 1)]).split("ab")
    >>> parts, sorted(witness)
    ((('a',),), ['a', 'b'])
    """

    parts: tuple[tuple[Hashable, ...], ...]
    witness: frozenset[Hashable]


class UnionMatroid(Matroid):
    """The sets that split into one independent set of each matroid. The ground sets may differ.

    The rank of n elements takes at most n searches of the exchange graph.

    Parameters
    ----------
    matroids : iterable of Matroid
        Repeat a matroid to allow several of its independent sets.

    Raises
    ------
    InputError
        If one of them is no `Matroid`.

    References
    ----------
    J. Edmonds, "Minimum partition of a matroid into independent subsets", 1965.

    Examples
    --------
    >>> union = UnionMatroid([UniformMatroid("abc", 1), UniformMatroid("ad", 1)])
    >>> union.split("ab").parts
    (('b',), ('a',))
    """

    def __init__(self, matroids: Iterable[Matroid]) -> None:
        self._matroids = tuple(matroids)
        self.ground = common_ground(self._matroids)

    @timed
    def split(self, subset: Iterable[Hashable], *, time_limit: float | None = None) -> Split:
        """The largest independent set within `subset`, divided among the matroids, with the proof.

        Parameters
        ----------
        subset : iterable
            Elements of the ground set.
        time_limit : float, optional
            Seconds until `TimeLimitError`.

        Returns
        -------
        Split
        """
        members = self._members(subset)
        cover = _Cover(self._matroids).extend(filter(members.__contains__, self.ground))
        return Split(tuple(tuple(chosen.members) for chosen in cover.graph.sets), frozenset(cover.closed.nodes))

    def rank(self, subset: Iterable[Hashable]) -> int:
        return len(self._greedy(self._members(subset)))

    def _independent_set(self) -> IndependentSet:
        return _Cover(self._matroids)


class TransversalMatroid(UnionMatroid):
    """The sets whose elements can be matched to distinct `sets` that hold them. `split` gives the matching.

    Parameters
    ----------
    sets : iterable or mapping
        A collection of collections of elements, or a mapping whose values are.

    Raises
    ------
    InputError
        If an element is not hashable.

    Examples
    --------
    >>> TransversalMatroid({"cook": ["ann", "bo"], "drive": ["cy"]}).rank(["ann", "bo"])
    1
    """

    def __init__(self, sets: Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]]) -> None:
        try:
            family = [dict.fromkeys(members) for members in (sets.values() if isinstance(sets, Mapping) else sets)]
        except TypeError as error:
            raise InputError(f"give a collection of sets of hashable elements: {error}") from None
        super().__init__(UniformMatroid(members, 1) for members in family)


class _Cover(IndependentSet):
    def __init__(self, matroids: Sequence[Matroid]) -> None:
        super().__init__()
        self.graph = ExchangeGraph(matroids, (), True)
        self.closed = Closed()
        self.trusted = self.graph.trusted

    def accepts(self, element: Hashable) -> bool:
        return self.graph.search(element, self.closed) is not None

    def circuit(self, element: Hashable, memo: Memo) -> Iterable[Hashable]:
        reached = Closed(memos=memo.setdefault(self, Closed()).memos)
        self.graph.search(element, reached)
        return [node for node in reached.nodes if node in self.members]

    def add(self, element: Hashable) -> None:
        super().add(element)
        self._insert(element, ())

    def swap(self, element: Hashable, member: Hashable) -> None:
        super().swap(element, member)
        self.closed = Closed()
        self._insert(element, (member,))

    def copy(self) -> Self:
        twin = super().copy()
        twin.graph, twin.closed = self.graph.copy(), Closed()
        return twin

    def _insert(self, element: Hashable, goal: tuple[Hashable, ...]) -> None:
        path = self.graph.search(element, self.closed, goal)
        if path is None:
            raise InputError(NOT_A_MATROID)
        self.graph.follow(path)
