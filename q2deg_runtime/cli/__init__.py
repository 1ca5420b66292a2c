"""The q2deg command: one module per subcommand, each a thin shell over a public function."""
