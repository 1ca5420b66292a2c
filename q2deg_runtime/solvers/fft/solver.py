"""What the second solver offers. ``choice`` never picks it: it is there to check the others."""

from fractions import Fraction

from q2deg_runtime.errors import InputError
from q2deg_runtime.model.state import State
from q2deg_runtime.model.theory import Term
from q2deg_runtime.numerics.values import Value
from q2deg_runtime.solvers.fft.extrapolation import energy_function
from q2deg_runtime.solvers.interface import Goal, Problem, Solution

RS_RANGE = ("0.1", "20")
MAX_MODES = 3
LEAST_SHARE = Fraction(1, 100_000)


def offers(problem: Problem) -> bool:
    """The total energy with exchange, for one of the paper's states at given concentrations."""
    given = isinstance(problem.state, State) and problem.state.spin is not None
    plain = problem.goal is not Goal.PROFILE and not problem.rs_error
    return given and plain and Term.EXCHANGE in problem.theory.total


def check(problem: Problem) -> None:
    """Refuse what the uniform grid cannot hold."""
    assert isinstance(problem.state, State)
    shares, (low, high) = list(problem.state.concentrations), RS_RANGE
    if not Fraction(low) <= problem.rs <= Fraction(high):
        raise InputError(f"rs must be at least {low} and at most {high} for the second solver.")
    if len(shares) > MAX_MODES or shares[-1] < LEAST_SHARE or shares != sorted(shares)[::-1]:
        raise InputError(
            "give one or two concentrations of at least 1e-5, none above that of the mode before."
        )


def solve(problem: Problem) -> Solution:
    """Extrapolated to the continuum. The only value is ``total``."""
    state = problem.state
    assert isinstance(state, State) and state.spin
    energy = energy_function(float(problem.rs), state.spin, problem.theory)
    found = energy(list(map(float, state.concentrations)))
    return Solution(state, {"total": Value.measured(found.value, found.error)})
