"""The public calculations: each reads its arguments, asks a solver and returns a result."""
