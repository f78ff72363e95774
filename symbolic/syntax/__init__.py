"""Formulas as text: the vocabulary of claims, the parser and the plain printer."""
