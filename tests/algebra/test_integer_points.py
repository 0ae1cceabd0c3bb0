from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from wa.algebra import forms
from wa.algebra.integer_points import integer_point

FORMS = st.lists(st.integers(-7, 7), min_size=4, max_size=4).map(forms.trimmed)
BOX = [forms.plus(forms.times(forms.variable(j), sign), 4) for j in (1, 2, 3) for sign in (1, -1)]


@settings(max_examples=300)
@given(st.lists(FORMS, max_size=5), st.lists(FORMS, max_size=1))
def test_against_enumeration(nonnegative, zero):
    def fits(point):
        return all(forms.change(f, point) >= 0 for f in nonnegative + BOX) and not any(
            forms.change(f, point) for f in zero
        )

    found = integer_point(3, nonnegative + BOX, zero)
    if found is None:
        assert not any(fits((1, *point)) for point in product(range(-4, 5), repeat=3))
    else:
        assert fits(found)


def test_rational_points_are_not_enough():
    # Pugh's example: 27 ≤ 11x + 13y ≤ 45 and -10 ≤ 7x - 9y ≤ 4.
    assert integer_point(2, [(-27, 11, 13), (45, -11, -13), (10, 7, -9), (4, -7, 9)]) is None
