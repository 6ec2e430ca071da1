"""Goals on a network, a module for each kind, and their proofs.

The optima of a goal are again the flows of a network, with tighter bounds, so goals compose in any order. A proof is
a potential on the closed network. It shows which arcs could not rise or fall without harm, and so gives those bounds.
"""

from decmin.model.goals.cost import Cost
from decmin.model.goals.fair import Fair
from decmin.model.goals.goal import Goal
from decmin.model.goals.keep import Keep
from decmin.model.goals.proofs import Circuit, Levels, Potential, Proof, Rounds, Solution, Violation

__all__ = ["Circuit", "Cost", "Fair", "Goal", "Keep", "Levels", "Potential", "Proof", "Rounds", "Solution", "Violation"]
