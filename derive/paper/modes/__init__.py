"""The Hartree solution of two and more modes (Sec. V and App. D)."""

TITLE = "Two and more modes"
