"""One closed form against the directly summed input, coefficient by coefficient, with all symbols given values."""

from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from wa.direct import laurent, numbers, quadrature, summation
from wa.direct.numbers import Value
from wa.direct.summation import Plan, Summation
from wa.notation import numerical, tree
from wa.notation.tree import Node
from wa.numerics import balls

AGREES, DISAGREES, UNDECIDED = "agrees", "disagrees", "undecided"

# Fewer agreeing digits than this prove nothing.
_LEAST_DIGITS = 5
# The error of an extrapolation is an estimate, so a disagreement must exceed it by far.
_MARGIN = 1000
# Series and integrals are slow, so more effort is spent only below this.
_ENOUGH = 10
# Where eps must be a number it runs over a circle: how many points more than orders, and the radius.
_CONTINUATION_CIRCLE, _CONTOUR_CIRCLE = (12, fmpq(1, 64)), (5, fmpq(1, 256))
_RATIONAL = {tree.NUMBER, tree.ADD, tree.MULTIPLY, tree.POWER, tree.TUPLE, "Z", "S", "harmonic"}


class Check(NamedTuple):
    status: str
    digits: int
    exact: bool
    report: str


class Comparison:
    def __init__(self, source: Node, closed: dict[int, Node], regulator: str | None, order: int, digits: int) -> None:
        self._source, self._closed, self._regulator, self._digits = source, closed, regulator, digits
        self._powers = range(min([*closed, 0]), order + 1) if regulator else range(1)
        self._claimed = {power: numerical.value(closed.get(power, tree.ZERO), digits) for power in self._powers}

    def checks(self) -> list[Check]:
        best = [Check(UNDECIDED, 0, False, "cannot tell: the partial sums do not settle")] * len(self._powers)
        contours = tree.contains(self._source, {"MB"})
        heavy = self._regulator or tree.contains(self._source, {"Integral", "MB", "Mellin"})
        try:
            with ctx.workprec((500 if heavy else 1000) + 20 * self._digits):
                for effort in summation.EFFORTS:
                    direct = self._direct(Plan(self._digits, effort))
                    if isinstance(direct, numbers.EXACT) and (exact := self._exactly(direct)):
                        return [exact]
                    checks = self._compared(direct)
                    statuses = {check.status for check in checks}
                    if (
                        self._regulator
                        and not contours
                        and (DISAGREES in statuses or (effort == 1 and UNDECIDED in statuses))
                    ):
                        # Terms that diverge at eps = 0 spoil the orders before them too.
                        continued = self._compared(self._continued())
                        if any(check.status != UNDECIDED for check in continued):
                            return self._labelled(continued)
                    if DISAGREES in statuses:
                        return self._labelled(self._confirmed(checks))
                    best = _better(best, checks)
                    enough = min(self._digits, _ENOUGH if heavy else self._digits)
                    if all(
                        check.digits >= enough or (check.status == AGREES and (effort > 1 or contours))
                        for check in best
                    ):
                        break
        except (numbers.UndecidedError, ZeroDivisionError) as error:
            best = [
                check if check.status == AGREES else check._replace(report=f"cannot tell: {error}") for check in best
            ]
        return self._labelled(best)

    def _labelled(self, checks: list[Check]) -> list[Check]:
        if not self._regulator:
            return checks
        return [
            check._replace(report=f"{self._regulator}**{k}: {check.report}") for k, check in zip(self._powers, checks)
        ]

    def _direct(self, plan: Plan) -> Value:
        """With as many terms in eps as it takes to reach the last order."""
        if tree.contains(self._source, {"MB"}):
            return self._along_contours(plan)
        if not self._regulator:
            return Summation(plan).value(self._source, {})
        length = max(len(self._powers), 2)
        for _ in range(3):
            value = Summation(plan._replace(regulator=(self._regulator, laurent.linear(0, 1, length)))).value(
                self._source, {}
            )
            missing = self._powers[-1] - value.last if type(value) is laurent.Laurent and self._powers else 0
            if missing <= 0:
                break
            length += missing
        return value

    def _along_contours(self, plan: Plan) -> Value:
        """The error of the trapezoid rule is analytic in eps, so it is estimated for each coefficient."""
        if not self._regulator:
            coarse, fine = (Summation(plan._replace(effort=plan.effort + k)).value(self._source, {}) for k in (0, 1))
        else:
            coarse, fine = (self._on_circle(plan._replace(effort=plan.effort + k), _CONTOUR_CIRCLE) for k in (0, 1))
        return quadrature.with_error(fine, [fine - coarse])

    def _continued(self) -> Value:
        """For a single sum or integral that diverges at eps = 0."""
        if summation.infinite_depth(self._source) > 1:
            return laurent.Laurent(self._powers.start, [acb(arb.nan())] * len(self._powers))
        return self._on_circle(Plan(self._digits, 1), _CONTINUATION_CIRCLE)

    def _on_circle(self, plan: Plan, circle: tuple[int, fmpq]) -> Value:
        """The series by Cauchy's formula."""
        count, radius = circle[0] + len(self._powers), circle[1]
        points = [acb(fmpq(2 * j + 1, count)).exp_pi_i() * radius for j in range(count)]
        values = [Summation(plan._replace(regulator=(str(self._regulator), z))).value(self._source, {}) for z in points]

        def coefficient(power: int) -> acb:
            return sum((value * point**-power for value, point in zip(values, points)), acb(0)) / count

        # Each coefficient is mixed with the one `count` orders later, which the last one sampled bounds by far.
        first = min(self._powers, default=0) - 1
        size = abs(coefficient(first + count - 1)).upper() * arb(radius) ** count
        error = acb(arb(0, 100 * size), arb(0, 100 * size))
        return laurent.Laurent(first, [coefficient(k) + error * 10 ** (k - first) for k in (first, *self._powers)])

    def _exactly(self, direct: int | fmpq) -> Check | None:
        closed = self._closed.get(0, tree.ZERO)
        if self._regulator or not all(part.head in _RATIONAL for part in tree.walk(closed)):
            return None
        claimed = Summation(Plan(self._digits)).value(closed, {})
        return _compare_exactly(direct, claimed, self._digits) if isinstance(claimed, numbers.EXACT) else None

    def _compared(self, direct: Value) -> list[Check]:
        checks = [compare_balls(laurent.coefficient(direct, k), self._claimed[k], self._digits) for k in self._powers]
        # A pole that the closed form lacks counts against its first coefficient.
        for power in range(direct.first, self._powers[0]) if type(direct) is laurent.Laurent and checks else ():
            check = compare_balls(laurent.coefficient(direct, power), acb(0), self._digits)
            checks[0] = (
                check._replace(report=f"at order {power}, {check.report}") if check.status == DISAGREES else checks[0]
            )
        return checks

    def _confirmed(self, checks: list[Check]) -> list[Check]:
        """A common cut-off gives another value than the iterated sum if the order of summation matters."""
        depth = summation.infinite_depth(self._source)
        if depth < 2:
            return checks
        # If the shape of the cut-off does not matter, then neither does the order.
        plain, stretched = (self._direct(Plan(self._digits, 1, stretch=stretch)) for stretch in (1, 2))
        same = all(laurent.coefficient(plain, k).overlaps(laurent.coefficient(stretched, k)) for k in self._powers)
        if same and any(check.status == DISAGREES for check in self._compared(stretched)):
            return checks
        if depth > 2:
            return [Check(UNDECIDED, 0, False, "cannot tell: the value may depend on the order of summation")] * len(
                checks
            )
        return self._compared(self._direct(Plan(self._digits, nested=True)))


def _better(first: list[Check], second: list[Check]) -> list[Check]:
    return [b if b.status == DISAGREES or b.digits >= a.digits else a for a, b in zip(first, second)]


def _compare_exactly(direct: int | fmpq, claimed: int | fmpq, digits: int) -> Check:
    if direct == claimed:
        return Check(AGREES, digits, True, "agrees exactly")
    return Check(DISAGREES, 0, True, f"DISAGREES: direct summation gives {direct}, the closed form {claimed}")


def compare_balls(direct: acb, claimed: acb, digits: int) -> Check:
    if not direct.is_finite():
        return Check(UNDECIDED, 0, False, "cannot tell: direct summation gives no finite value")
    size = arb(1) if claimed.contains(0) else abs(claimed).mid()
    error, gap = direct.rad() + claimed.rad(), abs(direct.mid() - claimed.mid()).mid()

    def digits_within(distance: arb, scale: arb) -> int:
        return digits if distance <= scale * arb(10) ** -digits else max(int(float((scale / distance).log_base(10))), 0)

    agreeing = digits_within(max(gap, error), size)
    known = digits_within(error, max(size, abs(direct).mid()))
    if agreeing < digits and gap > _MARGIN * error and known >= min(_LEAST_DIGITS, digits):
        shown = [balls.decimal(value, min(known, agreeing + 8)) for value in (direct.mid(), claimed)]
        return Check(
            DISAGREES, agreeing, False, "DISAGREES: direct summation gives {}, the closed form {}".format(*shown)
        )
    if agreeing < min(_LEAST_DIGITS, digits):
        return Check(UNDECIDED, agreeing, False, f"cannot tell: direct summation gives only {known} digits")
    return Check(AGREES, agreeing, False, f"agrees to {agreeing} digits: {balls.decimal(claimed, agreeing)}")
