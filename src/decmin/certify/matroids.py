"""The checker of fair bases and of matroid intersections. It asks a matroid only for its ground set and for ranks.

Elements are places in the joint ground set, in order of first appearance. A certificate of spanning trees holds its
graph, and so stands alone; any other is checked against the matroids that it was made for.

Units of load flow from groups through elements into bases. The dual gives each group and element a price. It proves
an answer optimal if each basis is a cheapest one at those prices, an element dearer than its group is used as often as
it may be, one that is cheaper is not used, and no group would rather have a unit more or less.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any, Protocol

from decmin.certify.envelope import reading, require
from decmin.certify.fields import number_from_json, read_subset, whole_from_json
from decmin.certify.kinds import not_alone

STATUS = {"fair-bases": "optimal", "no-fair-bases": "infeasible", "matroid-intersection": "optimal"}
MOST_TREES = 10_000  # one short number must not ask for unlimited memory


class Ranked(Protocol):
    @property
    def ground(self) -> tuple[Hashable, ...]: ...

    def rank(self, subset: Iterable[Hashable]) -> int: ...


def check(certificate: Mapping[str, Any], matroids: Sequence[Ranked] = ()) -> bool:
    """Return True if the certificate proves its claim, or raise `CertificateError`."""
    require((kind := certificate.get("kind")) in tuple(STATUS), "this is no matroid certificate")
    try:
        with reading(certificate, str(kind), STATUS[str(kind)]):
            problem = certificate["problem"]
            oracles, elements = _oracles(problem, matroids)
            if kind == "matroid-intersection":
                _check_intersection(certificate, oracles, elements)
            elif kind == "fair-bases":
                _check_bases(certificate, _Rules(problem, oracles, elements))
            else:
                _check_shortage(certificate, _Rules(problem, oracles, elements))
    except _OracleFailure as failure:
        raise failure.args[0] from None
    return True


def check_alone(certificate: Mapping[str, Any]) -> bool:
    """`check` for a certificate that comes without its matroids."""
    if not stands_alone(certificate):
        raise not_alone(certificate["kind"], "matroid")
    return check(certificate)


def stands_alone(certificate: Mapping[str, Any]) -> bool:
    """Whether `check` needs no matroids, because the certificate holds a graph, or is too damaged to name any."""
    problem = certificate.get("problem")
    return not isinstance(problem, Mapping) or problem.get("graph") is not None


class _OracleFailure(Exception):
    """Carries an error of the user's own function past the handler for malformed certificates."""


class _Oracle:
    """A matroid on element numbers."""

    def __init__(self, matroid: Ranked, place: Mapping[Hashable, int]) -> None:
        self._label = {place[element]: element for element in matroid.ground}
        self._matroid = matroid
        self.elements = set(self._label)

    def ranks(self, batches: Iterable[Iterable[int]]) -> Iterator[int]:
        """The rank of the first batch, of the first two together, and so on."""
        labels: set[Hashable] = set()
        for batch in batches:
            labels.update(self._label[element] for element in batch)
            try:
                yield self._matroid.rank(frozenset(labels))
            except Exception as error:
                raise _OracleFailure(error) from error

    def rank(self, subset: Iterable[int]) -> int:
        (rank,) = self.ranks([self.elements.intersection(subset)])
        return rank

    def require_cheapest(self, chosen: set[int], among: Iterable[int], weight: Sequence[int]) -> None:
        """`chosen` is a cheapest basis of `among` if it is independent, and spans each set of the cheapest elements."""
        require(chosen <= self.elements and self.rank(chosen) == len(chosen), "a chosen set is not independent")
        batches: list[list[int]] = []
        counts: list[int] = []
        ordered = sorted(among, key=lambda element: (weight[element], element not in chosen))
        held: list[int] = []
        taken = 0
        for inside, run in groupby(ordered, chosen.__contains__):
            if inside:
                held = list(run)
                taken += len(held)
            else:
                batches.append([*held, *run])
                counts.append(taken)
        require(list(self.ranks(batches)) == counts, "a chosen set can be enlarged, or made cheaper at the dual prices")


class _GraphOracle(_Oracle):
    def __init__(self, ends: Sequence[Sequence[int]]) -> None:
        self._ends, self.elements = ends, set(range(len(ends)))

    def ranks(self, batches: Iterable[Iterable[int]]) -> Iterator[int]:
        tree: dict[int, list[int]] = {}  # the nodes of a tree share one list
        rank = 0
        for batch in batches:
            for edge in batch:
                small, large = sorted((tree.setdefault(node, [node]) for node in self._ends[edge]), key=len)
                if small is not large:
                    large += small
                    tree.update(dict.fromkeys(small, large))
                    rank += 1
            yield rank


def _oracles(problem: Mapping[str, Any], matroids: Sequence[Ranked]) -> tuple[list[_Oracle], int]:
    if problem.get("graph") is not None:
        ends = [_whole(pair, 2) for pair in problem["graph"]]
        require(1 <= problem["matroids"] <= MOST_TREES, "the number of trees is out of range")
        return [_GraphOracle(ends)] * problem["matroids"], len(ends)
    require(
        len(matroids) == problem["matroids"] > 0,
        "this certificate can be checked only with its matroids: call the result's verify()",
    )
    ground = dict.fromkeys(element for matroid in matroids for element in matroid.ground)
    place = {element: index for index, element in enumerate(ground)}
    return [_Oracle(matroid, place) for matroid in matroids], len(ground)


class _Rules:
    """A problem of fair bases."""

    def __init__(self, problem: Mapping[str, Any], oracles: list[_Oracle], elements: int) -> None:
        self.oracles, self.elements, self.groups = oracles, elements, len(problem["labels"])
        self.group = _whole(problem["group"], elements, below=self.groups)
        self.base, self.lower = _whole(problem["base"], self.groups), _whole(problem["lower"], self.groups)
        self.upper: list[Any] = [None if most is None else whole_from_json(most) for most in problem["upper"]]
        require(len(self.upper) == self.groups, "a group has no upper bound, nor a null in its place")
        self.size = list(map(_exact, problem["size"]))
        require(len(self.size) == self.groups and all(size > 0 for size in self.size), "a size is not positive")
        self.copies = Counter(oracles)  # many trees share one graph
        homes: Counter[int] = Counter()
        for oracle, copies in self.copies.items():
            homes.update(dict.fromkeys(oracle.elements, copies))
        self.most_uses = [1 if problem["disjoint"] else homes[element] for element in range(elements)]

    def total_rank(self, subset: Iterable[int]) -> int:
        return sum(copies * oracle.rank(subset) for oracle, copies in self.copies.items())

    def height(self, group: int, load: int) -> tuple[Fraction, Fraction]:
        """The place, in the order of fairness, of the unit that raises a group to `load`."""
        return load / self.size[group], (1 - load) / self.size[group]

    def require_slackness(self, bases: list[set[int]], prices: Any, costs: Sequence[Sequence[int]]) -> list[int]:
        """Check the prices of the elements against the bases, and return those of the groups."""
        own, shared = _whole(prices["elements"], self.elements), _whole(prices["groups"], self.groups)
        for oracle, basis, cost in zip(self.oracles, bases, costs, strict=True):
            oracle.require_cheapest(basis, oracle.elements, [a + b for a, b in zip(cost, own, strict=True)])
        uses = Counter(element for basis in bases for element in basis)
        for element, (group, most) in enumerate(zip(self.group, self.most_uses, strict=True)):
            require(uses[element] <= most, "the bases are not disjoint")
            require(own[element] <= shared[group] or uses[element] == most, "a dear element is not fully used")
            require(own[element] >= shared[group] or not uses[element], "a cheap element is used")
        return shared


def _check_bases(certificate: Mapping[str, Any], rules: _Rules) -> None:
    problem = certificate["problem"]
    bases = [_distinct(basis, rules.elements) for basis in certificate["bases"]]
    heights = [(_exact(value), _exact(tie)) for value, tie in certificate["heights"]]
    require(all(low < high for low, high in pairwise(heights)), "the tiers do not rise")
    tiers = rules.require_slackness(bases, certificate["tiers"], [[0] * rules.elements] * len(bases))
    _whole(tiers, rules.groups, below=len(heights))
    uses = Counter(rules.group[element] for basis in bases for element in basis)
    values: Counter[Fraction] = Counter()
    may_fall, may_rise = [], []  # in some other fairest answer, as far as the group itself goes
    for group, (lower, upper, tier) in enumerate(zip(rules.lower, rules.upper, tiers, strict=True)):
        load = rules.base[group] + uses[group]
        require(lower <= load and (upper is None or load <= upper), "a load is outside its bounds")
        last, following = rules.height(group, load), rules.height(group, load + 1)
        can_fall, can_rise = uses[group] > 0 and load > lower, load != upper
        require(not can_fall or last <= heights[tier], "a load is above its tier")
        require(not can_rise or following >= heights[tier], "a load is below its tier")
        may_fall.append(can_fall and last == heights[tier])
        may_rise.append(can_rise and following == heights[tier])
        values[last[0]] += 1
    claim = [(_exact(value), count) for value, count in certificate["profile"]]
    require(claim == sorted(values.items(), reverse=True), "the profile is not that of the bases")
    if problem["costs"] is None:
        require("cost" not in certificate, "a cost is claimed, but the problem has none")
        return

    # All fairest answers have one sum of tier * load, so any multiple of it may be added to the cost.
    costs = [_whole(cost, rules.elements) for cost in problem["costs"]]
    weight = whole_from_json(certificate["weight"])
    for group, price in enumerate(rules.require_slackness(bases, certificate["prices"], costs)):
        toll = weight * tiers[group]
        require(not (may_rise[group] and price > toll), "a group could take one more unit at a profit")
        require(not (may_fall[group] and price < toll), "a group could give up a unit at a profit")
    _require_cost(certificate, sum(cost[e] for cost, basis in zip(costs, bases, strict=True) for e in basis))


def _check_shortage(certificate: Mapping[str, Any], rules: _Rules) -> None:
    groups, crowded = _distinct(certificate["groups"], rules.groups), _distinct(certificate["elements"], rules.elements)
    require(certificate["side"] in ("lower", "upper"), "the side is unknown")
    too_low = certificate["side"] == "lower"
    # The most that the bases can take from the listed groups, or for upper bounds, from all the others.
    supply = rules.total_rank(crowded) + sum(
        most
        for element, (group, most) in enumerate(zip(rules.group, rules.most_uses, strict=True))
        if element not in crowded and (group in groups) == too_low
    )
    if too_low:
        demand = sum(rules.lower[group] - rules.base[group] for group in groups)
    else:
        require(all(rules.upper[group] is not None for group in groups), "a listed group has no upper bound")
        room = sum(rules.upper[group] - rules.base[group] for group in groups)
        demand = rules.total_rank(range(rules.elements)) - room
    require(supply < demand, "the witness does not ask for more than it can get")


def _check_intersection(certificate: Mapping[str, Any], oracles: list[_Oracle], elements: int) -> None:
    problem, (first, second) = certificate["problem"], oracles
    require(first.elements == second.elements, "the matroids differ in their ground sets")
    chosen, costs = _distinct(certificate["elements"], elements), _whole(problem["costs"], elements)
    own, bonus = _whole(certificate["shares"], elements), whole_from_json(certificate["bonus"])
    other = [cost - bonus - share for cost, share in zip(costs, own, strict=True)]
    for oracle, shares in ((first, own), (second, other)):
        require(all(shares[element] <= 0 for element in chosen), "a chosen element is not worth its share")
        oracle.require_cheapest(chosen, chosen.union(e for e in range(elements) if shares[e] < 0), shares)
    if problem["largest"]:
        witness = _distinct(certificate["witness"], elements)
        bound = first.rank(witness) + second.rank(second.elements - witness)
        require(bound == len(chosen), "the witness does not show that the set is a largest one")
    else:
        require(bonus == 0, "the shares do not add up to the costs")
    _require_cost(certificate, sum(costs[element] for element in chosen))


def _require_cost(certificate: Mapping[str, Any], paid: int) -> None:
    denominator = whole_from_json(certificate["problem"]["denominator"])
    require(denominator > 0 and _exact(certificate["cost"]) == Fraction(paid, denominator), "the cost is misstated")


def _whole(cells: Any, length: int, *, below: int | None = None) -> list[int]:
    require(isinstance(cells, list) and len(cells) == length, "a list of numbers is malformed")
    values = [whole_from_json(cell) for cell in cells]
    require(below is None or all(0 <= value < below for value in values), "an index is out of range")
    return values


def _distinct(cells: Any, below: int) -> set[int]:
    return set(_whole(cells, len(read_subset(cells, below))))


def _exact(cell: Any) -> Fraction:
    return Fraction(number_from_json(cell))
