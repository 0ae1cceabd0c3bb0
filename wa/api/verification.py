"""`wa.verify`: a closed form against direct summation of the input."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import lcm
from random import Random
from typing import Any, NamedTuple

from flint import acb, arb, ctx, fmpq

from wa.algebra import scalars
from wa.api import evaluation, identification, inputs
from wa.api.reducer import Reducer, Workspace
from wa.api.reduction import reduce
from wa.api.result import Result
from wa.direct import numbers, summation
from wa.direct.summation import Plan, Summation
from wa.errors import UnsupportedError, WaError
from wa.notation import comparisons, numerical, printer, tree, vocabulary, writing
from wa.notation.tree import Node
from wa.numerics import balls

AGREES, DISAGREES, UNDECIDED = "agrees", "disagrees", "undecided"

# Fewer agreeing digits than this prove nothing.
_LEAST_DIGITS = 5
# The error of an extrapolation is an estimate, so a disagreement must exceed it by far.
_MARGIN = 1000
_DRAWS = 300
_RATIONAL = {tree.NUMBER, tree.ADD, tree.MULTIPLY, tree.POWER, tree.TUPLE, "Z", "S", "harmonic"}


class _Check(NamedTuple):
    status: str
    digits: int
    exact: bool
    report: str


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
) -> Verification:
    """Add an expression up directly, and compare with its reduction, or with the closed form `against`.

    `expr` may also be a result of `reduce`. Symbols without a value in `at` get some where the input converges.
    `digits` is the agreement aimed at. With `pslq` a closed form is also fitted to the direct sum, and compared.

    >>> verify("Sum(1/(k*(n + 1 - k)), (k, 1, n))", at={"n": 5})
    Verification(status='agrees', digits=20, exact=True, report='n = 5: agrees exactly')
    """
    inputs.check_digits(digits)
    with inputs.guarded():
        result = expr if isinstance(expr, Result) else reduce(expr, order=order, eps=eps)
        claim = None if against is None else inputs.as_tree(against)
        checks = []
        for point in _points(result, inputs.as_point(at), claim):
            closed = evaluation.coefficients_at(result, point).get(0, tree.ZERO) if claim is None else claim
            source, closed = tree.substitute(result._source, point), tree.substitute(closed, point)
            place = ", ".join(f"{name} = {printer.text(value)}" for name, value in point.items())
            for check in [_compare(source, closed, digits)] + (
                [_compare_fitted(source, closed, digits)] if pslq else []
            ):
                checks.append(check._replace(report=f"{place}: {check.report}" if place else check.report))
    statuses = {check.status for check in checks}
    return Verification(
        status=next(status for status in (DISAGREES, UNDECIDED, AGREES) if status in statuses),
        digits=min(check.digits for check in checks),
        exact=all(check.exact for check in checks),
        report="\n".join(check.report for check in checks),
    )


def _points(result: Result, given: dict[str, Node], claim: Node | None) -> Iterator[dict[str, Node]]:
    names = result._source.free | (claim.free if claim else set())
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


def _compare(source: Node, closed: Node, digits: int) -> _Check:
    if tree.contains(closed, vocabulary.METHODS):
        closed = reduce(closed)._general()
    claimed = numerical.value(closed, digits)
    best = _Check(UNDECIDED, 0, False, "cannot tell: the partial sums do not settle")
    try:
        with ctx.workprec(1000 + 20 * digits):
            for effort in summation.EFFORTS:
                direct = Summation(Plan(digits, effort)).value(source, {})
                if isinstance(direct, numbers.EXACT) and all(part.head in _RATIONAL for part in tree.walk(closed)):
                    exact = Summation(Plan(digits)).value(closed, {})
                    if isinstance(exact, numbers.EXACT):
                        return _compare_exactly(direct, exact, digits)
                check = _compare_balls(numbers.complex_ball(direct), claimed, digits)
                if check.status == DISAGREES:
                    return _compare_nested(source, claimed, digits, check)
                best = max(best, check, key=lambda c: c.digits)
                if best.digits >= digits or (best.status == AGREES and effort):
                    break
    except (numbers.UndecidedError, ZeroDivisionError) as error:
        if best.status != AGREES:
            return best._replace(report=f"cannot tell: {error}")
    return best


def _compare_nested(source: Node, claimed: acb, digits: int, first: _Check) -> _Check:
    """A common cut-off gives another value than the iterated sum if the order of summation matters."""
    depth = summation.infinite_depth(source)
    if depth < 2:
        return first
    # If the shape of the cut-off does not matter, then neither does the order.
    plain, stretched = (_direct(source, Plan(digits, stretch=stretch)) for stretch in (1, 2))
    if plain.overlaps(stretched) and _compare_balls(stretched, claimed, digits).status == DISAGREES:
        return first
    if depth > 2:
        return _Check(UNDECIDED, 0, False, "cannot tell: the value may depend on the order of summation")
    return _compare_balls(_direct(source, Plan(digits, nested=True)), claimed, digits)


def _direct(source: Node, plan: Plan) -> acb:
    return numbers.complex_ball(Summation(plan).value(source, {}))


def _compare_fitted(source: Node, closed: Node, digits: int) -> _Check:
    """Identify the direct sum in the smallest basis that holds the closed form, and compare exactly."""
    workspace = Workspace()
    claimed = workspace.basis.simplify(Reducer(workspace, None).constants.read(closed))
    space = identification.space_of(claimed)
    if space is None:
        return _Check(UNDECIDED, 0, False, "cannot tell: the closed form is in the span of no table")
    coefficients = [fmpq(1), *(part for c in claimed.values() for part in scalars.parts(c).values())]
    height = lcm(*(int(c.q) for c in coefficients)) * int(max(map(abs, coefficients)).ceil())
    sums: list[tuple[acb, int]] = [(acb(0), 0)]

    def summed(wanted: int) -> tuple[acb, int]:
        with ctx.workprec(1000 + 20 * wanted):
            for effort in summation.EFFORTS[len(sums) - 1 :]:
                if sums[-1][1] < wanted:
                    value = _direct(source, Plan(wanted + 2, effort))
                    sums.append((value, min(int(value.rel_accuracy_bits() * 0.3) - 1, wanted + 20)))
        return max(sums, key=lambda entry: entry[1])

    try:
        fitted, surplus = identification.fit(summed, *space, None, [max(height, 1000)])
    except (WaError, numbers.UndecidedError) as error:
        return _Check(UNDECIDED, 0, False, f"cannot tell by fitting: {error}")
    shown = f"{printer.text(writing.Writer().constant(fitted))} ({surplus} surplus digits)"
    if fitted == claimed:
        return _Check(AGREES, digits, False, f"the fit agrees: {shown}")
    return _Check(DISAGREES, 0, False, f"DISAGREES: the direct sum fits {shown}")


def _compare_exactly(direct: int | fmpq, claimed: int | fmpq, digits: int) -> _Check:
    if direct == claimed:
        return _Check(AGREES, digits, True, "agrees exactly")
    return _Check(DISAGREES, 0, True, f"DISAGREES: direct summation gives {direct}, the closed form {claimed}")


def _compare_balls(direct: acb, claimed: acb, digits: int) -> _Check:
    if not direct.is_finite():
        return _Check(UNDECIDED, 0, False, "cannot tell: direct summation gives no finite value")
    size = arb(1) if claimed.contains(0) else abs(claimed).mid()
    error, gap = direct.rad() + claimed.rad(), abs(direct.mid() - claimed.mid()).mid()

    def digits_within(distance: arb, scale: arb) -> int:
        return digits if distance <= scale * arb(10) ** -digits else max(int(float((scale / distance).log_base(10))), 0)

    agreeing = digits_within(max(gap, error), size)
    known = digits_within(error, max(size, abs(direct).mid()))
    if agreeing < digits and gap > _MARGIN * error and known >= min(_LEAST_DIGITS, digits):
        shown = [balls.decimal(value, min(known, agreeing + 8)) for value in (direct.mid(), claimed)]
        return _Check(
            DISAGREES, agreeing, False, "DISAGREES: direct summation gives {}, the closed form {}".format(*shown)
        )
    if agreeing < min(_LEAST_DIGITS, digits):
        return _Check(UNDECIDED, agreeing, False, f"cannot tell: direct summation gives only {known} digits")
    return _Check(AGREES, agreeing, False, f"agrees to {agreeing} digits: {balls.decimal(claimed, agreeing)}")
