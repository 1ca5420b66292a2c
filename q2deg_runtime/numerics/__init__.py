"""Numbers and precision: reading them, computing with them, and the digits they support."""
