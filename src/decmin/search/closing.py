"""CP-SAT on a goal: it settles that on the whole problem or a merged one, and improves it on pieces."""

import random

import numpy as np

from decmin.core.exact import Array
from decmin.model.rules.aims import Evenness
from decmin.search.budget import Effort, Stop
from decmin.search.cpsat import Piece, Report
from decmin.search.findings import Finding, Pursuit
from decmin.search.merged import Merged
from decmin.search.tableau import Tableau

_FIRST_PIECE = 150  # free pairs
_PIECE_SECONDS = 0.5
_SECONDS_PER_ENTRY = 3e-8  # counted, to cut a piece out of the whole


def settle(tableau: Tableau, pursuit: Pursuit, variant: int, effort: Effort, stop: Stop) -> Finding:
    """Searches the whole problem: a profile level by level from the top. All earlier aims must be proved."""
    problem, aim = tableau.problem, pursuit.aim
    everything = np.ones(problem.pairs, bool)
    if not isinstance(problem.aims[aim], Evenness):
        report = _solve_piece(tableau, pursuit, everything, variant, effort, stop)
        return Finding(report.units, report.is_complete and report.units is not None, bound=report.bound)
    while (level := open_level(pursuit)) < len(pursuit.keys[aim]):
        report = _solve_piece(tableau, pursuit, everything, variant, effort, stop)
        effort = effort.less(report.work)
        before = pursuit.keys[aim]
        if report.units is not None:
            pursuit = _if_no_worse(tableau, pursuit, report.units)
        if report.units is None or not report.is_complete:
            return Finding(pursuit.units, settled_levels=level)
        if pursuit.keys[aim][level][0] == before[level][0]:  # otherwise nobody is left at that level
            pursuit = pursuit._replace(settled_levels=level + 1)
        if effort.is_spent and open_level(pursuit) < len(pursuit.keys[aim]):
            return Finding(pursuit.units, settled_levels=pursuit.settled_levels)
    return Finding(pursuit.units, is_proof=True)


def bound_by_merging(merged: Merged, pursuit: Pursuit, effort: Effort, stop: Stop) -> Finding:
    """The optimum of the merged problem, as a bound. All earlier aims must be proved."""
    problem, units = merged.problem, merged.units(pursuit.units)
    aims, tableau = len(problem.aims), Tableau(problem, np.full(len(problem.plain.tasks), -1))
    own = Pursuit(aims - 1, units, problem.keys(units), pursuit.bound, [True] * aims, 0)
    finding = settle(tableau, own, 0, effort, stop)
    return Finding(bound=problem.keys(finding.units)[-1] if finding.is_proof and finding.units is not None else None)


def open_level(pursuit: Pursuit) -> int:
    """The first level of the profile that might be bettered."""
    key, level = pursuit.keys[pursuit.aim], 0
    while level < len(key) and key[level] == pursuit.bound[level]:
        level += 1
    return max(level, pursuit.settled_levels)


def improve_pieces(
    tableau: Tableau, pursuit: Pursuit, sizes: list[float], seed: int, effort: Effort, stop: Stop
) -> Finding:
    """Frees a few agents, a few dates or some of both, again and again.

    `sizes` learns how many pairs of each to free.
    """
    rng, aim = random.Random(seed), pursuit.aim
    sizes += [_FIRST_PIECE] * (3 - len(sizes))
    while not effort.is_spent and not stop.is_set() and pursuit.keys[aim] != pursuit.bound:
        kind = rng.randrange(len(sizes))
        if isinstance(
            tableau.problem.aims[aim], Evenness
        ):  # any of the levels that might be bettered, mostly the first
            levels = len(pursuit.keys[aim])
            chosen = pursuit._replace(settled_levels=min(open_level(pursuit) + int(rng.expovariate(1)), levels - 1))
        else:
            chosen = pursuit
        free = _choose_piece(tableau, kind, sizes[kind], rng)
        report = _solve_piece(tableau, chosen, free, 4 * rng.randrange(2**20), effort.at_most(_PIECE_SECONDS), stop)
        effort = effort.less(report.work + tableau.size * _SECONDS_PER_ENTRY)
        sizes[kind] = min(max(sizes[kind] * (1.15 if report.is_complete else 0.75), 20), tableau.problem.pairs)
        if report.units is not None:
            pursuit = _if_no_worse(tableau, pursuit, report.units)
    return Finding(pursuit.units)


def _solve_piece(tableau: Tableau, pursuit: Pursuit, free: Array, variant: int, effort: Effort, stop: Stop) -> Report:
    aim, piece = pursuit.aim, Piece(tableau, free, pursuit.units, stop)
    for earlier in range(aim):
        piece.hold(earlier, pursuit.keys[earlier], pursuit.proved[earlier])
    if isinstance(tableau.problem.aims[aim], Evenness):
        piece.minimize_level(aim, pursuit.keys[aim][: open_level(pursuit) + 1])
    else:
        piece.minimize_figure(aim, pursuit.bound, pursuit.keys[aim])
    return piece.solve(effort, variant, pursuit.units)


def _if_no_worse(tableau: Tableau, pursuit: Pursuit, units: Array) -> Pursuit:
    keys, upto = tableau.problem.keys(units), pursuit.aim + 1
    return pursuit._replace(units=units, keys=keys) if keys[:upto] <= pursuit.keys[:upto] else pursuit


def _choose_piece(tableau: Tableau, kind: int, size: float, rng: random.Random) -> Array:
    """About so many pairs: of a few agents (kind 0), of a few dates or tasks (1), or of some of both (2)."""
    plain = tableau.problem.plain
    share = min(size / plain.rows, 1)
    of_agents = (share, 1, share**0.5)[kind]
    agents, tasks = len(plain.agents), len(plain.tasks)
    chosen = np.zeros(agents, bool)
    chosen[rng.sample(range(agents), min(max(round(of_agents * agents), 2), agents))] = True
    of_tasks = min(share * agents / chosen.sum(), 1)
    chosen[tableau.pool] = True
    free: Array = chosen[plain.agent]
    if (dates := int(tableau.dates.max()) + 1) > 1:
        length = max(round(of_tasks * dates), 1)
        first = min(max(rng.randint(-length // 2, dates - length // 2), 0), dates - length)
        return free & ((tableau.dates < 0) | ((tableau.dates >= first) & (tableau.dates < first + length)))
    return free & np.isin(plain.task, rng.sample(range(tasks), max(round(of_tasks * tasks), 1)))
