"""SymPy expressions and long decimals as LaTeX that never runs off the page."""

import re
from collections.abc import Iterable, Iterator

import sympy
from sympy import Basic, Expr, Integral, Sum
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE

from q2deg_runtime.output.latex import latex_number

_LONG_GROUP = 150  # characters of LaTeX, past which a bracket may be broken across lines
_SHARED_LINE = 110  # characters of LaTeX that equations may have in all and still share a line
_BARE_WORD = re.compile(r"(?<![\\a-zA-Z])[a-zA-Z]{3,}")
_WORDS = {"infty": r"\infty", "asigma": r"a\sigma", "Fasigma": r"Fa\sigma"}
_TOKEN = re.compile(r"\\(?:left|right)(?:\\[a-zA-Z]+|\\?.)|\\[a-zA-Z]+|\\.| [-+=<>] |.", re.DOTALL)


class _Printer(LatexPrinter):  # type: ignore[misc]
    """The paper's habits: ln, inverse functions by their power, and few leading minus signs."""

    def _as_ordered_terms(self, expr: Expr, order: str | None = None) -> list[Expr]:
        terms = list(super()._as_ordered_terms(expr, order))
        positive = (x for x in terms if not (x.could_extract_minus_sign() or x.is_Order))
        first = next(positive, terms[0])
        return sorted(terms, key=lambda term: term != first) if len(terms) <= 3 else terms

    def _print_Mul(self, product: Expr) -> str:
        """Sums and integrals stand behind their factor, not on top of a fraction."""
        operators = [x for x in product.args if isinstance(x, Sum | Integral)]
        if not operators:
            return str(super()._print_Mul(product))
        factor = sympy.Mul(*(x for x in product.args if x not in operators))
        sign = "- " if factor.could_extract_minus_sign() else ""
        factor = -factor if sign else factor
        parts = [] if factor == 1 else [self.parenthesize(factor, PRECEDENCE["Mul"], strict=True)]
        parts += [self._add_parens(self._print(x)) for x in operators[:-1]]
        return sign + " ".join([*parts, self._print(operators[-1])])

    def _print_Sum(self, total: Expr) -> str:
        signs = [
            rf"\sum_{{{self._print(index)}={self._print(low)}}}^{{{self._print(high)}}} "
            for index, low, high in reversed(total.limits)
        ]
        term = self._print(total.function)
        bracketed = total.function.is_Add or total.function.could_extract_minus_sign()
        return "".join(signs) + str(self._add_parens(term) if bracketed else term)

    def _print_Pow(self, power: Expr) -> str:
        base, exponent = power.args
        if exponent.is_Rational and exponent.q > 1 and exponent != sympy.S.Half:
            inner = self.parenthesize(base, PRECEDENCE["Pow"])
            inner = self._add_parens(inner) if base.is_Symbol and "^" in inner else inner
            return f"{inner}^{{{exponent}}}"
        return str(super()._print_Pow(power))

    def _print_Derivative(self, derivative: Expr) -> str:
        """Primes for a function of one variable; otherwise brackets around a product."""
        function, ((variable, order), *others) = derivative.expr, derivative.variable_count
        simple = isinstance(function, AppliedUndef) and function.args == (variable,)
        if simple and order.is_Integer and not others:
            name = self._hprint_Function(type(function).__name__)
            primed = (f"{{{name}}}" if "^" in name else name) + "'" * int(order)
            return f"{primed}({self._print(variable)})"
        text = str(super()._print_Derivative(derivative))
        inner = self._print(function)
        if function.is_Mul and text.endswith(inner):
            return text.removesuffix(inner) + str(self._add_parens(inner))
        return text

    def _print_Indexed(self, entry: Expr) -> str:
        return f"{self._print(entry.base)}_{{{','.join(map(self._print, entry.indices))}}}"

    def _deal_with_super_sub(self, name: str, style: str = "plain") -> str:
        text = super()._deal_with_super_sub(name, style)
        return _BARE_WORD.sub(lambda word: _WORDS.get(word[0], rf"\mathrm{{{word[0]}}}"), text)

    def _print_atanh(self, call: Expr, exp: str | None = None) -> str:
        text = rf"\tanh^{{-1}}\left({self._print(call.args[0])}\right)"
        return rf"\left({text}\right)^{{{exp}}}" if exp else text

    def _print_Equality(self, equation: Basic) -> str:
        sides = equation.args[::-1] if equation.lhs == 0 else equation.args
        return " = ".join(map(self._print, sides))


def inline(expression: Basic) -> str:
    """Math-mode LaTeX."""
    text = _Printer({"ln_notation": True, "full_prec": True}).doprint(sympy.sympify(expression))
    return str(text).replace(r"\int\limits", r"\int")


def display(expression: Basic) -> str:
    """The body of a ``formula`` environment: terms, between which TeX may break the line."""
    pieces = "".join(_with_breaks(_TOKEN.findall(inline(expression)))).split("\0")
    return "%\n".join(rf"\term{{{piece.strip()}}}" for piece in pieces)


def displays(expressions: Iterable[Basic]) -> tuple[str, ...]:
    """``display`` of each, with short neighbours side by side."""
    lines: list[list[Basic]] = []
    for expression in expressions:
        if lines and sum(len(inline(x)) for x in (*lines[-1], expression)) < _SHARED_LINE:
            lines[-1].append(expression)
        else:
            lines.append([expression])
    return tuple(",\\qquad".join(map(display, line)) for line in lines)


def _with_breaks(tokens: list[str]) -> Iterator[str]:
    """Put a NUL before each outermost sign, opening up long brackets to reach those inside."""
    start = 0
    while start < len(tokens):
        end = _end_of_group(tokens, start)
        group = tokens[start : end + 1]
        if group[0].startswith(r"\left") and sum(map(len, group)) > _LONG_GROUP:
            yield group[0].replace(r"\left", r"\biggl")
            yield from _with_breaks(group[1:-1])
            yield group[-1].replace(r"\right", r"\biggr")
        elif len(group[0]) == 3 and group[0].startswith(" "):
            yield "\0{}" + group[0]
        else:
            yield "".join(group)
        start = end + 1


def _end_of_group(tokens: list[str], start: int) -> int:
    depth = 0
    for end in range(start, len(tokens)):
        token = tokens[end]
        depth += token in ("{", r"\begin") or bool(re.match(r"\\left(?![a-zA-Z])", token))
        depth -= token in ("}", r"\end") or bool(re.match(r"\\right(?![a-zA-Z])", token))
        if depth == 0:
            return end
    raise ValueError("unbalanced LaTeX")


def digit_run(text: str, right: str | None = None) -> str:
    """A decimal in groups of five digits, between which TeX may break the line.

    Its digits are marked from the first that differs from ``right``, if that is given.
    """
    pairs = enumerate(zip(text, right or text, strict=True))
    split = next((place for place, (theirs, ours) in pairs if theirs != ours), len(text))
    cells = [x if place < split else rf"\off{{{x}}}" for place, x in enumerate(text)]
    if "e" in text:  # a value of one digit, such as 2e1
        return latex_number(text)
    point = text.find(".") + 1 or len(text)
    groups = ("".join(cells[start : start + 5]) for start in range(point, len(text), 5))
    return f"${''.join(cells[:point])}$" + "\\dg\n".join(groups)
