"""How a calculation runs: its library settings, its workers, and what it tells meanwhile."""
