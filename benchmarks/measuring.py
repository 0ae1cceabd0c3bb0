"""One run of a row, in the current process."""

import resource
import sys
import time

import wa
from benchmarks.rows import ROWS


def measure(name: str) -> tuple[float, float, bool]:
    """CPU seconds after import, peak gigabytes, and whether the result is right."""
    wa.reduce("0")
    start = time.process_time()
    check = ROWS[name].work()
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e9 if sys.platform == "darwin" else 1e6), check()
