"""Mellin transforms M[f](n) = ∫₀¹ x^(n-1) f dx of harmonic polylogarithms, their inverses, and convolutions."""
