"""Exact polynomials and real numbers, on FLINT."""
