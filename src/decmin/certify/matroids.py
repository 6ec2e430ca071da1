"""The checker of fair bases and of matroid intersections. It asks a matroid only for its ground set and for ranks.

Elements are places in the joint ground set, in order of first appearance. A certificate of spanning trees holds its
graph, and so stands alone; any other is checked against the matroids that it was made for.

Units of load flow from groups through elements into bases. The dual gives each group and element a price. It proves
an answer optimal if each basis is a cheapest one at those prices, an element dearer than its group is used as often as
it may be, one that is cheaper is not used, and no group would rather have a unit more or less.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any, Protocol

from decmin.errors import CertificateError

KINDS = ("fair-bases", "no-fair-bases", "matroid-intersection")
MOST_TREES = 10_000  # one short number must not ask for unlimited memory


class Ranked(Protocol):
    @property
    def ground(self) -> tuple[Hashable, ...]: ...

    def rank(self, subset: Iterable[Hashable]) -> int: ...


def check(
    certificate: Mapping[str, Any], matroids: Sequence[Ranked] = (), *, poll: Callable[[], object] = lambda: None
) -> bool:
    """Return True if the certificate proves its claim, or raise `CertificateError`. `poll` is called now and then."""
    try:
        header = certificate["format"], certificate["version"]
        _require(header == ("decmin-certificate", 1) and certificate["kind"] in KINDS, "this is no matroid certificate")
        problem = certificate["problem"]
        oracles, elements = _oracles(problem, matroids, poll)
        if certificate["kind"] == "matroid-intersection":
            _check_intersection(certificate, oracles, elements)
        elif certificate["kind"] == "fair-bases":
            _check_bases(certificate, _Rules(problem, oracles, elements))
        else:
            _check_shortage(certificate, _Rules(problem, oracles, elements))
    except _OracleFailure as failure:
        raise failure.args[0] from None
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise CertificateError(f"the certificate is malformed: {error!r}") from error
    return True


class _OracleFailure(Exception):
    """Carries an error of the user's own function past the handler for malformed certificates."""


class _Oracle:
    """A matroid on element numbers."""

    def __init__(self, matroid: Ranked, place: Mapping[Hashable, int], poll: Callable[[], object]) -> None:
        self._label = {place[element]: element for element in matroid.ground}
        self._matroid, self._poll = matroid, poll
        self.elements = set(self._label)

    def ranks(self, batches: Iterable[Iterable[int]]) -> Iterator[int]:
        """The rank of the first batch, of the first two together, and so on."""
        labels: set[Hashable] = set()
        for batch in batches:
            self._poll()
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
        _require(chosen <= self.elements and self.rank(chosen) == len(chosen), "a chosen set is not independent")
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
        _require(
            list(self.ranks(batches)) == counts, "a chosen set can be enlarged, or made cheaper at the dual prices"
        )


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


def _oracles(
    problem: Mapping[str, Any], matroids: Sequence[Ranked], poll: Callable[[], object]
) -> tuple[list[_Oracle], int]:
    if problem.get("graph") is not None:
        ends = [_whole(pair, 2) for pair in problem["graph"]]
        _require(1 <= problem["matroids"] <= MOST_TREES, "the number of trees is out of range")
        return [_GraphOracle(ends)] * problem["matroids"], len(ends)
    _require(
        len(matroids) == problem["matroids"] > 0,
        "this certificate can be checked only with its matroids: call the result's verify()",
    )
    ground = dict.fromkeys(element for matroid in matroids for element in matroid.ground)
    place = {element: index for index, element in enumerate(ground)}
    return [_Oracle(matroid, place, poll) for matroid in matroids], len(ground)


class _Rules:
    """A problem of fair bases."""

    def __init__(self, problem: Mapping[str, Any], oracles: list[_Oracle], elements: int) -> None:
        self.oracles, self.elements, self.groups = oracles, elements, len(problem["labels"])
        self.group = _whole(problem["group"], elements, below=self.groups)
        self.base, self.lower = _whole(problem["base"], self.groups), _whole(problem["lower"], self.groups)
        self.upper: list[Any] = problem["upper"]
        _whole([0 if most is None else most for most in self.upper], self.groups)
        self.size = list(map(_exact, problem["size"]))
        _require(len(self.size) == self.groups and all(size > 0 for size in self.size), "a size is not positive")
        homes = Counter(element for oracle in oracles for element in oracle.elements)
        self.most_uses = [1 if problem["disjoint"] else homes[element] for element in range(elements)]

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
            _require(uses[element] <= most, "the bases are not disjoint")
            _require(own[element] <= shared[group] or uses[element] == most, "a dear element is not fully used")
            _require(own[element] >= shared[group] or not uses[element], "a cheap element is used")
        return shared


def _check_bases(certificate: Mapping[str, Any], rules: _Rules) -> None:
    problem = certificate["problem"]
    bases = [_subset(basis, rules.elements) for basis in certificate["bases"]]
    heights = [(_exact(value), _exact(tie)) for value, tie in certificate["heights"]]
    _require(all(low < high for low, high in pairwise(heights)), "the tiers do not rise")
    tiers = rules.require_slackness(bases, certificate["tiers"], [[0] * rules.elements] * len(bases))
    _whole(tiers, rules.groups, below=len(heights))
    uses = Counter(rules.group[element] for basis in bases for element in basis)
    values: Counter[Fraction] = Counter()
    may_fall, may_rise = [], []  # in some other fairest answer, as far as the group itself goes
    for group, (lower, upper, tier) in enumerate(zip(rules.lower, rules.upper, tiers, strict=True)):
        load = rules.base[group] + uses[group]
        _require(lower <= load and (upper is None or load <= upper), "a load is outside its bounds")
        last, following = rules.height(group, load), rules.height(group, load + 1)
        can_fall, can_rise = uses[group] > 0 and load > lower, load != upper
        _require(not can_fall or last <= heights[tier], "a load is above its tier")
        _require(not can_rise or following >= heights[tier], "a load is below its tier")
        may_fall.append(can_fall and last == heights[tier])
        may_rise.append(can_rise and following == heights[tier])
        values[last[0]] += 1
    claim = [(_exact(value), count) for value, count in certificate["profile"]]
    _require(claim == sorted(values.items(), reverse=True), "the profile is not that of the bases")
    if problem["costs"] is None:
        _require("cost" not in certificate, "a cost is claimed, but the problem has none")
        return

    # All fairest answers have one sum of tier * load, so any multiple of it may be added to the cost.
    costs = [_whole(cost, rules.elements) for cost in problem["costs"]]
    (weight,) = _whole([certificate["weight"]], 1)
    for group, price in enumerate(rules.require_slackness(bases, certificate["prices"], costs)):
        toll = weight * tiers[group]
        _require(not (may_rise[group] and price > toll), "a group could take one more unit at a profit")
        _require(not (may_fall[group] and price < toll), "a group could give up a unit at a profit")
    _require_cost(certificate, sum(cost[e] for cost, basis in zip(costs, bases, strict=True) for e in basis))


def _check_shortage(certificate: Mapping[str, Any], rules: _Rules) -> None:
    groups, crowded = _subset(certificate["groups"], rules.groups), _subset(certificate["elements"], rules.elements)
    too_low = certificate["side"] == "lower"
    # The most that the bases can take from the listed groups, or for upper bounds, from all the others.
    supply = sum(oracle.rank(crowded) for oracle in rules.oracles) + sum(
        most
        for element, (group, most) in enumerate(zip(rules.group, rules.most_uses, strict=True))
        if element not in crowded and (group in groups) == too_low
    )
    if too_low:
        demand = sum(rules.lower[group] - rules.base[group] for group in groups)
    else:
        _require(all(rules.upper[group] is not None for group in groups), "a listed group has no upper bound")
        room = sum(rules.upper[group] - rules.base[group] for group in groups)
        demand = sum(oracle.rank(oracle.elements) for oracle in rules.oracles) - room
    _require(supply < demand, "the witness does not ask for more than it can get")


def _check_intersection(certificate: Mapping[str, Any], oracles: list[_Oracle], elements: int) -> None:
    problem, (first, second) = certificate["problem"], oracles
    _require(first.elements == second.elements, "the matroids differ in their ground sets")
    chosen, costs = _subset(certificate["elements"], elements), _whole(problem["costs"], elements)
    own, (bonus,) = _whole(certificate["shares"], elements), _whole([certificate["bonus"]], 1)
    other = [cost - bonus - share for cost, share in zip(costs, own, strict=True)]
    for oracle, shares in ((first, own), (second, other)):
        _require(all(shares[element] <= 0 for element in chosen), "a chosen element is not worth its share")
        oracle.require_cheapest(chosen, chosen.union(e for e in range(elements) if shares[e] < 0), shares)
    if problem["largest"]:
        witness = _subset(certificate["witness"], elements)
        bound = first.rank(witness) + second.rank(second.elements - witness)
        _require(bound == len(chosen), "the witness does not show that the set is a largest one")
    else:
        _require(bonus == 0, "the shares do not add up to the costs")
    _require_cost(certificate, sum(costs[element] for element in chosen))


def _require_cost(certificate: Mapping[str, Any], paid: int) -> None:
    denominator = certificate["problem"]["denominator"]
    _require(denominator > 0 and _exact(certificate["cost"]) == Fraction(paid, denominator), "the cost is misstated")


def _whole(values: Any, length: int, *, below: int | None = None) -> list[int]:
    _require(len(values) == length and all(type(value) is int for value in values), "a list of numbers is malformed")
    _require(below is None or all(0 <= value < below for value in values), "an index is out of range")
    return list(values)


def _subset(values: Any, below: int) -> set[int]:
    """Distinct indices."""
    return set(_whole(values, len(set(values)), below=below))


def _exact(value: Any) -> Fraction:
    if type(value) is int:
        return Fraction(value)
    numerator, denominator = str.split(value, "/")
    return Fraction(int(numerator), int(denominator))


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise CertificateError(fault)
