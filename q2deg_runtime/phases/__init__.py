"""Energies, profiles and transitions of the gas at a given density."""
