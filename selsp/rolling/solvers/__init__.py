"""Solvers for one lot-sizing problem, exact and fast. Start at `solver.py`."""
