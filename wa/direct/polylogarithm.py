"""G(letters; x) at many real x, as an integrand needs it: Taylor series, each centre within reach of the one before."""

from bisect import bisect_right

from flint import acb, acb_poly, arb

from wa.direct.functions import integral_partial_sums, times_t_over
from wa.direct.numbers import UndecidedError, Value, ball, complex_ball, narrowed

# Each step covers half the distance to the nearest letter, so every term gains a bit.
_TERMS = 130
_MOST_CENTRES = 2000


class Polylogarithm:
    def __init__(self, letters: list[Value]) -> None:
        self._letters = letters
        self._start = min([arb(1), *(abs(ball(a)).mid() for a in letters if a != 0)]) / 2
        self._centres: dict[int, list[arb]] = {1: [], -1: []}
        self._series: dict[int, list[list[acb_poly]]] = {1: [], -1: []}

    def __call__(self, x: Value) -> Value:
        x = narrowed(complex_ball(x))
        if type(x) is not arb:
            raise UndecidedError("G and H are integrated at real arguments only")
        size, side = abs(x).mid(), 1 if x > 0 else -1
        if size <= self._start:
            count = int(_TERMS / float((2 * self._start / size).log_base(2))) + 2
            return _rounded(integral_partial_sums(self._letters, x, count)[-1])
        centres, series = self._centres[side], self._series[side]
        if not centres:
            suffixes = [self._letters[j:] for j in range(len(self._letters))]
            self._add_centre(
                side, self._start, [integral_partial_sums(w, side * self._start, _TERMS)[-1] for w in suffixes]
            )
        while centres[-1] + (step := self._step(side * centres[-1])) < size:
            if len(centres) > _MOST_CENTRES:
                raise UndecidedError("a letter of G or H lies on the path")
            self._add_centre(side, (centres[-1] + step).mid(), [own(acb(side * step)) for own in series[-1]])
        place = bisect_right(centres, size) - 1
        return _rounded(series[place][0](acb(x - side * centres[place])))

    def _step(self, centre: arb) -> arb:
        return min(abs(centre - a).mid() for a in (0, *self._letters)) / 2

    def _add_centre(self, side: int, size: arb, values: list[Value]) -> None:
        found, series = [], [acb(1)] + [acb(0)] * _TERMS
        for a, value in zip(reversed(self._letters), reversed(values)):
            divided = times_t_over(series, complex_ball(a - side * size))[1:]
            series = [acb(value).mid(), *((c / n).mid() for n, c in enumerate(divided, 1))]
            found.append(acb_poly(series))
        self._centres[side].append(size)
        self._series[side].append(found[::-1])


def _rounded(value: Value) -> Value:
    """With the error of the truncation, by a wide margin."""
    value = narrowed(acb(value).mid())
    return value * (1 + arb(0, arb(2) ** (20 - _TERMS)))
