"""Scalars as letters of iterated integrals. Hashing a scalar is slow, so each is hashed once."""

from flint import fmpq

from wa.algebra import scalars
from wa.algebra.bases import Base
from wa.algebra.interned import Interned
from wa.algebra.scalars import Scalar
from wa.errors import UnsupportedError


class Point(Interned):
    __slots__ = ("_base", "symbols", "value")
    value: Scalar
    symbols: frozenset[str]
    _base: list[Base | None]

    def _fill(self, value: Scalar) -> None:
        self.value, self.symbols, self._base = value, frozenset(scalars.symbols_of(value)), []
        self.order = sorted((unit.order, str(c)) for unit, c in scalars.parts(value).items())

    @property
    def base(self) -> Base | None:
        """The polar form, if there is one."""
        if not self._base:
            try:
                self._base.append(scalars.as_base(self.value))
            except UnsupportedError:
                self._base.append(None)
        return self._base[0]


def point(value: Scalar) -> Point:
    return Point(fmpq(value) if isinstance(value, int) else value)


ZERO, ONE = point(0), point(1)
