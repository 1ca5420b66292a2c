"""Results, and their forms as text, figures and files."""
