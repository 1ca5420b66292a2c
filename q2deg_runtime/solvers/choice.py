"""The one place that picks a solver, from the state, the level of theory and the digits."""

from dataclasses import replace
from fractions import Fraction

from q2deg_runtime.errors import InputError
from q2deg_runtime.model.state import Search, State
from q2deg_runtime.numerics.values import Value
from q2deg_runtime.solvers.elements import solver as elements
from q2deg_runtime.solvers.interface import Problem, Solution, Solver, Transition
from q2deg_runtime.solvers.taylor import solver as taylor

_SOLVERS: tuple[Solver, ...] = (taylor, elements)  # the more precise one first


def check(problem: Problem) -> None:
    """Refuse at once a problem that lies past the limits of its solver."""
    # The digits are then asked of whichever solver the search ends with.
    _pick(problem).check(replace(problem, digits=None) if _if_one_mode(problem) else problem)


def solve(problem: Problem) -> Solution:
    """The solution, from the first solver that offers one."""
    check(problem)
    found = _pick(problem).solve(problem)
    if len(found.state.orbitals) == 1 and (settled := _if_one_mode(problem)):
        return solve(settled)
    return found


def locate(transition: Transition) -> tuple[Value, Value]:
    """The r_s of a transition, and the last concentration of the state that sets in there."""
    return elements.locate(transition)


def _pick(problem: Problem) -> Solver:
    for solver in _SOLVERS:
        if solver.offers(problem):
            return solver
    raise InputError("no solver takes this state at this level of theory; choose another method.")


def _if_one_mode(problem: Problem) -> Problem | None:
    """A search that ends with one mode knows its state exactly, which another solver may take."""
    if not isinstance(problem.state, Search):
        return None
    settled = replace(problem, state=State.of(problem.state.spin, [Fraction(1)]))
    return None if _pick(settled) is _pick(problem) else settled
