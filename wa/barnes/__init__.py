"""Mellin–Barnes integrals to sums of residues."""
