"""The limit of partial sums, by fitting S(N) = S + Σ c(p, m) log(N)^m / N^p.

The fit uses N in steps of a period, which hides factors such as (-1)^N. Neither the period nor the power of the
logarithm is known, so several are tried. Each is judged by two more fits: one with an order less, and one at N - 1,
which exposes a sequence that only oscillates. The error is an estimate, not a bound.
"""

from collections.abc import Iterator
from functools import lru_cache
from operator import mul

from flint import acb, arb, arb_mat, ctx

from wa.direct.numbers import Value, ball

_PERIODS = (2, 4, 1, 12, 6, 8, 3, 24, 10, 16, 20, 18, 14, 36, 30, 48, 60)
_MOST_UNKNOWNS = 130
# Two fits can agree by luck, and the best of many is taken.
_CAUTION = 30


def limit(partial_sums: list[Value], logs: int, digits: int) -> Value:
    """A ball whose radius is the estimated error. The search ends once it has `digits` digits."""
    sums = [ball(value) for value in partial_sums]
    scale = max(abs(sums[-1]).mid(), abs(sums[len(sums) // 2]).mid())
    best, least = sums[-1], arb.pos_inf()
    for value, *others in _estimates(sums, logs, digits):
        error = max(abs(value - other).upper() for other in others) * _CAUTION
        if error < least:
            best, least = value, error
        if least <= scale * arb(10) ** -digits:
            break
    noise = arb(0, least)
    return best + (noise if isinstance(best, arb) else acb(noise, noise))


def _estimates(sums: list[Value], logs: int, digits: int) -> Iterator[list[Value]]:
    # Geometric convergence needs no fit.
    yield [sums[-1], sums[-2], sums[len(sums) // 2], sums[len(sums) * 3 // 4]]
    for period in _PERIODS:
        available = (len(sums) - 1) // period
        for power in range(logs + 1):
            orders = min(min(available * 3 // 4, _MOST_UNKNOWNS) // (power + 1), digits // 2 + 8)
            if orders < 3:
                break
            last = min(available, 3 * orders * (power + 1))
            stride = period * (available // last)
            yield [
                _fit(sums, stride, offset, last, orders - fewer, power) for offset, fewer in ((0, 0), (1, 0), (0, 1))
            ]


def _fit(sums: list[Value], stride: int, offset: int, last: int, orders: int, logs: int) -> Value:
    weights = _weights(last, orders, logs, ctx.prec)
    return sum(map(mul, weights, sums[stride * last - offset :: -stride]))


@lru_cache(maxsize=512)
def _weights(last: int, orders: int, logs: int, precision: int) -> list[arb]:
    """w with S = Σ w_j S(last - j). They do not depend on the unit in which N is measured."""
    points = [arb(last - j) / last for j in range(orders * (logs + 1) + 1)]
    rows = [[x.log() ** m / x**p for x in points] for p in range(1, orders + 1) for m in range(logs + 1)]
    with ctx.workprec(2 * precision):
        matrix = arb_mat([[arb(1)] * len(points), *rows])
        solution = matrix.solve(arb_mat([[1]] + [[0]] * len(rows)), algorithm="approx")
    return [weight.mid() for weight in solution.entries()]
