"""The solver for assignments that are not flows: a flow bounds each goal, a local search finds, and CP-SAT closes."""
