"""A fresh start for the one agent who is furthest from the bound.

Someone with much leave may reach their share only by one tight pattern, which random moves hardly ever find. CP-SAT
finds it for that agent alone, and the local search then fits everyone else around it.
"""

import random

import numpy as np

from decmin.core.exact import Array
from decmin.model.rules.aims import Evenness
from decmin.search.budget import Effort, Stop
from decmin.search.cpsat import Piece
from decmin.search.findings import Pursuit
from decmin.search.tableau import Tableau


def stretched(tableau: Tableau, pursuit: Pursuit, seed: int, effort: Effort, stop: Stop) -> Array | None:
    """Units that keep every task's places but may break other agents' rules; None if no such agent can do better."""
    problem, aim = tableau.problem, tableau.problem.aims[pursuit.aim]
    assert isinstance(aim, Evenness)
    sums = aim.sums.at(problem.variables(pursuit.units))
    sizes = np.ones(len(sums)) if aim.size is None else aim.size.astype(float)
    shares = (sums + aim.offset).astype(float) / sizes
    gaps = np.clip(shares, float(pursuit.bound[-1][0]), float(pursuit.bound[0][0])) - shares
    member = int(np.abs(gaps).argmax())
    pairs = aim.sums.variable[aim.sums.row == member]
    if not gaps[member] or (pairs >= problem.pairs).any() or len(agents := np.unique(problem.plain.agent[pairs])) != 1:
        return None

    own = problem.plain.agent == agents[0]
    piece = Piece(tableau, own, None, stop)
    piece.approach(pursuit.aim, member, int(sums[member]), int(sums[member]) + round(gaps[member] * sizes[member]))
    if (pattern := piece.solve(effort).units) is None:
        return None

    units, rng = np.where(own, pattern, pursuit.units), random.Random(seed)
    for pair in np.flatnonzero(units != pursuit.units).tolist():
        change = int(units[pair] - pursuit.units[pair])
        others = np.flatnonzero((problem.plain.task == problem.plain.task[pair]) & ~own).tolist()
        for other in rng.sample(others, len(others)):
            passed = int(np.clip(change, units[other] - tableau.upper[other], units[other] - tableau.lower[other]))
            units[other] -= passed
            change -= passed
        if change:
            return None
    return units
