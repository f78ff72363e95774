"""Floating-point evidence: lambdified fields, root finding and trajectories."""
