"""The algorithms. ``interface`` is what a solver of energies offers, and ``choice`` picks one."""
