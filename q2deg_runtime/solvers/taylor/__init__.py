"""The Hartree approximation for any number of modes, at arbitrary precision."""
