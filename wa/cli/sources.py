"""Where a command's text comes from."""

import codecs
import re
import sys
from pathlib import Path

import typer

from wa import limits

_ASSIGNMENTS = re.compile(r",(?=\s*\w+\s*=)")
_MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]


def text_of(expression: str | None, file: str | None) -> str:
    if (expression is None) == (file is None):
        raise typer.BadParameter("give either an expression or -f FILE (-f - reads standard input)")
    if file is None:
        return str(expression)
    # Four bytes a character, and one more to notice an input that is too long.
    most = 4 * limits.SIZE.value + 1
    try:
        if file == "-":
            return decoded(sys.stdin.buffer.read(most))
        with Path(file).open("rb") as stream:
            return decoded(stream.read(most))
    except OSError as error:
        raise typer.BadParameter(f"cannot read {file}: {error.strerror}") from None


def decoded(data: bytes) -> str:
    """Bytes that are not valid become U+FFFD, which the parser refuses with its place, except in a comment."""
    return data.decode(next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig"), errors="replace")


def point_of(assignments: list[str] | None) -> dict[str, str]:
    """Values given as `--at x=1/3 --at y=2` or `--at x=1/3,y=2`."""
    point: dict[str, str] = {}
    for group in assignments or []:
        for assignment in _ASSIGNMENTS.split(group):
            name, sign, value = (part.strip() for part in assignment.partition("="))
            if not (sign and name and value):
                raise typer.BadParameter(f"--at takes NAME=VALUE, not {assignment!r}")
            if point.setdefault(name, value) != value:
                raise typer.BadParameter(f"--at gives {name} two values")
    return point
