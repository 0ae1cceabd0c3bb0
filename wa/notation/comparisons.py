"""The conditions of a result, which are text such as `Abs(x) < 1`."""

import operator
import re
from collections.abc import Mapping

from wa.notation import numerical, parser, tree
from wa.notation.tree import Node

_SIGNS = {"<=": operator.le, ">=": operator.ge, "!=": operator.ne, "<": operator.lt, ">": operator.gt}
_SIGN = re.compile("(<=|>=|!=|<|>)")


def gap(condition: str) -> Node:
    """The left side minus the right side."""
    left, _, right = _SIGN.split(condition)
    return parser.parse(f"({left}) - ({right})")


def holds(condition: str, point: Mapping[str, Node]) -> bool:
    """An inequality between numbers that are not real does not hold."""
    sign = _SIGN.split(condition)[1]
    value = numerical.value(tree.substitute(gap(condition), point), 1)
    if sign == "!=":
        return not value.contains(0)
    return value.imag.contains(0) and _SIGNS[sign](0 if value.contains(0) else 1 if value.real > 0 else -1, 0)
