"""Trees as text that the parser reads back."""

from wa.notation import tree
from wa.notation.tree import ADD, MULTIPLY, NUMBER, POWER, SYMBOL, TUPLE, Node

_EXCERPT = 200


def text(node: Node) -> str:
    if node.head == ADD:
        first, *others = map(text, node.args)
        return first + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in others)
    if node.head == MULTIPLY or _is_reciprocal(node):
        return _product(node)
    if node.head == POWER:
        return f"{_tight(node.args[0])}**{_tight(node.args[1])}"
    if node.head in (NUMBER, SYMBOL):
        return str(node.value)
    inside = ", ".join(map(text, node.args))
    if node.head == TUPLE:
        return f"({inside},)" if len(node.args) == 1 else f"({inside})"
    return f"{node.head}({inside})" if node.args or node.head == "MZV" else node.head


def excerpt(node: Node) -> str:
    """The text, shortened for a message."""
    whole = text(node)
    return whole if len(whole) <= _EXCERPT else f"{whole[: _EXCERPT // 2]} ... {whole[-_EXCERPT // 2 :]}"


def as_fraction(node: Node) -> tuple[bool, list[Node], list[Node]]:
    """Whether a product is negative, and its factors above and below the line."""
    negative = False
    above: list[Node] = []
    below: list[Node] = []
    for factor in node.args if node.head == MULTIPLY else (node,):
        if factor.head == NUMBER:
            negative ^= factor.value < 0
            above += [tree.number(abs(factor.value.p))] * (abs(factor.value.p) != 1)
            below += [tree.number(factor.value.q)] * (factor.value.q != 1)
        elif _is_reciprocal(factor):
            below.append(tree.power(factor.args[0], -factor.args[1].value))
        else:
            above.append(factor)
    return negative, above or [tree.ONE], below


def _is_reciprocal(node: Node) -> bool:
    return node.head == POWER and node.args[1].head == NUMBER and node.args[1].value < 0


def _product(node: Node) -> str:
    negative, above, below = as_fraction(node)
    result = "-" * negative + "*".join(map(_factor, above))
    if len(below) > 1:
        return f"{result}/({'*'.join(map(_factor, below))})"
    return f"{result}/{_factor(below[0])}" if below else result


def _factor(node: Node) -> str:
    return text(node) if node.head == POWER and not _is_reciprocal(node) else _tight(node)


def _tight(node: Node) -> str:
    loose = node.head in (ADD, MULTIPLY, POWER) or (node.head == NUMBER and (node.value < 0 or node.value.q != 1))
    return f"({text(node)})" if loose else text(node)
