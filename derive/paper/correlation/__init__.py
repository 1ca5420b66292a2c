"""Correlation in the local density approximation (Sec. VI)."""

TITLE = "Correlation"
