"""Random problems from the class of Algorithm I, as text.

Steep slopes and nested sums are not drawn together: the two raise the level, and results run to 10^5 terms.
"""

from hypothesis import strategies as st

INDICES = ["i", "j", "k"]
BASES = ["-1", "-1", "-1", "2", "-1/2", "2/3", "I", "exp(2*I*pi/3)", "x", "-x", "x*y"]
UNIT_BASES = ["-1", "-1", "-1", "I"]


@st.composite
def linear(draw, names, slopes, offsets):
    parts = [f"{draw(st.sampled_from(slopes))}*{name}" for name in names]
    return "(" + " + ".join([*parts, str(draw(st.sampled_from(offsets)))]) + ")"


@st.composite
def nested_sum(draw, argument, bases):
    upper = draw(argument)
    return draw(
        st.sampled_from(
            [
                f"harmonic({upper})",
                f"harmonic({upper}, 2)",
                f"S((-1,), {upper})",
                f"S((1, -1), {upper})",
                f"Z({upper}, (1,), ({draw(st.sampled_from(bases))},))",
                f"Z({upper}, (2, 1), (1, -1))",
                f"harmonic({upper}/2)",
                f"polygamma({draw(st.integers(0, 1))}, {upper} + 1/2)",
                f"Sum(1/(h + {upper} + 1), (h, 0, {draw(argument)}))",
            ]
        )
    )


@st.composite
def finite_sums(draw, count):
    """Sums with `count` indices and the external index n. Bounds may be reversed, and poles may lie in the range."""
    names = ["n", *INDICES[:count]]
    slopes = [[0, 1, 1, -1, 2, -2, 3], [0, 0, 1, 1, -1, 2], [0, 0, 0, 1, 1, -1]][count - 1]
    steep = draw(st.booleans())
    slopes = slopes if steep else [0, 0, 1, 1, -1, 1]
    factors = []
    for _ in range(draw(st.integers(1, 3 if count > 1 else 4))):
        fractions = [["1/2", "-1/2"] + ["1/3"] * steep, ["1/2", "-1/2"], ["1/2"] * (not factors)][count - 1]
        form = draw(linear(names, slopes, [1, 1, 2, 3, 4, 0, *fractions]))
        factors.append(f"{form}**(-{draw(st.sampled_from([1, 1, 1, 2]))})")
    if draw(st.booleans()):
        factors.append(f"{draw(linear(names, [0, 1, -1, 2], [0, 1, 'a']))}**{draw(st.integers(1, 2))}")
    for _ in range(draw(st.integers(0, 2))):
        factors.append(f"({draw(st.sampled_from(BASES))})**{draw(st.sampled_from(names))}")
    if count < 3 and not steep and draw(st.booleans()):
        factors.append(draw(nested_sum(linear(names, [0, 1, 1] + [2] * (count == 1), [0, 1, 2]), BASES)))
    limits = []
    for depth in range(count, 0, -1):
        lower = draw(st.one_of(st.sampled_from("011"), linear(names[:depth], [0, 0, 1, -1], [0, 1])))
        upper = draw(st.one_of(st.sampled_from(names[:depth]), linear(names[:depth], slopes[:6], [-1, 0, 1])))
        limits.append(f"({names[depth]}, {lower}, {upper})")
    return f"Sum({'*'.join(factors)}, {', '.join(limits)})"


@st.composite
def infinite_sums(draw, count, external=False):
    """Sums without poles whose outermost index is infinite. Many converge only conditionally, and some diverge."""
    names = ["n"] * external + INDICES[:count]
    steep = count < 3 and draw(st.booleans())
    slopes = [0, 1, 1, 1, 2] if steep else [0, 1, 1]
    factors = []
    for _ in range(draw(st.integers(count, count + 2))):
        form = draw(linear(names, slopes, [1, 1, 2, 3, "1/2"] if count < 3 else [1, 2]))
        factors.append(f"{form}**(-{draw(st.sampled_from([1, 1, 2]))})")
    if draw(st.integers(0, 3)) == 3:
        factors.append(draw(linear(names, [0, 1, -1], [0, 1])))
    bases = [*UNIT_BASES, "1/2", "-1/3", "x", "y"]
    for _ in range(draw(st.integers(0, 2))):
        factors.append(f"({draw(st.sampled_from(bases))})**{draw(st.sampled_from(INDICES[:count]))}")
    if count < 3 and not steep and draw(st.booleans()):
        factors.append(draw(nested_sum(linear(names, [0, 1, 1], [0, 1]), bases)))
    limits = []
    for depth in range(count - 1, -1, -1):
        outer = INDICES[:depth]
        lower = draw(st.sampled_from(["0", "1", "1", *outer]))
        upper = draw(st.sampled_from(["oo", "oo", *outer] if lower not in outer else ["oo"]))
        limits.append(f"({INDICES[depth]}, {lower}, {upper})")
    return f"Sum({'*'.join(factors)}, {', '.join(limits)})"


SLOPES = ["0", "1", "-1", "2", "-2", "3", "1/2"]


@st.composite
def argument(draw, form, offsets, slopes=SLOPES):
    return f"{form} + {draw(st.sampled_from(offsets))} + {draw(st.sampled_from(slopes))}*eps"


@st.composite
def ratio(draw, form, half, drop):
    """Γ(form + a)/Γ(form + b) with b - a = drop, less 1/2 if `half`."""
    top = draw(st.sampled_from(["1", "2", "1/2", "3/2", "-1/2"] if half or draw(st.booleans()) else ["1", "2"]))
    bottom = f"{top} + {drop}" + " - 1/2" * half
    return f"gamma({draw(argument(form, [top]))})/gamma({draw(argument(form, [bottom]))})"


@st.composite
def double_sums(draw):
    """K of eq. 44, convergent at eps = 0, perhaps with a second pair, a denominator or a polygamma function."""
    factors = []
    for form, drops in ("l", [1, 2]), ("m", [1, 2]), ("l + m", [2, 3]):
        factors.append(draw(ratio(form, draw(st.booleans()), draw(st.sampled_from(drops)))))
    form = draw(st.sampled_from(["l", "m", "l + m"]))
    extras = [st.just("1"), ratio(form, False, 0), st.just(f"1/({form} + 1/2)"), st.just(f"polygamma(0, {form} + 1)")]
    return f"Sum({'*'.join(factors)}*{draw(st.one_of(extras))}, (m,0,oo), (l,0,oo))"


@st.composite
def type_one_sums(draw):
    """Finite or geometrically convergent, with poles at the first terms and arguments that change sign."""
    double = draw(st.booleans())
    lines = ["k", "k", "n + k", "n - k", "-k", "2*k"] + ["m", "k + m", "k - m"] * double
    factors = []
    for _ in range(draw(st.integers(1, 2))):
        form, fraction = draw(st.sampled_from(lines)), draw(st.sampled_from(["0", "0", "0", "1/2", "1/3"]))
        top, bottom = (draw(argument(f"{form} + {fraction}", [-1, 0, 1, 2], SLOPES[1:])) for _ in range(2))
        factors.append(f"gamma({top})/gamma({bottom})")
    form = draw(st.sampled_from(lines))
    extras = ["1", f"1/({form} + eps)", f"polygamma(0, {form} - eps)", "2**(eps - k)", "cos(pi*(k + eps))", "(k + eps)"]
    factors.append(draw(st.sampled_from(extras)))
    if draw(st.booleans()):
        return f"Sum({'*'.join(factors)}, {'(m,0,k), ' * double}(k,0,n))"
    return f"Sum({'*'.join(factors)}/5**k{'/7**m, (m,0,oo)' * double}, (k,0,oo))"


@st.composite
def hypergeometric_functions(draw):
    """Around integers or half-integers, with at most one ratio of Gamma functions left."""
    count = draw(st.integers(1, 2))
    upper = [draw(argument("0", [-1, 0, 1, 2], SLOPES[1:])) for _ in range(count + 1)]
    lower = [draw(argument("0", [0, 1, 2, 3], SLOPES[1:])) for _ in range(count)]
    halves = draw(st.sampled_from([(0, 0), (0, 0), (1, 0), (0, 1), (1, 1)]))
    upper[0], lower[0] = upper[0] + " + 1/2" * halves[0], lower[0] + " + 1/2" * halves[1]
    return f"hyper([{', '.join(upper)}], [{', '.join(lower)}], {draw(st.sampled_from(['x', '-x', '1', '-1', '1/2']))})"


@st.composite
def binomial_sums(draw):
    def side(index):
        options = ["1", f"1/({index} + 1)", f"1/({index} + 2)**2", index, f"harmonic({index})", f"S((2,-1), {index})"]
        return "*".join(draw(st.sampled_from([*options, f"rf(1 + eps, {index})/factorial({index})"])) for _ in range(2))

    base = draw(st.sampled_from(["1", "-1", "-1", "2", "x"]))
    if draw(st.booleans()):
        return f"Sum(binomial(n,k)*({base})**k*{side('k')}*{side('(n - k)')}, (k, {draw(st.integers(0, 1))}, n))"
    return f"Sum(binomial(k + m, k)*(({base})/9)**k/7**m*{side('k')}*{side('m')}/(k + m + 1), (m,0,oo), (k,0,oo))"


@st.composite
def central_binomial_sums(draw):
    nested = draw(st.sampled_from(["1", "harmonic(n)", "harmonic(2*n)", "harmonic(n - 1, 2)", "S((1,1), n)"]))
    denominator = draw(st.sampled_from(["1", "n", "n**2", "(2*n + 1)", "(n + 1)*n"]))
    sign, base = draw(st.sampled_from([1, -1])), draw(st.sampled_from(["x", "-x", "1/4", "-1/2"]))
    return f"Sum((binomial(2*n,n)/4**n)**({sign})*({base})**n*{nested}/({denominator}), (n,1,oo))"


@st.composite
def integrals(draw):
    """Over (0, 1), (0, x) or a triangle, with integrable singularities only."""
    double = draw(st.booleans())
    functions = ["log(y)", "log(1 - y)", "log(1 + y)", "log(1 - x*y)", "polylog(2, -y)", "H((1,0), y)", "log(1 + y**2)"]
    rationals = ["1", "y", "1/(1 + y)", "1/(1 - x*y)", "1/(2 - y)**2", "1/(1 + y + y**2)", "y**eps", "(1 - y)**(-eps)"]
    if double:
        functions = [*functions[:3], "log(1 - y*z)", "log(y + z)", "log(z)", "log(1 - x*z)", "polylog(2, y*z)"]
        rationals = [*rationals[:3], "1/(1 - y*z)", "1/(y + z)", "z/(1 + z)", "z**eps"]
    factors = [*draw(st.lists(st.sampled_from(functions), min_size=1, max_size=2)), draw(st.sampled_from(rationals))]
    inner = f"(z, 0, {draw(st.sampled_from(['1', 'y']))}), " * double
    return f"Integral({'*'.join(factors)}, {inner}(y, 0, {draw(st.sampled_from(['1', '1', 'x']))}))"


@st.composite
def barnes_integrals(draw):
    """Single folds, with as many Gamma functions of z as of -z."""
    count = draw(st.integers(1, 3))
    left = [draw(argument("z", [-1, 0, 1, 1, 2], ["1", "2", "3"])) for _ in range(count)]
    right = [draw(argument("-z", [-1, 0, 0, 1], ["0", "0", "1", "2"])) for _ in range(count)]
    factors = [f"gamma({a})" for a in left + right] + [draw(st.sampled_from(["1", "x**z", "x**z", "3**z", "z*x**-z"]))]
    if draw(st.booleans()):
        factors.append(f"gamma({draw(argument('z', [1, 2], ['0', '1']))})/gamma({draw(argument('z', [1, 3]))})")
    return f"MB({'*'.join(factors)}, z)"
