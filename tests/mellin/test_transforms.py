import pickle

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import wa
from tests.helpers import close, is_zero, run

DISTRIBUTIONS = st.sampled_from(["DiracDelta(1-x)", *(f"PlusDistribution({k}, 1-x)" for k in range(4))])


@st.composite
def functions(draw, weight):
    """Integrable at 1: each pole there meets a zero."""
    word = tuple(draw(st.lists(st.sampled_from([-1, 0, 1]), max_size=weight)))
    pole = draw(st.sampled_from(["1", "1/(1+x)", "1/(1+x)**2", "1/(1+x)**3", "log(x)/(1-x)", "log(x)**2/(1-x)**2"]))
    return f"({draw(st.integers(-3, 3))} + x)*x**({draw(st.integers(-2, 2))})*{pole}" + f"*H({word}, x)" * bool(word)


@given(functions(3), DISTRIBUTIONS, st.sampled_from(["0", "1", "CF*nl"]))
def test_the_inverse_undoes_the_transform(function, distribution, factor):
    text = f"{function} + {factor}*{distribution}"
    moments = wa.reduce(f"Mellin({text}, x, n)")
    assert is_zero(f"InverseMellin({moments.expr}, n, x) - {factor}*{distribution} - {function}")


@settings(max_examples=settings().max_examples // 4)
@given(functions(2) | DISTRIBUTIONS)
def test_the_transform_agrees_with_quadrature(function):
    assert wa.verify(f"Mellin({function}, x, n)", at={"n": 4}, digits=10)


ELEMENTARY = st.builds(
    "x**({})*{}*{}".format,
    st.integers(-2, 2),
    st.sampled_from(["1", "1/(1+x)", "1/(1+x)**2", "log(x)/(1-x)"]),
    st.sampled_from(["1", "log(x)", "log(1-x)", "log(1+x)", "log(1-x)**2", "log(x)*log(1+x)"]),
)


@settings(max_examples=settings().max_examples // 2)
@given(ELEMENTARY, ELEMENTARY | st.integers(0, 2), st.integers(1, 9))
def test_a_convolution_agrees_with_quadrature(first, second, tenths):
    def callable_of(text):
        return sympy.lambdify("x", wa.parse(text), "mpmath")

    with mpmath.workdps(40):
        f, x, tiny = callable_of(first), mpmath.mpf(tenths) / 10, mpmath.mpf(10) ** -30
        if isinstance(second, int):
            first, f = f"(1-x)*{first}", callable_of(f"(1-x)*{first}")
            k, second = second, f"PlusDistribution({second}, 1-x)"
            want = mpmath.quad(lambda y: mpmath.log(1 - y) ** k / (1 - y) * (f(x / y) / y - f(x)), [x + tiny, 1 - tiny])
            want += f(x) * mpmath.log(1 - x) ** (k + 1) / (k + 1)
        else:
            g = callable_of(second)
            want = mpmath.quad(lambda y: f(x / y) * g(y) / y, [x + tiny, 1 - tiny])
    assert close(wa.evaluate(f"Convolution({first}, {second}, x)", 20, {"x": f"{tenths}/10"}), want, 15)


def test_a_convolution_past_the_weight_of_the_tables():
    found = wa.reduce("Convolution(log(x)**5/(1+x), log(x)**3*log(1+x)/(1+x), x)")
    with mpmath.workdps(30):
        x, log = mpmath.mpf(1) / 5, mpmath.log
        want = mpmath.quad(lambda y: log(x / y) ** 5 / (x + y) * log(y) ** 3 * log(1 + y) / (1 + y), [x, 1])
    assert close(wa.evaluate(found, 25, {"x": "1/5"}), want, 20)


def test_delta_is_even():
    assert is_zero("Convolution(DiracDelta(x-1), log(x), x) - log(x)")


def test_coefficients_are_expanded_in_eps():
    assert is_zero("Convolution(CF/eps + x, 1/(1-eps), x) - (1 - x - CF*log(x)/eps)/(1-eps)", order=2)


def test_verify_compares_moments_and_can_disagree():
    square = "Convolution(PlusDistribution(0,1-x), PlusDistribution(0,1-x), x)"
    assert wa.verify(square)
    assert wa.verify(square, against="2*PlusDistribution(1,1-x) - log(x)/(1-x)").status == "disagrees"


def test_verify_integrates_poles_that_cancel_at_one():
    assert wa.verify("Mellin((H((0,1,0),x) + 2*zeta(3) - zeta(2)*(1-x))/(1-x)**2, x, n)", at={"n": 2}, digits=8)


def test_the_choice_of_moments_reaches_verify():
    text = "InverseMellin((-1)**n/n**2, n, x)"
    assert wa.verify(pickle.loads(pickle.dumps(wa.reduce(text, moments="odd"))))
    assert run("verify", text, "--moments", "even")[0] == 0


def test_the_kind_of_sum_can_be_chosen():
    assert wa.reduce("Z(n,(1,1),(1,1))", sums="S").expr == wa.parse("S((1,1),n) - S((2,),n)")
    assert wa.reduce("Mellin(-log(1-x), x, n)", sums="Z").expr == wa.parse("Z(n,(1,),(1,))/n")


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("Mellin(1/(1-x), x, n)", wa.DivergentError, "PlusDistribution"),
        ("Convolution(log(1-x)/(1-x), x, x)", wa.DivergentError, "PlusDistribution"),
        ("Mellin(1/x**2, x, 1)", wa.DivergentError, "at x = 0"),
        ("log(1-x)*DiracDelta(1-x)", wa.DivergentError, "infinite at x = 1"),
        ("Mellin(DiracDelta(1-x)**2, x, n)", wa.UnsupportedError, "product of distributions"),
        ("Mellin(log(2-x), x, n)", wa.UnsupportedError, "harmonic polylogarithms"),
        ("InverseMellin(n, n, x)", wa.UnsupportedError, "derivatives of DiracDelta"),
    ],
)
def test_refusal(text, error, cause):
    with pytest.raises(error, match=cause):
        wa.reduce(text)
