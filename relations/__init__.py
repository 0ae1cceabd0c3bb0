"""Mines relations among values at roots of unity, and writes the tables that `wa` reads.

Its interface is the command `wa-relations`; the modules are internal.
"""
