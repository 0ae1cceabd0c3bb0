"""Integrals by the tanh-sinh rule, whose error is estimated from the rule with half as many points."""

from collections.abc import Callable
from functools import lru_cache
from math import inf
from operator import mul

from flint import acb, arb, ctx, fmpq

from wa.direct import extrapolation, laurent
from wa.direct.laurent import Laurent
from wa.direct.numbers import Value, ball

Integrand = Callable[[list[Value]], list[Value]]

# Points per unit of the rule's variable at each effort, by the number of nested integrals.
_DENSITIES = [(16, 32, 64, 128), (8, 12, 16, 24), (3, 4, 6, 8), (2, 2, 3, 4)]
_REACH = 4.5
_PANELS = 160
_GAUSS_POINTS = 24


@lru_cache(maxsize=32)
def _rule(density: int, reach: float, precision: int) -> list[tuple[arb, arb]]:
    """Points in (0, 1) and their weights."""
    last, found = int(reach * density) // 2 * 2, []
    for k in range(-last, last + 1):
        t = arb(k) / density
        u = (1 / (1 + (-arb.pi() * t.sinh()).exp())).mid()
        found.append((u, (arb.pi() * t.cosh() * u * (1 - u) / density).mid()))
    return found


def integral(integrand: Integrand, lower: Value, upper: Value, depth: int, effort: int) -> Value:
    if type(lower) is float and type(upper) is float:
        return integral(integrand, lower, 0, depth, effort) + integral(integrand, 0, upper, depth, effort)
    if type(lower) is float:
        return -integral(integrand, upper, lower, depth, effort)
    rule = _rule(_DENSITIES[min(depth, len(_DENSITIES)) - 1][effort], _REACH - (depth > 2), ctx.prec)
    if type(upper) is float:
        sign = 1 if upper == inf else -1
        points, weights = [lower + sign * u / (1 - u) for u, _ in rule], [sign * w / (1 - u) ** 2 for u, w in rule]
    else:
        points, weights = [lower + (upper - lower) * u for u, _ in rule], [(upper - lower) * w for _, w in rule]
    terms = list(map(mul, integrand(points), weights))
    terms = _without_noise(_without_noise(terms)[::-1])
    fine = sum(terms)
    return with_error(fine, [fine - 2 * sum(terms[::2]), terms[0], terms[-1]])


def _without_noise(terms: list[Value]) -> list[Value]:
    """Poles that cancel at an end magnify rounding errors, so the points stop where those outgrow the terms."""

    def is_noise(term: Value, inner: Value) -> bool:
        if type(term) is Laurent:
            powers = range(term.first, term.last + 1)
            return any(is_noise(laurent.coefficient(term, k), laurent.coefficient(inner, k)) for k in powers)
        return ball(term).rad() > abs(ball(inner)).upper()

    count = len(terms)
    # Two at a time, to keep the coarser rule.
    while 5 * count > 4 * len(terms) and is_noise(terms[count - 1], terms[count - 3]):
        count -= 2
    return terms[:count]


def with_error(value: Value, errors: list[Value]) -> Value:
    """The value, widened by the midpoints of the errors."""
    if type(value) is Laurent:
        powers = range(value.first, value.last + 1)
        return Laurent(value.first, [with_error(*_coefficients(value, errors, power)) for power in powers])
    noise = arb(0, sum((abs(ball(error).mid()) for error in errors), arb(0)).upper())
    return value + (acb(noise, noise) if type(value) is acb else noise)


def _coefficients(value: Value, errors: list[Value], power: int) -> tuple[Value, list[Value]]:
    return laurent.coefficient(value, power), [laurent.coefficient(error, power) for error in errors]


def continued(integrand: Integrand, lower: Value, upper: Value) -> Value:
    """An integral that diverges like powers at its ends, continued in those powers.

    The panels from 1/(n + 3) to 1/(n + 2) of the length, measured from an end, make a series of the same kind.
    """
    gauss = [arb.legendre_p_root(_GAUSS_POINTS, k, weight=True) for k in range(_GAUSS_POINTS)]
    total = acb(0)
    for end, length in (lower, upper - lower), (upper, lower - upper):
        terms = []
        for n in range(_PANELS):
            middle, half = (fmpq(1, n + 2) + fmpq(1, n + 3)) / 2, (fmpq(1, n + 2) - fmpq(1, n + 3)) / 2
            values = integrand([end + length * (middle + half * x) for x, _ in gauss])
            terms.append(sum(value * w for value, (_, w) in zip(values, gauss)) * half * (upper - lower))
        total += extrapolation.continued(terms)
    return total
