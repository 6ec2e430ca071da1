"""Some answer that obeys the rules, or a proof that there is none."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from decmin.certify.networks.claims import Claim
from decmin.core.exact import Array, constant
from decmin.model.rules.aims import Evenness
from decmin.model.rules.problem import RuleProblem
from decmin.network.solve import solve
from decmin.search.budget import Budget, Effort, Lane, Stop
from decmin.search.local import LocalSearch
from decmin.search.relax import Relaxer
from decmin.search.tableau import Tableau

LARGEST_WHOLE = 1_000_000  # entries of a model that CP-SAT still gets whole
_FEW_AGENTS = 8  # that CP-SAT mends one by one
_REACHES = (0, 1, 3, 7, 14)  # dates on either side of a breach


class Verdict(NamedTuple):
    """`units` are lawful; or there are none, by a flow's `violation` or within a `region` of pairs; or nobody knows."""

    units: Array | None = None
    violation: Claim | None = None
    region: Array | None = None
    nearest: Array | None = None  # the units that came closest

    @property
    def is_refuted(self) -> bool:
        return self.violation is not None or self.region is not None


def first_seconds(problem: RuleProblem) -> float:
    """The length of a first round: enough for a few hundred moves for each pair."""
    return 0.001 + problem.pairs * 2e-5


def starting_flow(problem: RuleProblem) -> Claim:
    """An optimum of a relaxation: for the first aim if that counts pairs, and otherwise for even loads."""
    relaxation = Relaxer(problem).bounding(0, ()) if problem.aims else None
    if relaxation is None or relaxation.weighted is not None:
        plain = problem.plain
        loads = Evenness(
            "load", problem.basics[0].sums, constant(0, len(plain.agents)), plain.size and plain.size.values, 1
        )
        relaxation = Relaxer(replace(problem, aims=(loads,))).bounding(0, ())
        assert relaxation is not None
    return solve(relaxation)


def find_lawful(
    tableau: Tableau, local: LocalSearch, start: Array, budget: Budget, most_seconds: float = np.inf
) -> Verdict:
    """From a flow's units, by rounds that grow until one of them decides or the budget ends."""
    problem = tableau.problem
    verdict = Verdict(nearest=start) if problem.broken(start) else Verdict(start)
    end = max(budget.left - most_seconds, 0)

    def collect(found: Verdict) -> bool:
        nonlocal verdict
        if verdict.nearest is None or verdict.is_refuted:
            return True
        if found.units is not None and not problem.broken(found.units):
            verdict = Verdict(found.units)
        elif found.region is not None:
            verdict = verdict._replace(region=found.region)
        elif found.nearest is not None:
            verdict = verdict._replace(nearest=found.nearest)
        return verdict.nearest is None or verdict.is_refuted

    def repair(units: Array, seed: int, effort: Effort, stop: Stop) -> Verdict:
        found = local.make_lawful(units, seed, effort, stop)
        return Verdict(found, nearest=found)

    seconds, turn = 4 * first_seconds(problem), 0
    while verdict.nearest is not None and not verdict.is_refuted and budget.left > end:
        lanes: list[Lane[Verdict]] = [partial(repair, verdict.nearest, 2 * turn + lane) for lane in range(2)]
        if turn:
            lanes[0] = partial(_call_solver, tableau, verdict.nearest)
        budget.run(lanes, min(max(seconds, 0.5) if turn else seconds, budget.left - end), collect)
        seconds, turn = 3 * seconds, turn + 1
    return verdict


def _call_solver(tableau: Tableau, nearest: Array, effort: Effort, stop: Stop) -> Verdict:
    """Has CP-SAT mend the last breaches; or else refute ever larger regions around one, and last decide the whole."""
    from decmin.search.closing import decide, mend_agents  # OR-Tools takes a while to load

    problem = tableau.problem
    if len(agents := np.unique(problem.plain.agent[_pairs_in_breach(problem, nearest, every_row=True)])) <= _FEW_AGENTS:
        mended = mend_agents(tableau, nearest, agents, effort.share(0.7), stop)
        if not problem.broken(mended):
            return Verdict(mended)
    everything = np.ones(tableau.problem.pairs, bool)
    regions = [region for region in _regions(tableau, nearest) if not region.all()]
    for region in regions:
        if decide(tableau, region, nearest, effort.share(0.5 / len(regions)), stop).is_proof:
            return Verdict(region=region)
    if tableau.size > LARGEST_WHOLE:
        return Verdict()
    finding = decide(tableau, everything, nearest, effort._replace(work=effort.work / 2), stop)
    return Verdict(finding.units, region=everything if finding.is_proof else None)


def _pairs_in_breach(problem: RuleProblem, units: Array, every_row: bool) -> Array:
    """The pairs that count toward the broken rows, or toward the first of them."""
    variables, found = problem.variables(units), [np.zeros(0, np.int32)]
    for constraint in problem.constraints:
        rows = np.flatnonzero(constraint.misses(variables))
        if len(rows) and (every_row or len(found) == 1):
            found.append(constraint.sums.only(rows if every_row else rows[:1]).variable)
    own, sets = np.concatenate(found), problem.tallies.pairs
    return np.concatenate([own[own < problem.pairs], sets.variable[np.isin(sets.row, own - problem.pairs)]])


def _regions(tableau: Tableau, nearest: Array) -> list[Array]:
    """The pairs of the one agent that a broken row is about, and those of the dates around it."""
    plain, pairs = tableau.problem.plain, _pairs_in_breach(tableau.problem, nearest, every_row=False)
    agents, dates = np.unique(plain.agent[pairs]), tableau.dates[pairs]
    regions = [plain.agent == agents[0]] if len(agents) == 1 else []
    for reach in _REACHES if (dates >= 0).any() else ():
        regions.append((tableau.dates >= dates[dates >= 0].min() - reach) & (tableau.dates <= dates.max() + reach))
    return [region for region in regions if region.mean() * tableau.size <= LARGEST_WHOLE]
