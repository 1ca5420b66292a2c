"""The one-mode solution from the potential alone, with a proved bound on every tail."""

from sympy import (
    Derivative,
    Expr,
    Function,
    Indexed,
    IndexedBase,
    Le,
    Poly,
    Rational,
    S,
    Sum,
    Symbol,
    cbrt,
    oo,
    solve,
    sqrt,
    summation,
    symbols,
)

from derive.emit.formula import Formula, Target
from derive.paper.one_mode import one_mode_relations, one_mode_sums
from derive.paper.one_mode.one_mode_relations import along_solution, psi, v
from derive.paper.one_mode.one_mode_series import coefficients, d_du, recurrence, written_out
from derive.paper.one_mode.one_mode_sums import RHO2, at_plane
from derive.proof import Derivation, bare, claim, equation
from derive.symbols import X_0, a_, alpha, f0, k, lambda0, psi_0, rho_, u, v_, v_rho, w_

n, i = symbols("n i", integer=True, positive=True)
p = Symbol("p", integer=True)
V_, M_ = IndexedBase("V"), IndexedBase("M")
S_n, T_n = symbols("S_n T_n")
_LARGEST_F0, _HIGHEST_MOMENT, _FEWEST_TERMS = 16, 4, 5


def _potential_term(d: Derivation) -> Expr:
    term = bare(d.use(recurrence)["v"])
    return term.subs(v_[k], V_[n]).subs(k, n - 1).simplify()


@claim(
    "one-mode-potential-recurrence",
    "A recurrence for the potential alone",
    domain=r"$n \geq 2$, with $V_n = v_{n-1}$",
)
def potential_recurrence(d: Derivation) -> None:
    slope = Derivative(v, u)
    right = 4 * (lambda0 + v) * Derivative(v, u, 2) - slope**2
    invariant = d.use(one_mode_relations.first_integral)["invariant"]
    fourth = along_solution(along_solution(along_solution(slope)))
    d.prove(
        r"Differentiate Poisson's equation twice and remove $\psi_0'^2$ with the first integral. "
        "The mode drops out altogether:",
        fourth - right.subs(v.diff(u, 2), -(psi**2)) + 2 * invariant,
        show=(equation(Derivative(v, u, 4), right),),
    )
    term = _potential_term(d)
    rate = (d_du(term) / term).simplify()
    d.say("Write the series of the potential as", equation(v, Sum(term, (n, 1, oo))))

    # Order n of the equation: its linear part, and one pair of its quadratic part.
    linear = (rate**4 - 4 * alpha**2 * rate**2) * term
    first, second = term.subs(n, i), term.subs(n, n - i)
    one, other = rate.subs(n, i), rate.subs(n, n - i)
    pair = (2 * (one**2 + other**2) - one * other) * first * second
    weight = (pair / linear * V_[n] / (V_[i] * V_[n - i])).simplify()
    square, product = weight.subs(i, 0).factor(), Symbol("x")
    slopes = solve(square + product * i * (n - i) - weight, product)[0].factor()
    d.require(
        "Symmetrised over its two factors, the quadratic part needs only two convolutions, each "
        "of a sequence with itself:",
        not slopes.has(i, alpha, X_0) and not square.has(alpha, X_0),
    )
    sums = {
        S_n: d.result("S", S_n, Sum(V_[i] * V_[n - i], (i, 1, n - 1))),
        T_n: d.result("T", T_n, Sum(i * (n - i) * V_[i] * V_[n - i], (i, 1, n - 1))),
    }
    rule = d.result("V_n", V_[n], square * S_n + slopes * T_n, "In terms of these,")
    known = {V_[index]: value for index, value in enumerate(coefficients(12)[2], start=1)}
    d.result("V_1", V_[1], known[V_[1]], "starting from")
    d.prove(
        "In exact rationals this reproduces the first twelve $v_k$ of the coupled recurrences.",
        *(
            (written_out(rule.subs(sums).subs(n, index)) - V_[index]).xreplace(known)
            for index in range(2, 13)
        ),
    )


@claim(
    "one-mode-moments",
    "Every entry of Table I from five sums",
    domain=r"$0 < f_0 < 96$, with $\psi_0(0) > 0$",
)
def moments(d: Derivation) -> None:
    term, rules = _potential_term(d), d.use(recurrence)
    plain = V_[n] * (-1) ** n * f0**n
    d.result("M", M_[p], Sum(n**p * plain, (n, 1, oo)), "Define the moments")

    def in_moments(general: Expr) -> Expr:
        factor, power = (general / plain).simplify().as_coeff_exponent(n)
        return factor * M_[power]

    def reindexed(total: Expr) -> Expr:
        (density,) = solve(rules["v_k"] - V_[n], rho_[k])
        return bare(total).subs(rho_[k], density).subs(k, n - 1)

    density = -d_du(d_du(term))
    found = {
        "slope": in_moments(at_plane(d_du(density))),
        "density": in_moments(at_plane(density)),
        "norm": in_moments(reindexed(d.use(one_mode_sums.boundary)["norm"])),
        "v0": in_moments(at_plane(term)),
        "rho2": in_moments(reindexed(d.use(one_mode_sums.observables)["rho2"])),
    }
    d.require(
        "Each sum that is linear in the density or the potential is a multiple of one moment. The "
        r"slope of the density at the plane is $2\psi_0\psi_0'$, so wherever $\psi_0(0) \neq 0$ "
        "the condition on $f_0$ is",
        not any(each.has(n, X_0) for each in found.values()),
    )
    (root,) = found["slope"].atoms(Indexed)
    d.result("root", 0, root)
    cube = solve(found["norm"].subs(alpha**3, Symbol("x")) - S.Half, Symbol("x"))[0]
    d.result("alpha", alpha, cbrt(cube, evaluate=False), "The other quantities follow:")
    d.result("lambda0", lambda0, alpha**2)
    d.result("v0", v_rho(0), found["v0"])
    d.result("psi0", psi_0(0), sqrt(found["density"]))
    d.result("rho2", RHO2, found["rho2"])


def _nonnegative(expression: Expr, variable: Symbol, start: int) -> bool:
    """Whether a ratio of polynomials has no negative coefficient when expanded about ``start``."""
    parts = expression.subs(variable, variable + start).together().as_numer_denom()
    return all(x >= 0 for part in parts for x in Poly(part, variable).all_coeffs())


@claim(
    "one-mode-tail",
    "A bound on the tail of every sum",
    domain=rf"$0 \leq f_0 \leq {_LARGEST_F0}$, $p \leq {_HIGHEST_MOMENT}$, "
    rf"$N \geq {_FEWEST_TERMS}$",
)
def tail(d: Derivation) -> None:
    rules, radius = d.use(recurrence), Symbol("R", positive=True)
    d.use(moments)
    majorant = (2 * k + 1) / radius**k

    def bounded(rule: Expr, bounds: dict[Expr, Expr]) -> Expr:
        term = rule.function.replace(Indexed, lambda base, x: bounds[base].subs(k, x))
        return summation((term * radius**k).simplify(), *rule.limits).factor() / radius**k

    d.require(
        "Every rule of the recurrence multiplies and adds positive numbers, so all coefficients "
        "are positive, and bounds on earlier ones carry over to later ones. "
        "Suppose that up to some order",
        all(
            bool((rules[name] / source).subs(k, n).is_positive)
            for name, source in (("v_k", rho_[k]), ("a_k", w_[k - 1]))
        )
        and majorant.subs(k, 0) == 1,
        show=(Le(a_[k], majorant, evaluate=False),),
    )
    density = bounded(rules["rho_k"], {a_: majorant})
    potential = rules["v_k"].subs(rho_[k], density)
    simpler = potential.subs(k, 0) * (k + 1) / radius**k
    d.require(
        "which is true at $k = 0$. Then up to the same order",
        _nonnegative(((simpler - potential) * radius**k).simplify(), k, 0),
        show=(Le(rho_[k], density, evaluate=False), Le(v_[k], simpler, evaluate=False)),
    )
    coupling = bounded(rules["w_k"], {a_: majorant, v_: simpler})
    following = rules["a_k"].subs(w_[k - 1], coupling.subs(k, k - 1))
    (closing,) = solve((following / majorant).simplify() - 1, radius)
    d.require(
        "and the next coefficient obeys",
        closing.is_Integer,
        show=(Le(a_[k], following.simplify(), evaluate=False),),
    )
    d.result("radius", radius, closing, "The induction closes, for every $k$, with")

    first = Symbol("N", integer=True, positive=True)
    term = (n**_HIGHEST_MOMENT * simpler.subs(k, n - 1) * f0**n).subs(radius, closing)
    ratio = (term.subs(n, n + 1) / term).subs(f0, _LARGEST_F0).simplify()
    half = Rational(1, 2)
    d.require(
        "So the series converge for $f_0 < R$. On the stated domain each bounding term of $M_p$ "
        "is at most half the one before it, since their ratio is at most",
        _nonnegative(half - ratio, n, _FEWEST_TERMS),
        show=(Le(ratio, half, evaluate=False),),
    )
    bound = d.result(
        "tail",
        Function("B")(first),
        (term.subs(n, first) / (1 - half)).powsimp(),
        r"The terms with $n \geq N$ therefore sum, in absolute value, to no more than",
    )
    # The drop in units of the term falls as f₀ rises, so the end of the domain is the worst case.
    drop = ((bound - bound.subs(first, first + 1)) / term.subs(n, first)).simplify()
    d.require(
        "Indeed $B$ is positive, and drops from $N$ to $N + 1$ by at least the bounding term.",
        bool(bound.is_positive and drop.diff(f0).is_negative)
        and _nonnegative(drop.subs(f0, _LARGEST_F0) - 1, first, _FEWEST_TERMS),
    )


def formulas() -> list[Formula]:
    """What the certified Table I is computed from."""
    rule, found = potential_recurrence.expressions, moments.expressions
    rational, balls = (Target.RATIONAL,), (Target.ARB, Target.MPMATH)
    steps = {
        "first_coefficient": ((), rule["V_1"], "V_1, where V_n is v_(n-1) of Eq. (35)."),
        "square_factor": ((n,), rule["V_n"].diff(S_n), "The factor in V_n of sum V_i V_(n-i)."),
        "slope_factor": (
            (n,),
            rule["V_n"].diff(T_n),
            "The factor in V_n of sum i V_i (n-i) V_(n-i).",
        ),
    }
    emitted = [Formula(name, *step, potential_recurrence, rational) for name, step in steps.items()]
    named = {M_[power]: Symbol(f"moment_{power}".replace("-", "minus_")) for power in range(-1, 4)}
    for name in ("alpha", "lambda0", "v0", "psi0", "rho2"):
        body = found[name].xreplace(named)
        arguments = tuple(x for x in (alpha, *named.values()) if body.has(x))
        doc = f"{name} of Table I. Moment p is the sum of n^p V_n (-f0)^n; moment 3 vanishes."
        emitted.append(Formula(name, arguments, body, doc, moments, balls))
    bound = tail.expressions["tail"]
    (first,) = bound.free_symbols - {f0}
    doc = (
        f"Bounds the terms n >= N of moments up to {_HIGHEST_MOMENT}, "
        "if N >= fewest_terms() and 0 <= f0 <= largest_f0()."
    )
    return [
        *emitted,
        Formula("tail_bound", (first, f0), bound, doc, tail, balls),
        Formula("largest_f0", (), S(_LARGEST_F0), "Where tail_bound ends.", tail, rational),
        Formula("fewest_terms", (), S(_FEWEST_TERMS), "Where tail_bound begins.", tail, rational),
    ]
