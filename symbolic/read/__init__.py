"""Model files: TOML, SBML and Python."""
