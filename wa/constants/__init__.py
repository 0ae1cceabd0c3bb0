"""Constants: polynomials in π, logarithms and values of nested sums at infinity."""
