import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wa
from tests.helpers import is_zero, run

LEVEL_2 = ["pi**4", "pi**2*log(2)**2", "log(2)**4", "log(2)*zeta(3)", "polylog(4,1/2)"]


@settings(max_examples=15)
@given(st.lists(st.integers(-50, 50), min_size=5, max_size=5).filter(any), st.integers(1, 30))
def test_a_combination_is_recovered_from_its_digits(numerators, denominator):
    text = " + ".join(f"({c})/{denominator}*{name}" for c, name in zip(numerators, LEVEL_2))
    found = wa.identify(mpmath.nstr(wa.evaluate(text, 40), 40, strip_zeros=False), level=2, weight=4)
    assert is_zero(f"{text} - ({found.expr})")
    assert found.surplus >= 8


@settings(max_examples=60)
@given(st.randoms(use_true_random=True), st.integers(3, 60), st.sampled_from([(1, 5), (2, 3), (4, 2)]))
def test_random_digits_never_fit(random, length, space):
    digits = "".join(random.choice("123456789") for _ in range(length))
    with pytest.raises((wa.LimitError, wa.UnsupportedError)):
        wa.identify(f"0.{digits}", *space)


@pytest.mark.parametrize(
    ("text", "level", "weight"),
    [
        ("MZV(-3,1,-1,1)", 2, 6),
        ("Sum(1/((k+m)**2*(2*m+4*k+1)), (m,1,oo), (k,1,oo))", 4, 3),
        ("Z(oo,(2,1),(I,-1))", 4, 3),
        ("polygamma(1,1/3)", 3, 2),
        ("-10**6*zeta(3) + 1/7", 1, 3),
    ],
)
def test_expressions(text, level, weight):
    assert is_zero(f"{text} - ({wa.identify(text, level, weight).expr})")


def test_an_mpmath_number():
    assert wa.identify(wa.evaluate("-pi**2/12", 30), weight=2).expr == wa.parse("-pi**2/12")


def test_too_few_digits():
    with pytest.raises(wa.LimitError, match=r"10 digits are too few .* give \d+ digits"):
        wa.identify("0.1380943893", level=4, weight=3)


def test_no_relation_states_the_height():
    status, out, err = run("identify", "E", "--level", "2", "--weight", "3")
    assert (status, out) == (1, "")
    assert "no relation" in err
    assert "up to the height 10**" in err


def test_verify_by_fitting():
    assert "the fit agrees: 17*pi**4/360" in str(wa.verify("Sum(harmonic(k)**2/k**2, (k,1,oo))", pslq=True))
    wrong = wa.verify("Sum(1/k**2, (k,1,oo))", against="pi**2/7", pslq=True)
    assert "DISAGREES: the direct sum fits pi**2/6" in str(wrong)
