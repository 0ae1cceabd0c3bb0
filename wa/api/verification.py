"""`wa.verify`: a closed form against direct summation of the input."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import lcm
from random import Random
from typing import Any

from flint import acb, ctx, fmpq

from wa.algebra import scalars
from wa.api import evaluation, identification, inputs
from wa.api.comparison import AGREES, DISAGREES, UNDECIDED, Check, Comparison, compare_balls
from wa.api.reducer import Reducer, Workspace
from wa.api.reduction import reduce
from wa.api.result import Result
from wa.direct import laurent, numbers, summation
from wa.direct.summation import Plan, Summation
from wa.errors import DivergentError, SingularError, UnsupportedError, WaError
from wa.notation import comparisons, printer, tree, vocabulary, writing
from wa.notation.tree import Node

_DRAWS = 300


@dataclass(frozen=True)
class Verification:
    """True only if the closed form agrees with direct summation at every point tried."""

    status: str
    """One of "agrees", "disagrees", and "undecided" if direct summation cannot tell."""
    digits: int
    """The least number of agreeing digits."""
    exact: bool
    """Whether every comparison was between rational numbers."""
    report: str

    def __bool__(self) -> bool:
        return self.status == AGREES

    def __str__(self) -> str:
        return self.report


def verify(
    expr: Any,
    *,
    order: int = 0,
    at: Mapping[Any, Any] | None = None,
    digits: int = 20,
    eps: Any = None,
    against: Any = None,
    pslq: bool = False,
    moments: str | None = None,
) -> Verification:
    """Add an expression up directly, and compare with its reduction, or with the closed form `against`.

    `expr` may also be a result of `reduce`. Symbols without a value in `at` get some where the input converges.
    `digits` is the agreement aimed at. With `pslq` a closed form is also fitted to the direct sum, and compared.

    >>> verify("Sum(1/(k*(n + 1 - k)), (k, 1, n))", at={"n": 5})
    Verification(status='agrees', digits=20, exact=True, report='n = 5: agrees exactly')
    """
    inputs.check_digits(digits)
    with inputs.guarded():
        result = expr if isinstance(expr, Result) else reduce(expr, order=order, eps=eps, moments=moments)
        claim = None if against is None else inputs.as_tree(against)
        checks = []
        is_distribution = tree.contains(result._general(), vocabulary.DISTRIBUTIONS) or _variable(result._source)
        if is_distribution:
            checks = list(_compare_moments(result, claim, inputs.as_point(at), digits))
        for point in () if is_distribution else _points(result, inputs.as_point(at), claim):
            point = {name: value for name, value in point.items() if name != result._regulator}
            if claim is None:
                formulas = evaluation.coefficients_at(result, point)
            else:
                formulas = _expanded(tree.substitute(claim, point), result)
            closed = {power: tree.substitute(node, point) for power, node in formulas.items()}
            source = tree.substitute(result._source, point)
            place = ", ".join(f"{name} = {printer.text(value)}" for name, value in point.items())
            try:
                comparison = Comparison(source, closed, result._regulator, result._order, digits)
            except (SingularError, DivergentError):
                if claim is not None:
                    raise
                # The closed form has a removable singularity here.
                closed = _expanded(source, result)
                comparison = Comparison(source, closed, result._regulator, result._order, digits)
            found = comparison.checks()
            if pslq:
                found.append(_compare_fitted(source, closed.get(0, tree.ZERO), digits))
            checks += [check._replace(report=f"{place}: {check.report}" if place else check.report) for check in found]
    statuses = {check.status for check in checks}
    return Verification(
        status=next(status for status in (DISAGREES, UNDECIDED, AGREES) if status in statuses),
        digits=min(check.digits for check in checks),
        exact=all(check.exact for check in checks),
        report="\n".join(check.report for check in checks),
    )


def _variable(node: Node) -> str | None:
    """That of the distributions that a tree gives."""
    if node.head in vocabulary.TRANSFORMS | vocabulary.DISTRIBUTIONS:
        return min(node.args[-1].free)
    return next(filter(None, map(_variable, node.args)), None) if node.head != "Mellin" else None


def _compare_moments(result: Result, claim: Node | None, given: dict[str, Node], digits: int) -> Iterator[Check]:
    """A distribution has no value at a point, so its moments are compared, both sides by quadrature."""
    name, regulator = str(_variable(result._source)), result._regulator or ""
    closed = result._general() if claim is None else claim
    names = sorted((result._source.free | closed.free) - {name, regulator})
    point = {own: given.get(own, tree.number(fmpq(17 + 5 * i, 23))) for i, own in enumerate(names)}
    sides = [tree.substitute(node, point) for node in (result._source, closed)]
    # Beyond the poles at 0 that either side can have.
    exponents = [
        part.args[1].value for part in tree.walk(closed) if part.head == tree.POWER and part.args[0].value == name
    ]
    first = 2 + 2 * int(max([0, *(-exponent for exponent in exponents if exponent is not None)]))
    plan = Plan(digits, 1, regulator=(regulator, laurent.linear(0, 1, max(result._order, 0) + 4)))
    for n in {None: (first, first + 1, first + 5), "even": (first, first + 4), "odd": (first + 1, first + 5)}[
        result._moments
    ]:
        try:
            with ctx.workprec(700):
                values = [Summation(plan).moment(side, name, n, {}) for side in sides]
                for power in range(min([0, *result._coefficients]), result._order + 1) if regulator else [0]:
                    direct, claimed = (laurent.coefficient(value, power) for value in values)
                    check = compare_balls(direct, claimed, digits)
                    yield check._replace(
                        report=f"moment {n}{f', {regulator}**{power}' * bool(regulator)}: {check.report}"
                    )
        except numbers.UndecidedError as error:
            yield Check(UNDECIDED, 0, False, f"cannot tell: {error}")
            return


def _expanded(claim: Node, result: Result) -> dict[int, Node]:
    """The coefficients of a closed form that the user gave."""
    if not (result._regulator or tree.contains(claim, vocabulary.METHODS)):
        return {0: claim}
    return reduce(claim, order=result._order, eps=result._regulator)._coefficients


def _points(result: Result, given: dict[str, Node], claim: Node | None) -> Iterator[dict[str, Node]]:
    names = (result._source.free | (claim.free if claim else set())) - {result._regulator}
    point = {name: value for name, value in given.items() if name in names}
    point |= _inside(result, point, sorted(names - point.keys() - result.valid_from.keys()))
    for name, start in result.valid_from.items():
        if name not in point:
            special = [] if claim else list(result._special)[:5]
            yield from ({name: tree.number(n)} | point for n in (*special, start, start + 1, start + 2, start + 5))
            return
    yield point


def _inside(result: Result, given: dict[str, Node], names: list[str]) -> dict[str, Node]:
    """Values well inside the region of convergence, where direct summation is quick."""
    random = Random(1)
    for attempt in range(_DRAWS if names else 0):
        spread = attempt // 10
        values = {name: fmpq(random.randint(12, 25), 61) * fmpq(2) ** random.randint(-spread, spread) for name in names}
        point = {name: tree.number(value) for name, value in values.items()}
        if all(comparisons.holds(condition, given | point) for condition in result.conditions):
            return point
    if names:
        raise UnsupportedError(f"found no values with {' and '.join(result.conditions)}; give some with --at")
    return {}


def _compare_fitted(source: Node, closed: Node, digits: int) -> Check:
    """Identify the direct sum in the smallest basis that holds the closed form, and compare exactly."""
    workspace = Workspace()
    claimed = workspace.basis.simplify(Reducer(workspace, None).constants.read(closed))
    space = identification.space_of(claimed)
    if space is None or source.free:
        return Check(UNDECIDED, 0, False, "cannot tell: the closed form holds eps, or is in the span of no table")
    coefficients = [fmpq(1), *(part for c in claimed.values() for part in scalars.parts(c).values())]
    height = lcm(*(int(c.q) for c in coefficients)) * int(max(map(abs, coefficients)).ceil())
    sums: list[tuple[acb, int]] = [(acb(0), 0)]

    def summed(wanted: int) -> tuple[acb, int]:
        with ctx.workprec(1000 + 20 * wanted):
            for effort in summation.EFFORTS[len(sums) - 1 :]:
                if sums[-1][1] < wanted:
                    value = numbers.complex_ball(Summation(Plan(wanted + 2, effort)).value(source, {}))
                    sums.append((value, min(int(value.rel_accuracy_bits() * 0.3) - 1, wanted + 20)))
        return max(sums, key=lambda entry: entry[1])

    try:
        fitted, surplus = identification.fit(summed, *space, None, [max(height, 1000)])
    except (WaError, numbers.UndecidedError) as error:
        return Check(UNDECIDED, 0, False, f"cannot tell by fitting: {error}")
    shown = f"{printer.text(writing.Writer().constant(fitted))} ({surplus} surplus digits)"
    if fitted == claimed:
        return Check(AGREES, digits, False, f"the fit agrees: {shown}")
    return Check(DISAGREES, 0, False, f"DISAGREES: the direct sum fits {shown}")
