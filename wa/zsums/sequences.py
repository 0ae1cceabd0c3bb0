"""The normal form of a function of one index n:

    Σ c · λ^n · piece(n) · Y(n; word) · monomial,     for n ≥ start.

The products λ^n · piece(n) · Y(n; word) are linearly independent over the constants. So a sequence is zero for
large n exactly if the constant beside each of them is.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from flint import fmpq

from wa.algebra.bases import ONE, Base
from wa.algebra.combinations import add_term
from wa.algebra.scalars import Scalar, power_of
from wa.algebra.words import Word, stuffle
from wa.constants.atoms import UNIT, Constant, Monomial
from wa.zsums import fractions, nested
from wa.zsums.fractions import CONSTANT, Piece

Shape: TypeAlias = tuple[Base, Piece, Word]
Terms: TypeAlias = dict[tuple[Base, Piece, Word, Monomial], Scalar]


class Sequence(NamedTuple):
    terms: Terms
    start: int
    """The terms give the function, and have no pole, for n ≥ start."""


def of_constant(constant: Constant) -> Terms:
    return {(ONE, CONSTANT, (), monomial): c for monomial, c in constant.items()}


def of_shape(base: Base = ONE, piece: Piece = CONSTANT, word: Word = ()) -> Terms:
    return {(base, piece, word, UNIT): fmpq(1)}


def as_constant(terms: Terms) -> Constant | None:
    if any(key[:3] != (ONE, CONSTANT, ()) for key in terms):
        return None
    return {key[3]: c for key, c in terms.items()}


def by_shape(terms: Terms) -> dict[Shape, Constant]:
    groups: dict[Shape, Constant] = {}
    for key, c in terms.items():
        groups.setdefault(key[:3], {})[key[3]] = c
    return groups


def map_constants(rule: Callable[[Constant], Constant], terms: Terms) -> Terms:
    groups = by_shape(terms).items()
    return {(*shape, monomial): c for shape, constant in groups for monomial, c in rule(constant).items()}


def add_product(total: Terms, left: Terms, right: Terms) -> None:
    """total += left · right."""
    if len(left) > len(right):
        left, right = right, left
    for (base, piece, word, monomial), a in left.items():
        for (other_base, other_piece, other_word, other_monomial), b in right.items():
            new_base, new_monomial, factor = base * other_base, monomial * other_monomial, a * b
            for new_piece, c in fractions.multiply(piece, other_piece).items():
                c *= factor
                if word and other_word:
                    for new_word, count in stuffle(word, other_word).items():
                        add_term(total, (new_base, new_piece, new_word, new_monomial), c * count)
                else:
                    add_term(total, (new_base, new_piece, word or other_word, new_monomial), c)


def multiply(left: Terms, right: Terms) -> Terms:
    total: Terms = {}
    add_product(total, left, right)
    return total


def product(factors: Iterable[Terms]) -> Terms:
    ordered = sorted(factors, key=len) or [of_shape()]
    total = ordered[0]
    for factor in ordered[1:]:
        total = multiply(total, factor)
    return total


def times_geometric(terms: Terms, base: Base, factor: Scalar) -> Terms:
    """factor · base^n · terms."""
    return {(own * base, piece, word, monomial): c * factor for (own, piece, word, monomial), c in terms.items()}


def value(terms: Terms, n: int) -> Constant:
    """The terms at an integer. Raises ZeroDivisionError at a pole."""
    total: Constant = {}
    for (base, piece, word, monomial), c in terms.items():
        add_term(total, monomial, fractions.value(piece, n) * nested.value(word, n) * power_of(base, n) * c)
    return total
