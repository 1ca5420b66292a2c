"""The numbers of Table I, from the derived sums."""

from sympy import Expr, S, nsolve

from derive.paper.one_mode import one_mode_moments, one_mode_relations, one_mode_sums
from derive.paper.one_mode.one_mode_series import coefficients, written_out
from derive.paper.one_mode.one_mode_sums import ENERGY
from derive.proof import Derivation, PrintedNumber, Verdict, bare, claim
from derive.symbols import a_, alpha, f0, k, lambda0, rho_, v_

PRINTED_NUMBERS = [
    PrintedNumber("f0", "15.5610024546998"),
    PrintedNumber("alpha", "0.465180466326271"),
    PrintedNumber("lambda0", "0.216392866251527"),
    PrintedNumber("v0", "-0.674164469749883", units_off=-3),
    PrintedNumber("psi0", "0.522553284700250", units_off=1),
    PrintedNumber("mean_v", "-0.307947186951202", units_off=-5),
    PrintedNumber("kinetic", "0.0915543206996701", units_off=-6),
    PrintedNumber("hartree_energy", "0.549325924198031", units_off=7),
    PrintedNumber("rho2", "1.617362956587058"),
]
_TERMS, _WORKING_DIGITS, _DIGITS = 36, 40, 22


@claim(
    "table-one",
    "The numbers of Table I",
    domain=r"Table I, and $\rho^{(2)}$ as quoted in App.~B",
    printed=PRINTED_NUMBERS,
    verdict=Verdict.DIFFERS,
)
def table(d: Derivation) -> None:
    conditions, sums = d.use(one_mode_sums.boundary), d.use(one_mode_sums.observables)
    virial = d.use(one_mode_relations.virial)
    d.use(one_mode_moments.tail)
    known = {
        base[index]: value.evalf(_WORKING_DIGITS)
        for base, values in zip((a_, rho_, v_), coefficients(_TERMS), strict=False)
        for index, value in enumerate(values)
    }
    for base in (one_mode_sums.tau_, one_mode_sums.tauprime_):
        rule = sums[f"{base}_k"]
        known |= {base[i]: written_out(rule.subs(k, i)).xreplace(known) for i in range(_TERMS)}

    def summed(total: Expr) -> Expr:
        term = bare(total)
        return sum(term.xreplace({k: S(i)}).xreplace(known) for i in range(_TERMS))

    root = nsolve(summed(conditions["slope"]), f0, 0, prec=_WORKING_DIGITS)
    rate = (1 / (2 * summed(conditions["norm"]).subs({f0: root, alpha: 1}))) ** (S.One / 3)
    numbers = {f0: root, alpha: rate, lambda0: rate**2}
    for name in ("v0", "psi0", "mean_v", "kinetic", "rho2"):
        numbers[one_mode_sums.observables.results[name].lhs] = summed(sums[name]).subs(numbers)
    numbers[ENERGY] = virial["hartree_energy"].subs(numbers)

    d.say(f"The first {_TERMS} terms of the paper's own sums give")
    names = ("f0", "alpha", "lambda0", "v0", "psi0", "mean_v", "kinetic", "rho2", "hartree_energy")
    for name, (symbol, number) in zip(names, numbers.items(), strict=True):
        d.result(name, symbol, number.evalf(_DIGITS))
    for name, text in (
        ("energy_in_psi", r"The energy equals its expression in $\psi_0(0)$ alone."),
        ("kinetic", "The kinetic term obeys the virial relation."),
        ("mean_v", "So does the mean potential."),
    ):
        relation = one_mode_relations.virial.results[name]
        d.confirm(text, relation.rhs.subs(numbers), numbers[relation.lhs], _DIGITS, essential=True)
