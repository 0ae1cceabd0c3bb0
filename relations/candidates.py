"""The constants offered as generators, in the order in which people would choose them.

Those of the divisors of a level come first, so a value of a lower level keeps its form at a higher one.
"""

from collections.abc import Iterator
from fractions import Fraction

from flint import fmpq, fmpq_mpoly

from relations.known import Known, Relation, along_routes
from wa.algebra import scalars, words
from wa.algebra.bases import Base, factorize, root_of_unity
from wa.algebra.combinations import add_scaled
from wa.algebra.words import Word, letter
from wa.constants import alphabet, routes, tables
from wa.constants.alphabet import Code
from wa.constants.tables import Generator


def _polar(square: fmpq, turn: Fraction | int = 0) -> Base:
    return factorize(square) ** Fraction(1, 2) * root_of_unity(Fraction(turn))


# Arguments of classical polylogarithms that belong to a level by a change of variable.
_ARGUMENTS = {
    2: [_polar(fmpq(1, 4))],
    3: [_polar(fmpq(1), Fraction(1, 6)), _polar(fmpq(1, 3), Fraction(1, 12))],
    4: [_polar(fmpq(1), Fraction(1, 4)), _polar(fmpq(1, 2), Fraction(1, 8))],
    6: [
        _polar(fmpq(1, 9)),
        _polar(fmpq(1, 4), Fraction(1, 2)),
        _polar(fmpq(1, 16)),
        _polar(fmpq(1, 3), Fraction(1, 4)),
    ],
    8: [_polar(fmpq(1), Fraction(1, 8)), _polar(fmpq(1, 2)), _polar(fmpq(1, 2), Fraction(1, 2))],
}


def candidates(level: int, weight: int, with_named: bool) -> Iterator[tuple[Generator, Relation]]:
    """Each with its value, in the shape of the left side of a relation."""
    for divisor in (d for d in range(1, level + 1) if level % d == 0):
        named = [(letter(weight, base),) for base in _ARGUMENTS.get(divisor, [])] * (with_named and weight > 1)
        own = [alphabet.decode(divisor, code) for code in alphabet.convergent(divisor, weight)]
        for word in named + sorted((word for word in own if alphabet.level_of(word) == divisor), key=_simplicity):
            sides = [_value(level, side) for side in (word, words.conjugate(word))]
            if sides[0] and sides[1]:
                yield Generator(tables.REAL, word), _half_sum(sides[0], sides[1], 1)
                if divisor > 2:
                    yield Generator(tables.IMAGINARY, word), _half_sum(sides[0], sides[1], -1)


def _simplicity(word: Word) -> tuple[object, ...]:
    """Low depth, odd weights that fall, and then small angles; but MZV(-5, -1) before MZV(-5, 1), as is the custom."""
    weights = [a.weight for a in word]
    angles = [a.base.turn or (1 if len(word) == 2 else 0) for a in word]
    return len(word), sum(w % 2 == 0 for w in weights), [-w for w in weights], sum(map(bool, angles)), angles


def _value(level: int, word: Word) -> Relation | None:
    sign = (-1) ** len(word)
    own = alphabet.level_of(word)
    if own and level % own == 0:
        return Relation("", {alphabet.encode(level, word): sign}, lambda known: known.ring.constant(0))
    found = routes.chart_for(level, [scalars.power_of(a) if a else fmpq(0) for a in words.integral_letters(word)])
    return found and along_routes("", level, [(sign, found[0].route(), found[1])])


def _half_sum(first: Relation, second: Relation, sign: int) -> Relation:
    combination: dict[Code, fmpq] = {}
    add_scaled(combination, first.words, fmpq(1, 2))
    add_scaled(combination, second.words, fmpq(sign, 2))

    def products(known: Known) -> fmpq_mpoly:
        return (first.products(known) + second.products(known) * sign) / 2

    return Relation("", combination, products)
