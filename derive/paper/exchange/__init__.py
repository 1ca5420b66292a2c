"""Ways to evaluate the energy of given modes (App. B)."""

TITLE = "Evaluating the exchange energy"
