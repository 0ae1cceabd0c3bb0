"""Times of the reference problems: `python -m benchmarks`."""
