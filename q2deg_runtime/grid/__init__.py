"""The default solver: graded spectral elements on the half-line, and Newton's method."""
