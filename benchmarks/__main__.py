"""Runs each row in a new process, so that its caches are cold and its peak memory is its own."""

import json
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median
from typing import Annotated

import typer

from benchmarks.measuring import measure
from benchmarks.rows import ROWS

# A row that takes longer than this is run once.
_REPEATED_BELOW = 15


def main(
    only: Annotated[str, typer.Argument(help="Run the rows whose name holds this.")] = "",
    as_json: Annotated[bool, typer.Option("--json", help="One object a line.")] = False,
) -> None:
    """Print the median CPU time and the peak memory of each row. Exits with 1 if a result is wrong."""
    all_right = True
    for name, row in ((name, row) for name, row in ROWS.items() if only in name):
        runs: list[tuple[float, float, bool]] = []
        while not runs or (len(runs) < 3 and runs[0][0] < _REPEATED_BELOW):
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                runs.append(pool.submit(measure, name).result())
        seconds, gigabytes, right = (
            median(run[0] for run in runs),
            max(run[1] for run in runs),
            all(run[2] for run in runs),
        )
        met = seconds < row.seconds and gigabytes < row.gigabytes
        all_right &= right
        if as_json:
            print(json.dumps({"row": name, "seconds": seconds, "gigabytes": gigabytes, "right": right, "met": met}))
        else:
            verdict = "WRONG" if not right else "met" if met else "missed"
            print(f"{name:<40}{seconds:9.3f} s{gigabytes:7.2f} GB   target {row.seconds:g} s: {verdict}", flush=True)
    raise typer.Exit(int(not all_right))


if __name__ == "__main__":
    typer.run(main)
