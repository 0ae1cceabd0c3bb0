"""An MB from its tree to its series: the choice of a cone, the closing arcs, and the region of the result."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import fmpq

from wa.algebra import scalars, series
from wa.algebra.bases import ONE, Base, factorize
from wa.algebra.rational_functions import RationalFunction, symbol
from wa.algebra.scalars import Scalar
from wa.algebra.series import Series
from wa.algorithm1 import regions
from wa.barnes import cones, continuation, residues
from wa.barnes.cones import Direction
from wa.barnes.integrand import Integrand
from wa.constants.atoms import Constant
from wa.errors import DivergentError, UnsupportedError, WaError
from wa.gamma.expansion import CONSTANTS
from wa.notation import printer, tree
from wa.notation.barnes import BarnesReader
from wa.notation.tree import Node
from wa.polylogs import primitives
from wa.polylogs.fibration import Fibration

if TYPE_CHECKING:
    from wa.api.reducer import Reducer

_MOST_CONES = 12


def without_arcs(polynomial: Scalar, bases: tuple[Base, ...]) -> tuple[Scalar, Scalar]:
    """The part without log 1, and the rest with 1 put for it: as x → 1, that vanishes if its sum converges."""
    names = [residues.logarithm(i) for i, base in enumerate(bases) if base is ONE]
    if not isinstance(polynomial, RationalFunction):
        return polynomial, fmpq(0)
    plain = polynomial.at(dict.fromkeys(names, fmpq(0)))
    # Unequal numbers keep the terms of different logarithms from cancelling.
    return plain, polynomial.at({name: fmpq(101 + 36 * i, 103) for i, name in enumerate(names)}) - plain


def with_abel_factor(integrand: Integrand, direction: Direction, name: str) -> Integrand:
    """With t^(-η·z) for the variables whose base is a number, so that the series converge for small t."""
    t = factorize(symbol(name))
    return integrand._replace(bases=tuple(b if b.symbols else b * t**-a for b, a in zip(integrand.bases, direction)))


class MellinBarnes:
    def __init__(self, node: Node, reducer: "Reducer") -> None:
        self._reducer = reducer
        self._reader = BarnesReader(node, reducer.constants, reducer.regulator)
        self._abel = tree.fresh_name("t", node.free)
        self._factors = [
            (reducer.expander.of_constants(prefactor), self._expansion(integrand))
            for prefactor, integrand in self._reader.terms()
        ]

    def expand(self, order: int) -> Series:
        return series.total(CONSTANTS.product([prefactor], [integral], order) for prefactor, integral in self._factors)

    def _expansion(self, integrand: Integrand) -> series.Expansion:
        if not integrand.names:
            return lambda order: series.truncated({0: CONSTANTS.one}, order)
        ways = list(self._ways(integrand))

        def expand(order: int) -> Series:
            failures: list[WaError] = []
            while ways:
                try:
                    return self._summed(*ways[0], order)
                except (DivergentError, UnsupportedError) as error:
                    failures.append(error)
                    ways.pop(0)
            telling = next(
                (error for error in failures if isinstance(error, _OutsideError)), failures[0] if failures else None
            )
            raise UnsupportedError(f"no cone of poles gives sums that wa can do: {telling}; `wa residues` prints them")

        return series.remembered(expand)

    def _ways(self, integrand: Integrand) -> Iterator[tuple[Integrand, Direction]]:
        """The cones as they are, and then with a factor that lets the argument tend to its value."""
        found = cones.directions(integrand)[:_MOST_CONES]
        yield from ((integrand, direction) for direction in found)
        if not all(base.symbols for base in integrand.bases):
            yield from ((with_abel_factor(integrand, direction, self._abel), direction) for direction in found)

    def _summed(self, integrand: Integrand, direction: Direction, order: int) -> Series:
        reducer = self._reducer.fresh()
        sums: list[tuple[int, Node]] = []
        for residue in residues.residues(integrand, direction, self._reader.regulator, expanded=True):
            for power, polynomial in residue.polynomials(order).items():
                plain, arcs = without_arcs(polynomial, integrand.bases)
                # Everything is checked before anything is summed, as the next cone may be better.
                for part in filter(None, (plain, arcs)):
                    node = self._reader.residue_sum(residue, integrand.bases, part)
                    self._check(reducer, node)
                    sums += [(power, node)] * (part is plain)
        total: Series = {}
        for power, node in sums:
            series.add_to(total, {power: reducer.constants.read(node)})
        total = {power: self._reducer.workspace.basis.simplify(constant) for power, constant in total.items()}
        if regions.is_empty(reducer.conditions):
            raise DivergentError("the residue sums converge nowhere")
        flow = _flow(integrand, direction)
        everywhere = flow is not None and continuation.holds_everywhere(total.values(), flow)
        names = {name for base in integrand.bases for name in scalars.base_symbols(base)}
        if self._abel in names:
            if not everywhere:
                raise UnsupportedError("the closed form could not be continued to the argument of the integral")
            total = {power: self._at_one(constant) for power, constant in total.items()}
        if not everywhere:
            self._reducer.adopt(reducer)
            self._reducer.workspace.notes["a Mellin–Barnes integral is given only where its residue sums converge"] = (
                None
            )
        self._reducer.inequalities += [f"{name} > 0" for name in sorted(names - {self._abel})]
        return series.truncated(total, order)

    def _check(self, reducer: "Reducer", node: Node) -> None:
        try:
            reducer.check(node)
        except UnsupportedError as error:
            raise _OutsideError(f"in {printer.excerpt(node)}, {error}") from None

    def _at_one(self, constant: Constant) -> Constant:
        orders = primitives.at_end(Fibration(self._abel, lambda letter, image: None)(constant), self._abel, 1)
        value = orders.pop((0, 0), {})
        if not all(map(self._reducer.workspace.is_zero, orders.values())):
            raise UnsupportedError("the sum of the residues has no limit at the argument of the integral")
        return value


class _OutsideError(UnsupportedError):
    """A residue sum lies outside the classes handled."""


def _flow(integrand: Integrand, direction: Direction) -> dict[str, Fraction] | None:
    """The power of λ for each parameter with which small λ leads along the direction, if the bases are simple."""
    flow: dict[str, Fraction] = {}
    for base, a in zip(integrand.bases, direction):
        if base.turn or any(len(polynomial) > 1 for polynomial, _ in base.symbols):
            return None
        for polynomial, exponent in base.symbols:
            flow.setdefault(polynomial[0][0][0][0], Fraction(-1 if a * exponent > 0 else 1))
    return flow
