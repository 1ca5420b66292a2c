"""The exchange kernel (App. A)."""

TITLE = "The exchange kernel"
