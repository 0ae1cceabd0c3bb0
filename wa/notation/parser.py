"""Text in SymPy notation to trees. The text is only ever matched against this grammar."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from flint import fmpq, fmpz
from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken

from wa import limits
from wa.errors import LimitError, ParseError, WaError
from wa.notation import tree, vocabulary
from wa.notation.tree import Node
from wa.notation.vocabulary import expression

_GRAMMAR = r"""
?start: sum
?sum: product (SIGN product)*
?product: signed ((TIMES | OVER) signed)*
?signed: SIGN* adjacent
?adjacent: power+
?power: postfix (POWER exponent)?
?exponent: SIGN* power -> signed_exponent
?postfix: atom BANG?
?atom: NUMBER -> number
     | NAME -> name
     | NAME "(" items ")" -> call
     | "(" items ")" -> brackets
     | "[" items "]" -> listed
items: (sum (COMMA sum)* COMMA?)?

SIGN: "+" | "-"
POWER.2: "**" | "^"
TIMES: "*"
OVER: "/"
BANG: "!"
COMMA: ","
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/
%ignore /\s+|#[^\n]*/
"""

# One character for one, so that columns stay right.
_LOOKALIKES = str.maketrans("−–—‐‑×·⋅∗÷∕ϵ\ufeff", "-----****//ε ")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴-⁹₀-₉¼-¾]")
_STRUCTURE = re.compile(r"#[^\n]*|[()\[\];\n]")
_COMMENT = re.compile(r"#[^\n]*")
_DEFINITION = re.compile(r"(?:\s|#[^\n]*)*+([^\W\d_]\w*)\s*=(?!=)")
_RUN_ON_EXPONENT = re.compile(r"(?:\*\*|\^)\s*[+-]?[0-9]++(?![eE][+-]?[0-9])(?=[^\W\d])")


class Statement(NamedTuple):
    name: str | None
    content: Node | WaError
    """One statement that cannot be read does not spoil the others."""


class _MisreadError(Exception):
    def __init__(self, position: int, message: str) -> None:
        self.position, self.message = position, message


class _Adjacent(Node):
    """A product typed without *, which would be ambiguous after a slash."""

    __slots__ = ()


class _Builder(Transformer[Token, Any]):
    def number(self, children: list[Token]) -> Node:
        mantissa, _, exponent = children[0].lower().partition("e")
        whole, _, decimals = mantissa.partition(".")
        scale = fmpz(exponent.lstrip("+") or 0) - len(decimals)
        limits.DIGITS.check(max(len(mantissa), int(abs(scale))), "the length of a number")
        return tree.number(fmpz(whole + decimals) * fmpq(10) ** int(scale))

    def name(self, children: list[Token]) -> Node:
        return vocabulary.named(str(children[0]))

    def items(self, children: list[Any]) -> list[Any]:
        return children

    def listed(self, children: list[Any]) -> Node:
        return tree.tuple_of(children[0][::2])

    def brackets(self, children: list[Any]) -> Node:
        if len(children[0]) != 1:
            return self.listed(children)
        inside = children[0][0]
        return Node(inside.head, inside.args) if isinstance(inside, _Adjacent) else inside

    def call(self, children: list[Any]) -> Node:
        name, items = children
        try:
            return vocabulary.function_call(str(name), items[::2])
        except ParseError as error:
            raise _MisreadError(name.start_pos, str(error)) from None

    def postfix(self, children: list[Any]) -> Node:
        return tree.call("factorial", _operand(children[0], children[1]))

    def power(self, children: list[Any]) -> Node:
        base, operator, exponent = children
        result = tree.power(_operand(base, operator), _operand(exponent, operator))
        return tree.checked_size(result)

    def adjacent(self, children: list[Node]) -> Node:
        if any(child.head == tree.TUPLE for child in children):
            raise ParseError("a list follows an expression; write functions with round brackets, as in gamma(k)")
        if any(child.head == tree.NUMBER for child in children[1:]):
            raise ParseError("a number follows an expression directly; put an operator such as * between them")
        return _Adjacent(tree.MULTIPLY, tuple(children))

    def signed(self, children: list[Any]) -> Node:
        *signs, operand = children
        if not signs:
            return operand
        _operand(operand, signs[0])
        if signs.count("-") % 2 == 0:
            return operand
        negated = tree.negative(operand)
        return _Adjacent(negated.head, negated.args) if isinstance(operand, _Adjacent) else negated

    signed_exponent = signed

    def product(self, children: list[Any]) -> Node:
        factors = [_operand(children[0], children[1])]
        for operator, factor in zip(children[1::2], children[2::2]):
            if operator == "/" and isinstance(factor, _Adjacent):
                raise _MisreadError(operator.start_pos, "a/b c is ambiguous; write a/(b*c) or (a/b)*c")
            _operand(factor, operator)
            factors.append(tree.reciprocal(factor) if operator == "/" else factor)
        return tree.multiply(*factors)

    def sum(self, children: list[Any]) -> Node:
        terms = [_operand(children[0], children[1])]
        for sign, term in zip(children[1::2], children[2::2]):
            _operand(term, sign)
            terms.append(tree.negative(term) if sign == "-" else term)
        return tree.add(terms)


def _operand(node: Node, operator: Token) -> Node:
    try:
        return expression(node)
    except ParseError as error:
        raise _MisreadError(operator.start_pos or 0, str(error)) from None


@cache
def _parser() -> Lark:
    return Lark(f"{_GRAMMAR}NAME: /{vocabulary.NAME}/", parser="lalr", lexer="basic", transformer=_Builder())


def parse(text: str) -> Node:
    """The last expression of a text; those before it must be definitions."""
    *earlier, last = statements(text)
    for statement in (*earlier, last):
        if isinstance(statement.content, WaError):
            raise statement.content
    if any(statement.name is None for statement in earlier):
        raise ParseError("the text holds several expressions where one is due; to continue a line, end it with + or *")
    assert isinstance(last.content, Node)
    return last.content


def statements(text: str) -> list[Statement]:
    """Every expression of a text, with earlier names put in. There is at least one."""
    limits.SIZE.check(len(text), "the length of the input")
    text = text.translate(_LOOKALIKES).replace("\r\n", "\n").replace("\r", "\n")
    found: list[Statement] = []
    defined: dict[str, Node] = {}
    broken: set[str] = set()
    for start, end, depth in _extents(text):
        definition = _DEFINITION.match(text, start, end)
        name = definition and definition[1]
        try:
            limits.NESTING.check(depth, "the nesting of brackets")
            if name and vocabulary.named(name).head != tree.SYMBOL:
                raise _located(text, start, f"{name} is a constant; choose another name")
            node = _parse_part(text, definition.end() if definition else start, end)
            if node.free & broken:
                raise _located(text, start, f"this uses {min(node.free & broken)}, which could not be read")
            found.append(Statement(name, tree.substitute(node, defined)))
        except (ParseError, LimitError) as error:
            found.append(Statement(name, error))
        if name and isinstance(content := found[-1].content, Node):
            defined[name] = content
            broken.discard(name)
        elif name:
            broken.add(name)
    return found or [Statement(None, _located(text, len(text), "the input is empty; try Sum(1/k**2, (k, 1, oo))"))]


def _extents(text: str) -> Iterator[tuple[int, int, int]]:
    """The start, end and depth of brackets of each statement."""
    start = previous = depth = deepest = 0
    last = ""
    for match in _STRUCTURE.finditer(text + ";" if "#" not in text.rpartition("\n")[2] else text + "\n;"):
        mark = match[0]
        last = text[previous : match.start()].rstrip()[-1:] or last
        previous = match.end()
        if mark in "([":
            depth, last = depth + 1, mark
            deepest = max(depth, deepest)
        elif mark in ")]":
            depth, last = depth - 1, mark
        elif mark == ";" or (mark == "\n" and depth <= 0 and last not in tuple("+-*/^=,")):
            if last:
                yield start, min(match.start(), len(text)), deepest
            start, depth, deepest, last = previous, 0, 0, ""


def _parse_part(text: str, start: int, end: int) -> Node:
    part = _COMMENT.sub(lambda comment: " " * len(comment[0]), text[start:end])
    try:
        if match := _SUPERSCRIPTS.search(part):
            raise _MisreadError(match.start(), f"'{match[0]}' cannot be read; use plain digits, and ** for a power")
        if match := _RUN_ON_EXPONENT.search(part):
            raise _MisreadError(match.start(), "x**2k is ambiguous; write x**(2*k) or x**2*k")
        return tree.checked_size(expression(_parser().parse(part)))  # type: ignore[arg-type]
    except _MisreadError as error:
        position, message = error.position, error.message
    except ParseError as error:
        position, message = len(part) - len(part.lstrip()), str(error)
    except UnexpectedCharacters as error:
        position, message = error.pos_in_stream or 0, _about_character(error.char)
    except UnexpectedToken as error:
        position, message = _about_token(part, error.token)
    raise _located(text, start + position, message)


def _about_character(character: str) -> str:
    if character in "{}":
        return "braces are not read; write a sum as Sum(f, (k, 1, oo)), innermost limit first"
    if character == "=":
        return "'=' may only follow a name at the start; to test an identity, subtract its two sides"
    shown = f"'{character}'" if character.isprintable() else unicodedata.name(character, f"U+{ord(character):04X}")
    return f"unexpected character {shown}; remove it"


def _about_token(part: str, token: Token) -> tuple[int, str]:
    ended = token.type == "$END"
    position = len(part.rstrip()) if ended else token.start_pos or 0
    closers = []
    for character in part[:position]:
        if character in "([":
            closers.append(")" if character == "(" else "]")
        elif character in ")]":
            closers.pop()
    before = part[:position].rstrip()[-1:]
    if before in ("", *"+-*/^"):
        return position, "an expression is missing " + ("at the end" if ended else f"before '{token}'")
    if ended:
        return position, f"a bracket is not closed; add '{''.join(reversed(closers))}'"
    if token in (")", "]"):
        return position, f"unexpected '{token}'; " + (f"write '{closers[-1]}'" if closers else "no bracket is open")
    return position, f"unexpected '{token}'; remove it, or put an expression before it"


def _located(text: str, position: int, message: str) -> ParseError:
    line, column = text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position)
    return ParseError(f"line {line}, column {column}: {message}")
