"""The LaTeX report: derivations, tables, figures, and the paper's numbers beside ours."""
