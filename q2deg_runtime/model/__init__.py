"""What is solved for: states, and levels of theory."""
