"""The front doors. Each reads its problem, and `dispatch` takes that to the solver that fits."""
