import highspy
import numpy as np
import pytest

from selsp.core.highs import SolverError, new_highs


def solved(solver):
    solver.addVar(2, 5)
    solver.changeColCost(0, 3)
    solver.run()
    return solver.getInfo().objective_function_value


def test_our_solves_and_those_with_other_threads_take_turns():
    for _ in range(2):
        theirs = highspy.Highs()
        theirs.silent()
        theirs.setOptionValue("threads", 2)
        assert solved(theirs) == 6
        assert solved(new_highs()) == 6


def test_a_refused_row_raises():
    with pytest.raises(SolverError, match="failed in addRow"):
        new_highs().addRow(0, 1, 1, np.array([7]), np.array([1.0]))


def test_a_solve_with_no_answer_raises():
    solver = new_highs(presolve="off")
    solver.addVar(0, np.inf)
    solver.changeColCost(0, -1)
    with pytest.raises(SolverError, match="no answer: unbounded"):
        solver.run()
