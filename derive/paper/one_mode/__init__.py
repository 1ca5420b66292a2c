"""The Hartree solution of a single mode (Sec. IV)."""

TITLE = "One mode"
