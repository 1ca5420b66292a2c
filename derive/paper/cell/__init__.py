"""The potential energy of a periodic cell, and of a determinant in it (Sec. II and III)."""

TITLE = "The periodic cell"
