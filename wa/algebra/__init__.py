"""Exact coefficients, linear forms, words and sparse linear combinations."""
