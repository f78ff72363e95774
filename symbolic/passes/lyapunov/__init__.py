"""Proofs and refutations of convergence to an equilibrium."""
