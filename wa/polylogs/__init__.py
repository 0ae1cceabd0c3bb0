"""Iterated integrals whose letters are rational functions: products, derivatives, primitives, limits, and rewriting.

A constant of `wa.constants` holds them as G(letters; 1), with any symbols in the letters. `fibration` rewrites those
as G(letters; t) for a chosen variable t, where `primitives` can integrate them.
"""
