"""Sums drawn from the whole class, against direct summation."""

import re

import pytest
from hypothesis import assume, given, settings

import wa
from tests.strategies import finite_sums, infinite_sums
from wa.direct.numbers import UndecidedError
from wa.direct.summation import Plan, Summation
from wa.notation import parser, tree


def check_finite(text):
    try:
        result = wa.reduce(text)
    except wa.SingularError as error:
        # The point that the message names must break direct summation too.
        named = re.search(r"\bn = (\d+)", str(error))
        at = {"n": tree.number(int(named[1]) if named else 0)} | dict.fromkeys("axy", tree.number(2))
        try:
            value = Summation(Plan(10)).value(tree.substitute(parser.parse(text), at), {})
        except (ZeroDivisionError, UndecidedError):
            return
        assert not value.is_finite()
        return
    assert wa.verify(result), text


@given(finite_sums(1))
def test_single_finite_sums(text):
    check_finite(text)


@given(finite_sums(2))
def test_double_finite_sums(text):
    check_finite(text)


@settings(max_examples=20)
@given(finite_sums(3))
def test_triple_finite_sums(text):
    check_finite(text)


@pytest.mark.parametrize(
    ("count", "external", "examples"), [(1, True, 30), (2, False, 20), (2, True, 6), (3, False, 4)]
)
def test_infinite_sums(count, external, examples):
    @settings(max_examples=examples)
    @given(infinite_sums(count, external))
    def check(text):
        try:
            result = wa.reduce(text)
        except wa.DivergentError:
            assume(False)
        assert wa.verify(result, digits=8, at={"n": result.valid_from.get("n", 0) + 1}), text

    check()
