"""Limits that turn a hopeless input into a quick refusal. An environment variable raises each."""

import os
from typing import Any, NamedTuple

from wa.errors import LimitError


class Limit(NamedTuple):
    variable: str
    default: int

    @property
    def value(self) -> int:
        text = os.environ.get(self.variable)
        if text is None:
            return self.default
        if not (text.isascii() and text.isdigit() and len(text) < 20):
            raise LimitError(f"the environment variable {self.variable} must be a whole number, not {text!r}")
        return int(text)

    def check(self, amount: Any, what: str) -> None:
        """Refuse if `amount` is past the limit; `what` says what was measured."""
        # Reading the environment is slow beside the kernels that call this, and a limit can only be raised.
        if amount > self.default and amount > self.value:
            raise LimitError(
                f"{what} is past the limit of {max(self.value, self.default)}; "
                f"set the environment variable {self.variable} to raise it"
            )


NESTING = Limit("WA_MAX_NESTING", 200)
SIZE = Limit("WA_MAX_SIZE", 50_000_000)
DIGITS = Limit("WA_MAX_DIGITS", 1_000_000)
DEGREE = Limit("WA_MAX_DEGREE", 500)
OFFSET = Limit("WA_MAX_OFFSET", 20_000)
LEVEL = Limit("WA_MAX_LEVEL", 360)
UNKNOWNS = Limit("WA_MAX_UNKNOWNS", 20_000)
TERMS = Limit("WA_MAX_TERMS", 5_000_000)
