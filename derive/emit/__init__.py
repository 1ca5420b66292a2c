"""From derived expressions to source files."""
