"""Goals in order, by rounds that grow: a flow bounds each, the local search pursues it, and CP-SAT closes the gap."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from decmin.certify.networks.claims import Claim
from decmin.certify.rules.claims import RuleClaim
from decmin.core.clock import set_stage
from decmin.core.exact import Array
from decmin.model.rules.aims import Evenness, Key
from decmin.model.rules.problem import RuleProblem
from decmin.model.rules.relaxation import Relaxation
from decmin.network.solve import solve
from decmin.search.budget import Budget, Effort, Lane, Stop
from decmin.search.findings import Finding, Pursuit, Verdict
from decmin.search.lawful import find_lawful, first_seconds, starting_flow
from decmin.search.local import GENTLE, LocalSearch
from decmin.search.merged import merge
from decmin.search.relax import Relaxer
from decmin.search.tableau import LARGEST_WHOLE, Tableau

_GROWTH = 4  # of a round from one pass over the goals to the next
_SMALL = 5_000  # entries of a model that CP-SAT may well settle at once
_SETTLING_SECONDS, _MERGING_SECONDS = 1.0, 0.5


class Searched(NamedTuple):
    """The best answer with its certified bounds, and for each aim a bound that may rest on CP-SAT's search."""

    claim: RuleClaim
    bounds: list[Key]


class Search:
    """`describe` puts the best keys so far into words, for the progress reports.

    `run` may be cut short at any point.
    """

    def __init__(self, problem: RuleProblem, days: Array, describe: Callable[[list[Key]], str]) -> None:
        self.problem, self.budget = problem, Budget(problem.pairs)
        self._tableau, self._describe = Tableau(problem, days), describe
        self._local, self._relaxer = LocalSearch(self._tableau), Relaxer(problem)
        self._best: tuple[Array, list[Key]] | None = None
        self._evidence: dict[int, Claim] = {}
        self._bounded_after: dict[
            int, tuple[int, ...]
        ] = {}  # for each aim, those that were attained when it was bounded
        self._certified = [aim.floor(problem.lower, problem.upper) for aim in problem.aims]
        self._bounds = list(self._certified)
        self._settled_levels = [0] * len(problem.aims)
        self._piece_sizes: dict[tuple[int, int], list[float]] = {}
        self._pieces_pay: dict[int, bool] = {}  # whether they improved the aim last time
        self._merged: set[int] = set()
        self._rounds = 0

    @property
    def best(self) -> Searched | None:
        if self._best is None:
            return None
        claim = RuleClaim(self.problem, self._best[0], tuple(self._evidence.values()))
        return Searched(claim, list(map(max, claim.bounds, self._bounds)))

    def run(self) -> Verdict:
        """Returns the verdict on whether there is an answer. If there is, `best` has the best one found."""
        set_stage("looking for an answer")
        start = starting_flow(self.problem)
        if start.solution is None:
            return Verdict(violation=start)
        assert isinstance(start.problem, Relaxation)
        if start.problem.original is self.problem:
            self._take_evidence(0, (), start)
        verdict = find_lawful(self._tableau, self._local, start.solution.flow.arcs[: self.problem.pairs], self.budget)
        if verdict.units is not None:
            self.budget.settle_for_less(self.problem.pairs)
            self._offer(verdict.units)
            self._pursue_all()
        return verdict

    @property
    def _keys(self) -> list[Key]:
        assert self._best is not None
        return self._best[1]

    def _is_proved(self, aim: int) -> bool:
        return bool(self._keys[aim] == self._bounds[aim])

    def _open_aims(self, first: int = 0) -> list[int]:
        return [aim for aim in range(first, len(self.problem.aims)) if not self._is_proved(aim)]

    def _pursue_all(self) -> None:
        seconds, is_first_pass = first_seconds(self.problem), True
        while (open_aims := self._open_aims()) and self.budget.left > 0.01:
            is_last_pass = self.budget.left < seconds * len(open_aims) * (1 + _GROWTH / 2)
            for aim in range(len(self.problem.aims)):
                self._bound(aim)
                if not self._is_proved(aim) and self.budget.left > 0:
                    even_share = self.budget.left / len(self._open_aims(aim))
                    self._pursue(aim, even_share if is_last_pass else min(seconds, even_share), is_first_pass)
            seconds, is_first_pass = seconds * _GROWTH, False
        for aim in range(len(self.problem.aims)):  # a search may have proved what a flow can now certify
            self._bound(aim)

    def _bound(self, aim: int) -> None:
        """Bounds the aim by a flow, within the optima of the earlier aims whose bounds have been reached.

        Only those before the first unproved one count, so the bound holds for all answers that are no worse in order.
        """
        first_open = min([aim, *self._open_aims()])
        attained = tuple(one for one in range(first_open) if self._keys[one] == self._certified[one])
        if self._keys[aim] == self._certified[aim] or self._bounded_after.get(aim) == attained:
            return
        if (relaxation := self._relaxer.bounding(aim, attained)) is not None:
            claim = solve(relaxation)
            self._take_evidence(aim, attained, claim)
            if relaxation.weighted is None and claim.solution is not None:
                self._offer(claim.solution.flow.arcs[: self.problem.pairs])
        self._bounded_after[aim] = attained

    def _take_evidence(self, aim: int, attained: tuple[int, ...], claim: Claim) -> None:
        relaxation = claim.problem
        assert isinstance(relaxation, Relaxation) and claim.solution is not None
        *earlier, bound = relaxation.bounds(claim.solution.flow)
        if any(key != self._keys[one] for one, key in zip(relaxation.chain, earlier, strict=False)):
            # It left out a row that had bounded an earlier aim, so it says nothing about the answers that reach that.
            if (alone := self._relaxer.bounding(aim, ())) is not None:
                self._take_evidence(aim, attained, solve(alone))
        elif bound > self._certified[aim]:
            self._evidence[aim] = claim
            self._certified[aim], self._bounds[aim] = bound, max(bound, self._bounds[aim])
        self._bounded_after[aim] = attained

    def _pursue(self, aim: int, seconds: float, is_first_pass: bool) -> None:
        can_settle = self._open_aims()[0] == aim and self._tableau.size <= LARGEST_WHOLE
        is_small = self._tableau.size <= _SMALL
        is_profile = isinstance(self.problem.aims[aim], Evenness)
        if is_first_pass:
            self._run(aim, seconds, [self._anneal] * (1 if is_small else self.budget.lanes))
            self._bound_by_merging(aim)
            if can_settle and is_small:
                self._run(
                    aim, _SETTLING_SECONDS, [self._settle, self._anneal] if self.budget.is_timed else [self._settle]
                )
            return
        self._bound_by_merging(aim)
        first = self._settle if can_settle and self._tableau.size * 2e-5 < seconds else self._anneal
        pieces_pay = self._pieces_pay.get(aim, not is_profile)
        share = 0.4 if pieces_pay else 0.12
        second = self._stretch if is_profile else self._anneal
        self._run(aim, seconds * (1 - share), [first, second, *[self._anneal] * (self.budget.lanes - 2)])
        before = self._keys
        self._run(aim, seconds * share, [self._improve_pieces] * self.budget.lanes)
        self._pieces_pay[aim] = self._keys[: aim + 1] < before[: aim + 1]

    def _bound_by_merging(self, aim: int) -> None:
        """Tried once, as soon as all earlier aims are proved."""
        if self._open_aims()[:1] != [aim] or aim in self._merged:
            return
        self._merged.add(aim)
        if (merged := merge(self.problem, aim)) is not None:
            from decmin.search.closing import bound_by_merging

            seconds = min(_MERGING_SECONDS, self.budget.left / 10)
            self._run(aim, seconds, [lambda pursuit, seed, lane: partial(bound_by_merging, merged, pursuit)])

    def _run(self, aim: int, seconds: float, jobs: list[Callable[[Pursuit, int, int], Lane[Finding]]]) -> None:
        if self._is_proved(aim) or self.budget.left <= 0:
            return
        assert self._best is not None
        set_stage(f"{self.problem.aims[aim].name}; best so far: {self._describe(self._keys)}")
        proved = [self._is_proved(one) and one < self._open_aims()[0] for one in range(len(self._keys))]
        pursuit = Pursuit(aim, *self._best, self._bounds[aim], proved, self._settled_levels[aim])
        lanes = [job(pursuit, self._rounds + lane, lane) for lane, job in enumerate(jobs)]
        self._rounds += len(jobs) | 1  # odd, so that every lane meets every style
        self.budget.run(lanes, seconds, partial(self._collect, aim))

    def _anneal(self, pursuit: Pursuit, seed: int, lane: int) -> Lane[Finding]:
        def anneal(effort: Effort, stop: Stop) -> Finding:
            held = pursuit.keys[: pursuit.aim]
            return Finding(self._local.improve(pursuit.units, held, pursuit.bound, seed, effort, stop))

        return anneal

    def _stretch(self, pursuit: Pursuit, seed: int, lane: int) -> Lane[Finding]:
        from decmin.search.stretch import stretched

        def stretch(effort: Effort, stop: Stop) -> Finding:
            start = stretched(self._tableau, pursuit, seed, effort.share(0.4), stop)
            rest = effort._replace(work=0.8 * effort.work)
            if start is None:
                return self._anneal(pursuit, seed, lane)(rest, stop)
            held = pursuit.keys[: pursuit.aim]
            return Finding(self._local.improve(start, held, pursuit.bound, seed, rest, stop, GENTLE))

        return stretch

    def _settle(self, pursuit: Pursuit, seed: int, lane: int) -> Lane[Finding]:
        from decmin.search.closing import settle  # OR-Tools takes a while to load

        return partial(settle, self._tableau, pursuit, 4 * seed)

    def _improve_pieces(self, pursuit: Pursuit, seed: int, lane: int) -> Lane[Finding]:
        from decmin.search.closing import improve_pieces

        sizes = self._piece_sizes.setdefault((pursuit.aim, lane), [])
        return partial(improve_pieces, self._tableau, pursuit, sizes, seed)

    def _collect(self, aim: int, finding: Finding) -> bool:
        if finding.units is not None and not self._offer(finding.units):
            return False
        self._settled_levels[aim] = max(self._settled_levels[aim], finding.settled_levels)
        if finding.is_proof and finding.units is not None:
            self._bounds[aim] = self.problem.keys(finding.units)[aim]
        elif finding.bound is not None:
            self._bounds[aim] = max(self._bounds[aim], finding.bound)
        return self._is_proved(aim)

    def _offer(self, units: Array) -> bool:
        """Keeps the units if they are better in the exact order of the goals. Returns whether they are lawful."""
        if self._best is not None and units is self._best[0]:
            return True
        if self.problem.broken(units):
            return False
        keys = self.problem.keys(units)
        if self._best is None or keys < self._keys:
            self._best = units, keys
        return True
