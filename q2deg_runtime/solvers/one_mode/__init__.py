"""The one-mode Hartree solution of Table I, with certified digits."""
