"""Conjugation: t → 1/t takes every root of unity to its conjugate, so it ties each value to its complex conjugate.

The loop from 0 past 1 to ∞, and back past the next root of unity, encloses no letter. Its integrals vanish. This
gives the parity relations, and it is what ties the values to iπ: at level 2 and weight 2 it gives ζ(2) = π²/6.
"""

from collections.abc import Iterator
from itertools import product

from relations.known import Relation, along_routes
from wa.algebra import words
from wa.constants import routes

NAME = "conjugation"


def relations(level: int, weight: int) -> Iterator[Relation]:
    loop = [
        routes.crossing(level, 0, inwards=False),
        *routes.passage(level, True, 0, 1),
        # Inwards on the clockwise side.
        routes.crossing(level, 1, inwards=False),
        *routes.passage(level, False, 1, 0),
    ]
    for code in filter(words.is_lyndon, product(range(level + 1), repeat=weight)):
        yield along_routes(NAME, level, [(1, loop, [{letter: 1} for letter in code])])
