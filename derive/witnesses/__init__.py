"""The quantities of the paper, computed from their definitions with no computer algebra.

A witness gives each name in a claim's equations its value at a point of the claim's domain. Nothing
in this folder may import SymPy or a derivation, so a witness cannot inherit a derivation's mistake.
"""
