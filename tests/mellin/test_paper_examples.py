"""Section 3 of Höschele et al., "MT: A Mathematica package to compute convolutions", by the numbers of its outputs."""

import pytest
import sympy

import wa
from tests.helpers import is_zero

PLUS = [f"PlusDistribution({k}, 1-x)" for k in range(4)]
LOGS = "Convolution(H((0,),x)/(1+x), H((0,),x)/(1-x), x)"
DILOGARITHM = "(H((0,1),x) - pi**2/6)/(1-x)"
SQUARE = f"Convolution({PLUS[0]}, {PLUS[0]}, x)"

EXACT = {
    "2": (LOGS, "(H((0,-1,0),x) - H((0,1,0),x) - H((0,0,0),x) - pi**2*log(x)/12 - zeta(3)/2)/(1+x)"),
    "3": (
        f"Convolution({PLUS[0]}, {DILOGARITHM}, x)",
        "(-H((1,0,1),x) - H((0,1,0),x) - 2*H((0,1,1),x) + pi**2*(log(x) - log(1-x))/6 - H((0,0,1),x) - zeta(3))/(1-x)",
    ),
    "4 and 9": (SQUARE, f"2*{PLUS[1]} - log(x)/(1-x) - pi**2*DiracDelta(1-x)/6"),
    "11": ("Mellin(H((1,),x)/(1+x), x, n)", "(-1)**(n-1)*(S((-1,1),n-1) + pi**2/12 - log(2)**2/2)"),
    "12": (f"Mellin({DILOGARITHM}, x, n)", "S((2,1),n-1) - 2*zeta(3)"),
    "13": (f"Mellin({PLUS[2]}, x, n)", "-2*S((1,1,1),n-1)"),
    "17": ("InverseMellin(S((2,1),n)/n, n, x)", "pi**2*H((1,),x)/6 - H((1,0,1),x)"),
    # The paper's output belongs to S_{-1}, though its input shows S_1.
    "18": ("InverseMellin((-1)**n*S((-1,),n)/n, n, x)", "-log(2)*InverseMellin((-1)**n/n, n, x) - log(1+x) + log(2)"),
    "19": (PLUS[3], "-6*DReg(H((1,1,1,1),x), x)"),
    "20": ("DReg(H((1,1,1,1),x), x)", f"-{PLUS[3]}/6"),
    "22": (
        "S((1,-1),n+2)/n",
        "S((1,-1),n)/n + 3*S((-1,),n)/(2*n) - S((-1,),n+1)/(n+1) - S((-1,),n+2)/(2*(n+2))"
        " - 5*(-1)**n/(4*n) - 3*(-1)**(n+1)/(2*(n+1)) - (-1)**(n+2)/(4*(n+2))",
    ),
    "23": ("S((-1,2),n+1)", "S((-1,2),n) - (-1)**n*S((2,),n)/(n+1) - (-1)**n/(n+1)**3"),
    "24": ("S((2,),n)*S((-1,),n)", "S((-1,2),n) + S((2,-1),n) - S((-3,),n)"),
    "25 and 26": ("InverseMellin(S((-1,),n+1), n, x)", "InverseMellin(S((-1,),n) - (-1)**n/(n+1), n, x)"),
}


@pytest.mark.parametrize("name", EXACT)
def test_closed_form(name):
    given, printed = EXACT[name]
    assert is_zero(f"{given} - ({printed})")


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        pytest.param(LOGS, 0.600799, id="5"),
        pytest.param(f"Convolution({PLUS[0]}, {DILOGARITHM}, x)", -2.86725, id="6"),
        pytest.param("Convolution(x + x**2, log(x), x)", -0.878459, id="8, without c"),
        pytest.param("Convolution((1+c)*x + x**2, log(x), x)", -0.878459 - 2 * 0.503973, id="8"),
        pytest.param("Mellin(H((1,),x)/(1+x), x, 12)", 0.133014, id="14"),
        pytest.param(f"Mellin({DILOGARITHM}, x, 12)", -0.351258, id="15"),
        pytest.param(f"Mellin({PLUS[2]}, x, 12)", -14.684, id="16"),
    ],
)
def test_number(text, printed):
    assert float(wa.evaluate(text, at={"x": "3/10", "c": 2})) == pytest.approx(printed, rel=1e-5)


def test_outputs_7_and_10_leave_the_distributions_standing():
    x = sympy.Symbol("x")
    found = wa.evaluate(SQUARE, 10, {"x": "3/10"}).as_coefficients_dict()
    printed = {wa.PlusDistribution(1, 1 - x): 2, sympy.DiracDelta(1 - x): -1.64493, 1: 1.71996}
    assert {own: float(c) for own, c in found.items()} == pytest.approx(printed, rel=1e-5)


def test_output_18_as_typed_has_no_inverse():
    text = "InverseMellin((-1)**n*S((1,),n)/n, n, x)"
    with pytest.raises(wa.UnsupportedError, match=r"\(-1\)\*\*n\*Mellin\(-log\(1 - x\)"):
        wa.reduce(text)
    assert is_zero(f"{text} + log(1-x)", moments="even")
    assert is_zero(f"{text} - log(1-x)", moments="odd")


def test_output_21_has_a_constant_beside_the_distribution():
    found = wa.reduce(f"{PLUS[1]}*H((0,1),x)").expr
    plus = wa.PlusDistribution(1, 1 - sympy.Symbol("x"))
    assert found.coeff(plus) == sympy.pi**2 / 6
    assert is_zero(f"{found.subs(plus, 0)} - H((1,),x)*(pi**2 - 6*H((0,1),x))/(6*(1-x))")
