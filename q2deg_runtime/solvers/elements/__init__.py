"""The default solver: graded spectral elements on the half-line, and Newton's method."""

from fractions import Fraction

LEAST_SHARE = Fraction(1, 10**9)
"""The smallest concentration that the solver takes, other than zero."""

RS_RANGE = (Fraction(1, 20), Fraction(1000))
