import pickle
from fractions import Fraction

from flint import fmpq
from hypothesis import assume, given
from hypothesis import strategies as st

from wa.algebra import bases, scalars
from wa.algebra.rational_functions import symbol
from wa.numerics import balls

BASES = st.builds(
    lambda turn, size, root: bases.root_of_unity(turn) * bases.factorize(fmpq(size)) ** root,
    st.builds(Fraction, st.integers(0, 30), st.sampled_from([1, 2, 3, 4, 5, 8, 9, 12, 16])),
    st.sampled_from([1, 1, 2, 3, 6]),
    st.sampled_from([Fraction(1), Fraction(1, 2), Fraction(-3, 2)]),
)


@given(BASES, BASES, st.integers(-3, 3))
def test_arithmetic_agrees_with_balls(a, b, n):
    exact = scalars.power_of(a) * n + scalars.power_of(b) ** 2
    assert balls.of_scalar(exact).overlaps(balls.of_base(a) * n + balls.of_base(b) ** 2)
    assert scalars.power_of(a) * scalars.power_of(b) == scalars.power_of(a * b)


@given(BASES, st.booleans())
def test_inverse(base, symbolic):
    value = 1 - scalars.power_of(base) * (symbol("x") if symbolic else 1)
    assume(value)
    assert value * (1 / value) == 1


@given(BASES)
def test_polar_form_is_recovered(base):
    assert scalars.as_base(scalars.power_of(base)) is base


def test_numbers_without_a_polar_form():
    i = scalars.power_of(bases.IMAGINARY_UNIT)
    assert scalars.as_base(2 + i) is None
    assert scalars.as_base(symbol("x") + i) is None


def test_rational_functions_cancel_and_pickle():
    x, y = symbol("x"), symbol("λ")
    assert (x**2 - y**2) / (x - y) - y - x == 0
    value = (x + 2 * y) / (3 - x) * scalars.power_of(bases.root_of_unity(Fraction(1, 3)))
    assert pickle.loads(pickle.dumps(value)) == value
