"""The exact prover, and the budgets that stop it."""
