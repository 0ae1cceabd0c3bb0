"""The kinds of refusal. `kind` is the name that the command prints."""

from typing import ClassVar


class WaError(Exception):
    """An input that wa does not answer; the message names the cause."""

    kind: ClassVar[str]


class ParseError(WaError):
    """The text cannot be read."""

    kind = "syntax"


class SingularError(WaError):
    """The input meets a pole."""

    kind = "singular"


class DivergentError(WaError):
    """A sum or integral has no limit."""

    kind = "divergent"


class UnsupportedError(WaError):
    """The input is well defined, but outside the classes that wa handles."""

    kind = "unsupported"


class LimitError(WaError):
    """The input is past a documented limit of size or nesting."""

    kind = "limit"
