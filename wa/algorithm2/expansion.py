"""What the expansion in eps leaves of each factor: one ratio of Gamma functions times nested sums.

The expansion is done under the sum, by `wa.gamma`. So polygamma factors need no parameters of their own, and every
integral that follows is free of eps.
"""

from fractions import Fraction
from math import inf

from wa.algebra.bases import ONE, Base
from wa.algorithm2.kummer import Ratio
from wa.errors import UnsupportedError
from wa.gamma.separation import Factor, Samples

HALF = Fraction(1, 2)
_UPPER, _LOWER = (HALF, Fraction(1)), (Fraction(1), Fraction(1))


def pairs(factor: Factor) -> int | None:
    """e if the Gamma functions that are left are (Γ(n + 1/2)/Γ(n + 1))^e."""
    count = factor.leftover.get(_UPPER, 0)
    return count if factor.leftover == ({_UPPER: count, _LOWER: -count} if count else {}) else None


def ratio(count: int) -> Ratio:
    """(Γ(n + 1/2)/Γ(n + 1))^count, for a count of -1, 0 or 1."""
    return Ratio(HALF if count > 0 else Fraction(1), HALF if count < 0 else Fraction(1))


def degree(factor: Factor) -> float:
    """The power of n with which the factor grows."""
    return max(factor.growth.values(), default=-inf) - (pairs(factor) or 0) / 2


def common_base(samples: Samples) -> Base:
    """The base of the tail. Its other factors must be those that half-integer arguments give."""
    bases = {key[0] for key in samples.tail} or {ONE}
    if len(bases) > 1 or any(a.base is not ONE for key in samples.tail for a in key[2]):
        raise UnsupportedError(
            "alternating or geometric nested sums beside half-integer Gamma functions are not handled"
        )
    if any(key[1][2] > 2 or any(a.offset.denominator > 2 for a in key[2]) for key in samples.tail):
        raise UnsupportedError(
            "beside half-integer Gamma functions, denominators must have integer or half-integer roots"
        )
    return bases.pop()


def beyond_poles(samples: Samples) -> Samples:
    """With a tail that starts where n ≥ 1 and every denominator is positive."""
    return samples.starting_at(max([1, *(-key[1][1] // key[1][2] + 1 for key in samples.tail)]))
