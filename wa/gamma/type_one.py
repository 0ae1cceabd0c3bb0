"""Type I sums: no Gamma function of an index is left at eps = 0, so Algorithm I sums each coefficient.

**One index.** Expanding under the sum is wrong if it diverges at eps = 0. With a summand that behaves like powers of
n^(s·eps), the sum up to Λ is S + (powers of Λ) + Q(T) exp(s·eps·T), T = log Λ + γ, where S is the continuation in eps
and Q is a polynomial, of degree m say. The operator (∂_T - s·eps)^(m+1) removes the last part. So

    S = Σ_{j ≤ m+1} binomial(m + 1, j) · j! · P_j / (-s·eps)^j,

where P_j is the coefficient of T^j in the expanded sum.

**More indices.** Each product must converge by itself in each cell, at its leading order and the next.
"""

from collections.abc import Sequence
from math import perm

from flint import fmpq

from wa.algebra import series
from wa.algebra.scalars import Scalar
from wa.algebra.series import Series
from wa.algorithm1 import reduction
from wa.algorithm1.convergence import GeometricGrowthError, Tools, converges_absolutely
from wa.algorithm1.problem import InfiniteSum, Pole, Scope
from wa.algorithm1.terms import FIRST_INDEX, AtInfinity, Term
from wa.errors import DivergentError, UnsupportedError
from wa.gamma.expansion import Flat, Part, grouped
from wa.gamma.factors import Expanded, GammaSum


def expand(parts: Sequence[Part], order: int, poles: list[Pole], inner: list[InfiniteSum], tools: Tools) -> Expanded:
    """The total of the parts. `inner` are the infinite sums inside their summands."""
    total: Series = {}
    sums = list(inner)
    delicate: list[InfiniteSum] = []
    steady: list[Part] = []
    for part in parts:
        if len(part.scope.ranges) != 1 or part.scope.ranges[0].upper is not None:
            checked = part.summand(max(order, part.lowest + 1))
            own = [
                check for power in (part.lowest, part.lowest + 1) for check in _sums(part.scope, checked.get(power, {}))
            ]
            (delicate if any(gamma.slope for gamma in part.whole.gammas) else sums).extend(own)
            series.add_to(total, part.summand(order))
        elif slope := tail_slope(part.whole):
            series.add_to(total, _continued(part, slope, order))
            leading = part.summand(series.valuation(part.summand, range(part.lowest, part.lowest + 4)))
            sums += [InfiniteSum(part.scope, grouped(flat), True) for flat in leading.values()]
        else:
            steady.append(part)
            series.add_to(total, part.summand(order))
    if steady:
        # These tails have the same powers for every eps, so their divergences may cancel.
        last = max(order, *(part.lowest + 1 for part in steady))
        for flat in series.total(part.summand(last) for part in steady).values():
            sums.append(InfiniteSum(steady[0].scope, grouped(flat)))
    start, conditions = reduction.check(poles, sums, tools)
    try:
        conditions += reduction.check(poles, delicate, tools)[1]
    except DivergentError as error:
        if isinstance(error, GeometricGrowthError) or not any(_has_moving_tail(part.whole) for part in parts):
            raise
        raise UnsupportedError(f"at eps = 0 {error}; only single sums are continued in eps") from None
    found = {power: reduction.evaluate(grouped(flat), tools.solver, start, conditions) for power, flat in total.items()}
    return Expanded(
        {power: own.sequence.terms for power, own in found.items()},
        max([start, *(own.sequence.start for own in found.values())]),
        tuple(conditions),
        tuple(condition for own in found.values() for condition in own.restrictions),
    )


def _sums(scope: Scope, flat: Flat) -> list[InfiniteSum]:
    """The infinite sums over the indices of a scope, innermost first."""
    return [
        InfiniteSum(Scope(scope.ranges[:count], scope.names[: count + 1], scope.signs[: count + 1]), grouped(flat))
        for count in range(len(scope.ranges), 0, -1)
        if flat and scope.ranges[count - 1].upper is None
    ]


def tail_slope(whole: GammaSum) -> Scalar:
    """s, for a summand of one index that behaves like n^(s·eps) times powers."""
    return sum((gamma.slope * gamma.exponent for gamma in whole.gammas if gamma.argument[FIRST_INDEX]), fmpq(0))


def _has_moving_tail(whole: GammaSum) -> bool:
    """Whether some power in the behaviour at infinity depends on eps."""
    slopes: dict[tuple[object, ...], Scalar] = {}
    for gamma in whole.gammas:
        lead = next((a for a in gamma.argument[FIRST_INDEX:] if a), None)
        if lead:
            line = tuple(a / lead for a in gamma.argument[FIRST_INDEX:])
            slopes[line] = slopes.get(line, 0) + gamma.slope * gamma.exponent
    return any(slopes.values())


def _continued(part: Part, slope: Scalar, order: int) -> Series:
    every = [term for _, term in part.fixed]
    letters = [a.base for term in every for _, word in term.sums for a in word]
    damped = all(not term.bases[1].is_root_of_unity and len(term.ranges) == 1 for term in every)
    if (damped and all(base.is_root_of_unity for base in letters)) or all(
        converges_absolutely(t, FIRST_INDEX) for t in every
    ):
        return part.summand(order)
    logs = sum(factor.power == 1 for factor in part.whole.series) + max(map(_logarithms, every))
    total = dict(part.summand(order + logs + 1))
    found = {power: dict(flat) for power, flat in series.truncated(total, order).items()}
    for j in range(1, logs + 2):
        at_cutoff = {
            power: {
                (m, term._replace(ranges=(AtInfinity(-1, j), *term.ranges[1:]))): c for (m, term), c in flat.items()
            }
            for power, flat in series.truncated(total, order + j).items()
        }
        series.add_to(found, at_cutoff, perm(logs + 1, j) * (-slope) ** -j, -j)
    return found


def _logarithms(term: Term) -> int:
    """A bound on the power of log n in a summand."""
    return len(term.ranges) - 1 + sum(a.weight == 1 for _, word in term.sums for a in word)
