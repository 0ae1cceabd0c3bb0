"""Nested sums of one index: their normal form, indefinite summation, and behaviour at infinity."""
