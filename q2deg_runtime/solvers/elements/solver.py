"""What the element solver offers. NumPy and SciPy load only once it has to work."""

from fractions import Fraction

from q2deg_runtime.errors import InputError
from q2deg_runtime.model.state import Search, State
from q2deg_runtime.model.theory import Term
from q2deg_runtime.numerics.inputs import quoted, spell
from q2deg_runtime.numerics.values import DOUBLE_DIGITS, Value, exactly, widened
from q2deg_runtime.solvers.elements import LEAST_SHARE, RS_RANGE
from q2deg_runtime.solvers.interface import Goal, Problem, Solution, Transition, exact_values


def offers(problem: Problem) -> bool:
    """Every problem, except correlation between spins that have orbitals of their own."""
    return problem.state.spin is not None or Term.CORRELATION not in problem.theory.total


def check(problem: Problem) -> None:
    """Refuse what lies outside the domain of the meshes, or past double precision."""
    if problem.digits and problem.digits > DOUBLE_DIGITS:
        raise InputError(
            "this calculation runs in double precision and supports about 10 digits, not "
            f"{problem.digits}; ask for fewer, or leave the digits out to get all that each value "
            "supports."
        )
    (low, high), rs, doubt = RS_RANGE, problem.rs, problem.rs_error
    if not low <= rs <= high:
        shown = Value.measured(rs, doubt).text if doubt else quoted(spell(rs))
        raise InputError(
            f"r_s must be from {spell(low)} to {spell(high)} here, not {shown}. A wider "
            "range is open to `energy` and `profile` with method hartree, if modes is 1 or "
            "c is given."
        )
    orbitals = problem.state.orbitals if isinstance(problem.state, State) else ()
    shares = {(orbital.spin, orbital.mode): orbital.concentration for orbital in orbitals}
    for (spin, mode), share in shares.items():
        if 0 < share < LEAST_SHARE:
            raise InputError(f"c{mode} is too small for the grid; give 0 or at least 1e-9.")
        if mode >= 2 and share > shares[spin, mode - 2]:
            raise InputError(
                f"c{mode} exceeds c{mode - 2}, so that the minimum would swap these modes of "
                "equal parity; give the larger concentration to the lower mode."
            )


def solve(problem: Problem) -> Solution:
    """In double precision, on meshes of rising degree."""
    from q2deg_runtime.process.settings import own_settings
    from q2deg_runtime.solvers.elements.functional import Model
    from q2deg_runtime.solvers.elements.refinement import at_concentrations, contenders, lowest
    from q2deg_runtime.solvers.elements.shapes import Shapes

    model, state = Model(float(problem.rs), problem.theory), problem.state
    other_rs = float(problem.rs + problem.rs_error) if problem.rs_error else None
    with own_settings():
        if isinstance(state, Search):
            refined = lowest(contenders(model, state), float(problem.rs_error))
            state = refined.point.state
            if exact := len(state.orbitals) == 1:
                state = state.refilled([Fraction(1)])
        else:
            refined, exact = at_concentrations(model, state), True
        values = refined.values()
        if other_rs:
            changes = refined.changes(other_rs)
            values = {name: widened(value, changes[name]) for name, value in values.items()}
        shapes = Shapes(refined, other_rs) if problem.goal is Goal.PROFILE else None
    if exact:
        values |= {name: exactly(number) for name, number in exact_values(state).items()}
    return Solution(state, values, shapes)


def locate(transition: Transition) -> tuple[Value, Value]:
    """The r_s where two branches cross, and the last concentration of the second one there."""
    from q2deg_runtime.process.settings import own_settings
    from q2deg_runtime.solvers.elements import crossings

    with own_settings():
        return crossings.locate(transition)
