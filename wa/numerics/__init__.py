"""Ball arithmetic: every result encloses the true value, at FLINT's current precision."""
