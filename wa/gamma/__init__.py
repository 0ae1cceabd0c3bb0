"""Sums that hold Gamma functions: their expansion in eps, and the methods for those whose Gamma functions cancel."""
