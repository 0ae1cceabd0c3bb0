"""The corners of the class, each against direct summation."""

import pytest
import sympy

import wa
from tests.helpers import close, is_zero


@pytest.mark.parametrize(
    "text",
    [
        "Sum(1/(2*k+1)**2, (k,-n,n))",
        "Sum((-1)**k/(2*k-1)**2, (k,n,-oo))",
        "Sum(1/(k+1)**3, (k,oo,n))",
        "Sum((-1)**k/(2*k+2*n+1), (k,-oo,oo))",
        "Sum(1/(2*k+1), (k,-900,700))",
        "Sum(1/((2*k+1)*(k+m+1/2)), (m,0,3), (k,-500,-420))",
        "Sum(polygamma(1,k/2)/k**2, (k,1,oo))",
        "Sum(harmonic(k/3+1/4)/(k+1), (k,0,n))",
        "Sum(polygamma(0,1/2-k)*polygamma(2,n-k+1), (k,0,n))",
        "Sum(harmonic(k,-2)*Z(k,(0,1),(2,-1)), (k,1,n))",
        "Sum(cos(pi*k/3)*sin(pi*(k+n)/2)/k, (k,1,n))",
        "Sum(binomial(k,3)*rf(k+1,2)*x**(k/2), (k,0,n))",
        "Sum((1-x)**k*((1+I)/2)**k/k**2, (k,1,oo))",
        "Sum(0**(k-m)*x**m/(k+1), (m,0,k), (k,0,n))",
        "Sum(1/(a*k**2+2*a*k*n+a*n**2+a*k+a*n), (k,1,oo))",
        "Sum(1/(2**k*k+2**(k+1)), (k,0,oo))",
        "Sum(1/(1/k+1/m)/(k*m)**3, (m,1,oo), (k,1,oo))",
        "Sum(k**2*m/(k+m)**6, (m,1,oo), (k,1,oo))",
        "Sum((k*Sum(1/(k+m+n)**2, (m,1,oo))-1)/k, (k,1,oo))",
        "Sum(Sum((2*k-m)/(k+m+n)**3+1/(m+1)**2, (m,1,oo))/k**2, (k,1,oo))",
        "Sum(k*(polygamma(1,k+n)-1/(k+n)-1/(2*(k+n)**2)), (k,1,oo))",
        "Sum(x**k*y**m/(k*(k+m)**2), (m,1,oo), (k,1,oo))",
        "Sum(2**(-k)*3**(-m)/(k*(k+m)**2), (m,1,oo), (k,1,oo))",
        "Sum(2**k*4**(-m)/(k*m), (m,k,oo), (k,1,oo))",
        "Sum(Sum(1/k,(k,1,m))/(m+n), (m,1,n))*Sum(1/k,(k,1,n))/(n**2+1)",
        "Sum(1/(k+m)**2, (m,1,oo), (k,1,n))",
    ],
)
def test_against_direct_summation(text):
    assert wa.verify(text, digits=12)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("Sum(1/(i*(i+j)), (j,1,n), (i,1,n))", "Sum(1/(i*(i+j)), (i,1,n), (j,1,n))"),
        ("Sum((-1)**(k+1)/k, (k,1,2*n))", "Sum(1/(n+k), (k,1,n))"),
        ("Sum(harmonic(k)/(n+1-k), (k,1,n))", "harmonic(n+1)**2 - harmonic(n+1,2)"),
        ("Sum(x**k/(k*(n+1-k)), (k,1,n))", "Sum(x**(n+1-k)/(k*(n+1-k)), (k,1,n))"),
        ("Sum(k**3, (k,1,10**9))", "(10**9*(10**9+1)/2)**2"),
    ],
)
def test_equal_sums_differ_by_zero(left, right):
    assert is_zero(f"{left} - ({right})")


def test_a_value_before_a_spurious_pole_is_special():
    result = wa.reduce("Sum(1/((k+2)*(k+n)), (k,1,oo))")
    assert result.valid_from == {"n": 3}
    assert result.special[0] == sympy.Rational(3, 4)
    assert sympy.simplify(result.special[2] - (sympy.pi**2 / 6 - sympy.Rational(5, 4))) == 0


def test_an_empty_sum_is_zero_whatever_its_summand():
    assert wa.reduce("Sum(1/(n*k), (k,1,n))").special == {0: 0}


def test_an_index_with_a_true_pole_has_no_value():
    result = wa.reduce("Sum(1/(k+n-3)**2, (k,1,oo))")
    assert (result.valid_from, result.special) == ({"n": 3}, {})


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("Sum(x**k, (k,0,oo))", ["Abs(x) < 1"]),
        ("Sum((-x)**k/k, (k,1,oo))", ["Abs(x) <= 1", "x != -1"]),
        ("Sum((x/2)**(2*k)/k**2, (k,1,oo))", ["Abs(x) <= 2"]),
        ("Sum(x**(-k)*k, (k,1,oo))", ["Abs(x) > 1"]),
        ("Sum((x/y)**k*k, (k,1,oo))", ["Abs(x) < Abs(y)"]),
        ("Sum(x**m/k**2, (m,1,k), (k,1,oo))", ["Abs(x) <= 1", "x != 1"]),
        ("Sum(x**m/k**3, (m,1,k), (k,1,oo))", ["Abs(x) <= 1"]),
        ("Sum(x**k*y**m/(k*m)**2, (m,k,oo), (k,1,oo))", ["Abs(y) <= 1", "Abs(x*y) <= 1"]),
    ],
)
def test_conditions(text, conditions):
    assert wa.reduce(text).conditions == conditions


def test_every_term_converges_where_the_input_does():
    text = "Sum(x**k*y**m/(k*(k+m)**2), (m,1,oo), (k,1,oo))"
    result = wa.reduce(text)
    assert result.conditions == ["Abs(x) <= 1", "Abs(y) <= 1"]
    for at in {"x": "1/2", "y": "1/5"}, {"x": "1/5", "y": "-1/2"}:
        assert wa.verify(result, at=at)


def test_a_removable_point_has_its_limit():
    result = wa.reduce("Sum(x**m/k**3, (m,1,k), (k,1,oo))")
    assert close(wa.evaluate(result, at={"x": 1}), wa.evaluate("pi**2/6"), 30)


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        ("Sum(harmonic(k)/k, (k,1,oo))", wa.DivergentError, r"over k .* log\(k\)/k"),
        ("Sum((k-1)*(k-2)*(k-4)/(m*k**5), (m,1,oo), (k,1,oo))", wa.DivergentError, "over m"),
        ("Sum(n/(k+n), (k,1,oo))", wa.DivergentError, "over k"),
        ("Sum(1/k, (k,1,oo)) - Sum(1/k, (k,1,oo))", wa.DivergentError, "over k"),
        ("Sum(1/(2*k+1), (k,-oo,oo))", wa.DivergentError, "over k"),
        ("Sum(x**k*k, (k,-oo,oo))", wa.DivergentError, "geometrically"),
        ("Sum(3**m/2**k, (m,1,k), (k,1,oo))", wa.DivergentError, r"\(3/2\)\*\*k"),
        ("Sum(1/(k*(k**2-9)), (k,-oo,-1))", wa.SingularError, "k = -3"),
        ("Sum(1/(k-5), (k,1,n))", wa.SingularError, "n = 5, k = 5"),
        ("Sum(1/(3*k-5*m-1000), (m,1,oo), (k,1,oo))", wa.SingularError, "k = 335, m = 1"),
        ("Sum(1/(k+1), (k,1,-3))", wa.SingularError, "k = -1"),
        ("Sum(polygamma(0,2-k/2), (k,1,n))", wa.SingularError, "k = 4"),
        ("Sum(S((1,),n-2*k), (k,1,n))", wa.SingularError, "negative upper limit"),
        ("1/(MZV(2,1)-zeta(3))", wa.SingularError, "division by zero"),
        ("Sum(log(k)/k**2, (k,1,oo))", wa.UnsupportedError, r"log\(k\)"),
        ("Sum(1/(k*harmonic(k)), (k,1,n))", wa.UnsupportedError, r"1/harmonic\(k\)"),
        ("Sum(1/((k+a)*(k+b)), (k,1,oo))", wa.UnsupportedError, "both a and b"),
        ("Sum(1/k, (k,1,n/2))", wa.UnsupportedError, "n/2"),
        ("Sum(1/(k+10**9)**2, (k,1,oo))", wa.LimitError, "WA_MAX_OFFSET"),
        ("Sum(1/(1000003*k+1)**2, (k,1,oo))", wa.LimitError, "WA_MAX_LEVEL"),
        ("Sum(k**100000, (k,1,n))", wa.LimitError, "WA_MAX_DEGREE"),
    ],
)
def test_refusals_name_the_cause(text, error, words):
    with pytest.raises(error, match=words):
        wa.reduce(text)


def test_the_explanation_shows_each_step():
    steps = "\n".join(wa.reduce("Sum(1/((k+m)**2*(2*m+4*k+1)), (m,1,oo), (k,1,oo))", explain=True).steps)
    for title in "Partial fractions", "Method of differences, shifting v by 1, i1 by -1", "Outermost sum":
        assert title in steps
