"""The energy per electron in scaled variables, and its variation (Sec. III)."""

TITLE = "The Hartree--Fock energy"
