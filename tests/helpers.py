import subprocess
import sys

import mpmath

import wa


def close(got, want, digits):
    with mpmath.workdps(digits + 20):
        return abs(got - want) <= mpmath.mpf(10) ** -digits * max(abs(want), 1)


def is_zero(text, **options):
    """Whether the text reduces to exactly 0, at every value of an external index where it is defined."""
    record = wa.reduce(text, **options)._record()
    values = [record["coefficients"], *record["special"].values()]
    return all(set(value.values()) == {"0"} for value in values)


def run(*arguments, stdin=b"", module="wa", **options):
    done = subprocess.run([sys.executable, "-m", module, *arguments], input=stdin, capture_output=True, **options)
    return done.returncode, done.stdout.decode(), done.stderr.decode()
