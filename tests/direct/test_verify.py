import pytest

import wa

EQ3 = "Sum(1/((k+m)**2*(2*m+4*k+1)), (m,1,oo), (k,1,oo))"


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (EQ3, "4 - 2*Catalan*pi - pi**2/6 - 4*log(2) + 21*zeta(3)/4"),
        ("Sum(harmonic(k)**2/k**2, (k,1,oo))", "17*pi**4/360"),
        ("Sum(I**k/k, (k,1,oo))", "-log(1-I)"),
        ("Sum(k*x**k, (k,1,oo))", "x/(1-x)**2"),
        ("Sum(1/(k*(k+1)), (k,1,n))", "n/(n+1)"),
        ("MZV(2,1) + H((1,0),1/2)", "zeta(3) - pi**2/12 - log(2)**2/2"),
        ("Sum((k-m)/(k+m)**3, (m,1,oo), (k,1,oo))", "-1/2"),
    ],
)
def test_a_wrong_closed_form_fails(text, right):
    assert wa.verify(text, against=right, digits=15).digits >= 12
    wrong = wa.verify(text, against=f"{right} + 10**-8", digits=15)
    assert (wrong.status, bool(wrong)) == ("disagrees", False)


def test_finite_sums_are_compared_exactly():
    assert wa.verify("Sum(1/(k*(k+n)), (k,1,n))").exact
    assert wa.verify("Sum(1/k, (k,1,n))", against="harmonic(n) + 10**-90").status == "disagrees"


def test_it_says_when_it_cannot_tell():
    verification = wa.verify("Sum(x**k/k, (k,1,oo))", at={"x": "1 - 10**-7"}, digits=8)
    assert (verification.status, bool(verification)) == ("undecided", False)
    assert "cannot tell" in str(verification)
