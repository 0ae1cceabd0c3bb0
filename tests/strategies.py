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
