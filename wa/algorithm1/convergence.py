"""Whether, and for which bases, each infinite sum of the input converges.

Power counting proves most cases. Otherwise the summand is brought to the normal form in its index, and every term of
its expansion that is not summable must have a vanishing coefficient. The outer indices have numbers there: a sum is
tried at several points, more than its numerators can have zeros along a line.
"""

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import NamedTuple

from flint import fmpq

from wa.algebra import forms
from wa.algebra.bases import ONE
from wa.algebra.combinations import add_term
from wa.algebra.integer_points import integer_point
from wa.algebra.scalars import Scalar, power_of
from wa.algorithm1 import conversion, poles, regions, terms
from wa.algorithm1.problem import InfiniteSum, Scope
from wa.algorithm1.regions import Condition, Relation
from wa.algorithm1.solver import Solver
from wa.algorithm1.terms import FIRST_INDEX, Term, Terms
from wa.constants import atoms
from wa.constants.atoms import Constant
from wa.errors import DivergentError
from wa.zsums import asymptotics, sequences


class GeometricGrowthError(DivergentError):
    """A divergence that no continuation in eps can cure."""


class Tools(NamedTuple):
    """What the methods need from their caller."""

    solver: Solver
    is_zero: Callable[[Constant, dict[str, fmpq]], bool]
    """Decides whether a constant is 0; it may try the given values of the symbols."""
    simplify: Callable[[Constant], Constant]
    """Brings a constant to the basis."""
    show: Callable[[Scalar], str]


# Power counting looks at every subset of the denominators.
_COUNTED_DENOMINATORS = 10


class Convergence:
    def __init__(self, tools: Tools) -> None:
        self._solver, self._is_zero, self._show = tools.solver, tools.is_zero, tools.show
        self.conditions: list[Condition] = []

    def require(self, infinite_sum: InfiniteSum, start: int) -> None:
        """Add the conditions under which the sum converges for ν ≥ start, or raise DivergentError."""
        scope, body, continued = infinite_sum
        position = len(scope.ranges) + 1
        every = [term for part in body.values() for term in part]
        if all(converges_absolutely(term, position) for term in every):
            return
        degree = max(sum(e for form, e in term.powers if e > 0 and any(form[1:position])) for term in every)
        for point in _sample_points(scope, start, 3 + degree):
            summand: sequences.Terms = {}
            for monomial, part in body.items():
                for term, c in _at_point(part, point).items():
                    for (base, piece, word, own), factor in self._solver.summand(term).terms.items():
                        add_term(summand, (base, piece, word, own * monomial), c * factor)
            growth = self._growth(summand, scope.names[-1], continued)
            if growth:
                place = scope.describe(point)
                where = f" at {place}" if place else ""
                raise DivergentError(f"the sum over {scope.names[-1]} diverges{where}: its terms behave like {growth}")
        if regions.is_empty(self.conditions):
            raise GeometricGrowthError(
                f"the sum over {scope.names[-1]} grows geometrically for every value of its bases"
            )

    def _growth(self, summand: sequences.Terms, index: str, continued: bool) -> str | None:
        """The behaviour that keeps a summand from being summable, if there is one."""
        for base, component in sorted(asymptotics.components(summand).items(), key=lambda item: item[0].order)[::-1]:
            if not base.symbols and base.growth() < continued:
                continue
            geometric = [f"({self._show(power_of(base))})**{index}"] if base is not ONE else []
            if not base.is_root_of_unity:
                if all(map(self.vanishes, component.values())):
                    continue
                if not base.symbols:
                    raise GeometricGrowthError(f"the sum over {index} diverges: its terms behave like {geometric[0]}")
            lowest = -1 if base is ONE or base.symbols else 0
            orders = sorted(asymptotics.expansion(component, lowest).items(), reverse=True, key=lambda item: item[0])
            power, logs = next((order for order, constant in orders if not self.vanishes(constant)), (-2, 0))
            if base.symbols:
                self.conditions.append(regions.condition(base, Relation.INSIDE if power >= 0 else Relation.WITHIN))
                if power == -1:
                    self.conditions.append(regions.condition(base, Relation.DIFFERS))
            elif power >= lowest:
                factors = geometric + _power_text(f"log({index})", logs) + _power_text(index, max(power, 0))
                return ("*".join(factors) or ("1" if power else "a constant")) + (f"/{index}" if power < 0 else "")
        return None

    def vanishes(self, constant: Constant) -> bool:
        """Whether a constant, which may hold finite parts, is 0 inside the region found so far."""
        if not constant:
            return True
        point = regions.sample_point(self.conditions, atoms.constant_symbols(constant))
        return self._is_zero(conversion.limits_at(point).convert(constant), point)


def _power_text(text: str, exponent: int) -> list[str]:
    return [f"{text}**{exponent}"] if exponent > 1 else [text] * exponent


def converges_absolutely(term: Term, position: int) -> bool:
    """True if the summand falls faster than the dimension along every subspace that meets the range at infinity."""
    letters = [letter.base for form, word in term.sums if len(form) > position for letter in word]
    if not all(base.is_root_of_unity for base in (*term.bases[position - 1 :], *letters)):
        return False
    powers = [((0, *form[position:]), exponent) for form, exponent in term.powers if len(form) > position]
    denominators = list({form for form, exponent in powers if exponent < 0})
    if len(denominators) > _COUNTED_DENOMINATORS:
        return False
    dimension = len(term.ranges) + FIRST_INDEX - position
    for size in range(dimension):
        for constant in combinations(denominators, size):
            subspace = forms.unit_lattice(dimension)
            for form in constant:
                subspace, _ = forms.restrict(subspace, form)
            decay = -sum(e for form, e in powers if any(forms.change(form, vector) for vector in subspace))
            if decay <= len(subspace) and _reaches_infinity(term, position, constant):
                return False
    return True


def _reaches_infinity(term: Term, position: int, constant: tuple[forms.Form, ...]) -> bool:
    """Whether the indices from `position` on can go to infinity in their ranges while these forms stay as they are."""
    count = len(term.ranges) + FIRST_INDEX - position
    outer = [forms.variable(p) for p in range(1, position)]
    zero = outer + [(0,) * position + form[1:] for form in constant]
    moving = [forms.plus(forms.times(forms.variable(position + i), sign), -1) for i in range(count) for sign in (1, -1)]
    for cell in poles.cells(term.ranges):
        cone = [forms.plus(form, -form[0]) for form in cell]
        if any(integer_point(len(term.ranges) + 1, [*cone, away], zero) for away in moving):
            return True
    return False


def _sample_points(scope: Scope, start: int, count: int) -> Iterator[list[int]]:
    """Points [1, ν, outer indices...] of the range, spread further and further from its lower corner."""
    outer, seen = scope.ranges[:-1], []
    for attempt in range(count):
        for cell in poles.cells(outer):
            # An index that cannot be that far from its lower bound is asked for less.
            inequalities = [*cell, (-start, 1)]
            point = integer_point(len(outer) + 1, inequalities)
            gaps = [(-start, 1)] * bool(scope.names[0]) + _lower_gaps(outer, cell)
            for level, gap in enumerate(gaps if point else []):
                for distance in range(attempt * (attempt + 1) // 2 + attempt * (level % 3), 0, -1):
                    further = integer_point(len(outer) + 1, [*inequalities, forms.plus(gap, -distance)])
                    if further:
                        point = further
                        inequalities.append(forms.plus(gap, -distance))
                        break
            if point and point not in seen:
                seen.append(point)
                yield point


def _lower_gaps(ranges: tuple[terms.Span, ...], cell: list[forms.Form]) -> list[forms.Form]:
    """For each index, the first of the cell's forms that bounds it."""
    return [next(form for form in cell if len(form) == position + 1) for position in range(2, len(ranges) + 2)]


def _at_point(combination: Terms, point: list[int]) -> Terms:
    combination = terms.at_external(combination, point[1])
    for value in point[2:]:
        fixed: Terms = {}
        for term, c in combination.items():
            terms.add_substituted(fixed, term, c, FIRST_INDEX, (value,))
        combination = fixed
    return combination
