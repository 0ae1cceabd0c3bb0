"""Where an integrand on the open unit cube is free of singularities.

A polynomial keeps its sign in the cube if its Bernstein coefficients do. Parameters count as real. They are given
sample values, and the coefficients that hold them give the conditions under which the signs stay as they are there.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from flint import acb, arb, ctx, fmpq

from wa.algebra import scalars
from wa.algebra.bases import IMAGINARY_UNIT, Base
from wa.algebra.points import Point
from wa.algebra.rational_functions import RationalFunction, from_polynomial
from wa.algebra.scalars import Scalar, as_base, power_of
from wa.constants import atoms
from wa.constants.atoms import Constant
from wa.errors import UnsupportedError
from wa.numerics import balls
from wa.polylogs import functions, univariate

# The coefficients come closer to the values as the degree is raised by these amounts.
_ELEVATIONS = {1: (0, 8, 64, 256), 2: (0, 4, 16)}


class SignChangeError(UnsupportedError):
    """A polynomial may vanish inside the cube."""

    def __init__(self, factor: Scalar, is_pole: bool) -> None:
        super().__init__("a singularity lies on the path")
        self.factor, self.is_pole = factor, is_pole


class Domain:
    def __init__(self, variables: Sequence[str], parameters: dict[str, fmpq]) -> None:
        self.variables = frozenset(variables)
        self.sample = parameters | {name: fmpq(307 + 46 * i, 1009 + 30 * i) for i, name in enumerate(variables)}
        self.positive: dict[Scalar, bool] = {}
        """What must be positive, and whether a pole lies where it is 0."""
        self.mixed: set[tuple[str, int]] = set()
        """The ends (variable, 0 or 1) at which a factor in several variables vanishes, which mixes their behaviours."""

    def value(self, scalar: Scalar) -> acb:
        """At the sample point."""
        total = acb(0)
        with ctx.workprec(200):
            for unit, part in scalars.parts(scalar).items():
                factor = balls.of_base(Base(unit.turn, unit.primes, ()))
                for polynomial, exponent in unit.symbols:
                    factor *= acb(arb(from_polynomial(polynomial).at(self.sample))) ** scalars.rational(exponent)
                total += factor * (part.at(self.sample) if isinstance(part, RationalFunction) else part)
        return total

    def sign(self, polynomial: Scalar, is_pole: bool) -> int:
        """The sign of a real polynomial in the cube."""
        names = sorted(scalars.symbols_of(polynomial) & self.variables)
        for elevation in _ELEVATIONS.get(len(names), (0, 2)):
            every = list(self._bernstein(polynomial, names, elevation))
            signs = [self._sign_at_sample(c) for c in every]
            if len(every) == 3 and signs[0] == signs[2] != 0 and not scalars.symbols_of(every[0] * every[2]):
                # For a quadratic the middle coefficient has an exact bound.
                root = as_base(every[0] * every[2])
                every[1] = every[1] + (signs[0] * power_of(root ** Fraction(1, 2)) if root else 0)
                signs[1] = self._sign_at_sample(every[1]) or (-signs[0] if root else 0)
            if len(set(signs) - {0}) == 1:
                for corner in product((0, 1), repeat=len(names)) if len(names) > 1 and 0 in signs else ():
                    if isinstance(polynomial, scalars.Surd) or not polynomial.at(dict(zip(names, map(fmpq, corner)))):
                        self.mixed.update(zip(names, corner))
                sign = max(signs) or -1
                for c in (c for c in every if scalars.symbols_of(c)):
                    self.require_positive(c * sign, is_pole)
                return sign
        raise SignChangeError(polynomial, is_pole)

    def require_positive(self, value: Scalar, is_pole: bool) -> None:
        """Keep the sign of each factor of a function of the parameters."""
        factors = univariate.irreducibles(value, scalars.symbols_of(value))
        for factor in map(from_polynomial, factors) if isinstance(value, RationalFunction) else [value]:
            factor = factor * self._sign_at_sample(factor)
            self.positive[factor] = self.positive.get(factor, False) or is_pole

    def require_regular(self, constant: Constant) -> None:
        for c in constant.values():
            self._keep_signs(univariate.denominator(c), True)
        for atom in atoms.atoms_of(constant):
            found = None if self.variables.isdisjoint(atom.symbols) else functions.letters_of(atom)
            for letter in found[1] if found else ():
                self._require_clear(letter)

    def guard(self, letter: Point, image: Point) -> None:
        """See `limits.Guard`."""
        for unit in scalars.parts(letter.value) if len(self.variables) > 1 else ():
            for polynomial, _ in unit.symbols:
                self.require_positive(from_polynomial(polynomial), False)
        if self.value(letter.value).imag < 0:
            limit = self.value(image.value)
            if limit.imag.contains(0) and limit.real > 0 and limit.real < 1:
                raise UnsupportedError("a complex letter tends to the path of integration from below")

    def _require_clear(self, letter: Point) -> None:
        """The letter must not pass an end of [0, 1], nor cross it."""
        if self.variables.isdisjoint(letter.symbols):
            return
        mirrored = scalars.conjugate(letter.value)
        real, imaginary = (letter.value + mirrored) / 2, (letter.value - mirrored) / 2 / power_of(IMAGINARY_UNIT)
        if imaginary:
            try:
                self._keep_signs(imaginary * univariate.denominator(imaginary), False)
                return
            except SignChangeError:
                if self._sign_at_sample(real * (real - 1)) <= 0:
                    raise
        for value in real, 1 - real:
            self._keep_signs(value * univariate.denominator(value), False)

    def _keep_signs(self, polynomial: Scalar, is_pole: bool) -> None:
        if isinstance(polynomial, scalars.Surd) and len(polynomial.parts) == 1:
            (polynomial,) = polynomial.parts.values()
        factors = map(from_polynomial, univariate.irreducibles(polynomial, self.variables))
        for factor in [polynomial] if isinstance(polynomial, scalars.Surd) else factors:
            self.sign(factor, is_pole)

    def _sign_at_sample(self, value: Scalar) -> int:
        real = self.value(value).real
        return (real > 0) - (real < 0)

    def _bernstein(self, polynomial: Scalar, names: list[str], elevation: int) -> Iterator[Scalar]:
        if not names:
            yield polynomial
            return
        own = univariate.coefficients(polynomial, names[0])
        for c in univariate.bernstein(own, len(own) - 1 + elevation * (len(own) > 2)):
            yield from self._bernstein(c, names[1:], elevation)
