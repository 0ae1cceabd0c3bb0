"""The value of a tree by adding up its sums term by term.

A finite sum of rational terms is exact. In a multiple infinite sum every infinite index is cut off after N terms, and
the results are extrapolated in N. That is the iterated sum if the order of summation does not matter. With `nested`
each inner sum is extrapolated by itself instead, which is slower, but right in every case.
"""

import operator
from collections.abc import Callable
from functools import partial, reduce
from itertools import accumulate
from math import inf, prod
from typing import Any, NamedTuple

from flint import acb, arb, fmpq

from wa.direct import contour, extrapolation, functions, laurent, moments, numbers, quadrature
from wa.direct.numbers import Column, UndecidedError, Value, apply
from wa.direct.polylogarithm import Polylogarithm
from wa.notation import tree
from wa.notation.tree import Node

Environment = dict[str, Value]

# The cut-off N at each effort, by the number of indices.
_CUTOFFS = [
    (128, 600, 6000, 30000),
    (48, 120, 300, 600),
    (24, 40, 80, 130),
    (16, 24, 36, 44),
    (10, 14, 18, 20),
    (7, 9, 11, 12),
]
EFFORTS = range(4)
# These take one point at a time, never a column.
_OWN_LOOPS = frozenset({"Sum", "Integral", "hyper", "MB", "Mellin"})
_MOST_TERMS = 30_000_000


class Plan(NamedTuple):
    digits: int
    effort: int = 0
    nested: bool = False
    stretch: int = 1
    """An inner infinite index is cut off after this many times N terms."""
    regulator: tuple[str, Value] = ("", 0)
    """The name of eps, and its value: a series, or a number at which single sums and integrals are continued."""


class Summation:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._cutoff = 0
        """N while an infinite sum is being added up, else 0."""
        self._added = 0
        self._closed: dict[Node, Value] = {}
        self._calls: dict[Node, Callable[..., Value]] = {}
        self._flat: dict[Node, bool] = {}

    def value(self, node: Node, at: Environment) -> Value:
        if node.head == tree.NUMBER:
            return int(node.value.p) if node.value.q == 1 else node.value
        if node.head == tree.SYMBOL:
            return at[node.value] if node.value in at else self._plan.regulator[1]
        if self._is_open(node):
            return self._compute(node, at)
        if node not in self._closed:
            cutoff, self._cutoff = self._cutoff, 0
            self._closed[node] = self._compute(node, {})
            self._cutoff = cutoff
        return self._closed[node]

    def moment(self, node: Node, name: str, n: int, at: Environment) -> Value:
        return moments.moment(node, name, n, lambda part, values: self.value(part, at | values), self._plan.effort)

    def _is_open(self, node: Node) -> bool:
        """Whether it holds an index or a variable of integration."""
        return len(node.free) > (self._plan.regulator[0] in node.free)

    def _is_continued(self) -> bool:
        return type(self._plan.regulator[1]) is acb

    def _compute(self, node: Node, at: Environment) -> Value:
        head = node.head
        if head == tree.ADD:
            return self._combined(operator.add, [self.value(arg, at) for arg in node.args])
        if head in (tree.MULTIPLY, tree.POWER):
            return self._product(node.args if head == tree.MULTIPLY else (node,), at)
        if head == "Sum":
            return self._sum(node.args[0], node.args[1:], at)
        if head == "hyper":
            return self._hypergeometric(node, at)
        if head == "Mellin":
            n = numbers.integer(self.value(node.args[2], at))
            return self.moment(node.args[0], node.args[1].value, n, at)
        if head == "MB":
            return contour.integral(
                node, lambda part, values: self.value(part, at | values), self._plan.regulator[0], self._plan.effort
            )
        if head == "Integral":
            return self._integral(node.args[0], node.args[1:], at, len(node.args) - 1)
        if head in ("Z", "S", "MZV") or (head == "harmonic" and self._plan.regulator[0] not in node.free):
            return self._nested_sum(node, at)
        if head in ("G", "H"):
            return self._iterated_integral(node, at)
        if head in functions.CONSTANTS:
            return functions.CONSTANTS[head]()
        if head not in functions.FUNCTIONS:
            raise UndecidedError(f"{head} cannot be evaluated directly")
        return self._remembered(node, partial(functions.call, head), [self.value(arg, at) for arg in node.args])

    def _combined(self, operation: Callable[[Value, Value], Value], values: list[Value]) -> Value:
        """Single numbers first, so that each column is passed once."""
        return reduce(lambda a, b: apply(operation, a, b), sorted(values, key=lambda value: type(value) is Column))

    def _product(self, factors: tuple[Node, ...], at: Environment) -> Value:
        above: list[Value] = []
        below: list[Value] = []
        for factor in factors:
            if factor.head != tree.POWER:
                above.append(self.value(factor, at))
                continue
            if factor.args[0].head in ("gamma", "factorial") and factor.args[1] == tree.MINUS_ONE:
                shift = tree.add([factor.args[0].args[0], tree.number(int(factor.args[0].head == "factorial"))])
                key = tree.call("reciprocal", shift)
                above.append(self._remembered(key, functions.reciprocal_gamma, [self.value(shift, at)]))
                continue
            base, exponent = (self.value(arg, at) for arg in factor.args)
            if type(exponent) is int:
                power = base if abs(exponent) == 1 else apply(numbers.whole_power, base, abs(exponent))
                (above if exponent >= 0 else below).append(power)
            else:
                rounded = self._cutoff and base not in (0, 1, -1) and type(base) is not Column
                above.append(self._remembered(factor, numbers.power, [base, exponent], bool(rounded)))
        top = self._combined(operator.mul, above or [1])
        return numbers.divide(top, self._combined(operator.mul, below), not self._cutoff) if below else top

    def _remembered(
        self, node: Node, function: Callable[..., Value], args: list[Value], rounded: bool = False
    ) -> Value:
        """A function along a column. Exact arguments come up again and again, and so do those without an index."""
        if node not in self._calls:
            varying = [self._is_open(arg) for arg in node.args]
            known: dict[Any, Value] = {}

            def cached(*values: Value) -> Value:
                own = [laurent.exact_part(value) for value, varies in zip(values, varying) if varies]
                if not all(isinstance(value, numbers.EXACT) for value in own):
                    return function(*values)
                key = (not self._cutoff, *(v if type(v) is int else (v.p, v.q) for v in own))
                if key not in known:
                    value = function(numbers.ball(values[0]), *values[1:]) if rounded else function(*values)
                    known[key] = numbers.ball(value) if self._cutoff and node.head != tree.POWER else value
                return known[key]

            self._calls[node] = cached
        return apply(self._calls[node], *args)

    def _nested_sum(self, node: Node, at: Environment) -> Value:
        if node.head == "harmonic":
            upper, weights, bases = node.args[0], [self.value(arg, at) for arg in node.args[1:]] or [1], [1]
        elif node.head == "Z":
            upper, (weights, bases) = node.args[0], ([self.value(a, at) for a in arg.args] for arg in node.args[1:])
        else:
            upper, items = (tree.INFINITY, node.args) if node.head == "MZV" else (node.args[1], node.args[0].args)
            signed = [self.value(item, at) for item in items]
            weights, bases = [abs(a) for a in signed], [1 if a > 0 else -1 for a in signed]
        if any(self._is_open(arg) for arg in node.args if arg is not upper):
            raise UndecidedError(f"the weights or bases of {node.head} depend on an index")
        exact = not self._cutoff and upper != tree.INFINITY
        key = tree.call("exact" if exact else "rounded", node)
        if key not in self._calls:
            self._calls[key] = functions.NestedSum(list(map(numbers.integer, weights)), bases, node.head != "S", exact)
        table = self._calls[key]
        if upper == tree.INFINITY:
            return self._limit([table(n) for n in range(1, self._terms(1) + 1)], len(weights))
        end = self.value(upper, at)
        if type(numbers.first(end)) is int:
            return apply(table, end)
        if node.head == "harmonic":
            return self._remembered(node, functions.FUNCTIONS["harmonic"], [end, *weights][: len(node.args)])
        return apply(table, apply(numbers.integer, end))

    def _iterated_integral(self, node: Node, at: Environment) -> Value:
        if node.args[0].free or self._plan.regulator[0] in node.free:
            raise UndecidedError(f"a letter of {node.head} is not a number")
        letters, sign = [self.value(arg, at) for arg in node.args[0].args], 1
        if node.head == "H":
            letters = [a for m in letters for a in [0] * (abs(m) - 1) + [(m > 0) - (m < 0)]]
            sign = (-1) ** letters.count(1)
        if node.free:
            function = self._calls.setdefault(node, Polylogarithm(letters))
            return apply(operator.mul, sign, apply(function, self.value(node.args[1], at)))
        sums = functions.integral_partial_sums(letters, self.value(node.args[1], at), self._terms(1))
        return sign * self._limit(sums, len(letters))

    def _hypergeometric(self, node: Node, at: Environment) -> Value:
        upper, lower = ([self.value(a, at) for a in arg.args] for arg in node.args[:2])
        x, terms = numbers.ball(self.value(node.args[2], at)), [arb(1)]
        for n in range(self._terms(1)):
            if any(type(a) is int and a == -n for a in upper):
                return sum(terms)
            terms.append(
                prod((a + n for a in upper), start=terms[-1] * x) / prod((b + n for b in lower), start=arb(n + 1))
            )
        return self._total(terms, 0, True)

    def _total(self, terms: list[Value], logs: int, halves: bool) -> Value:
        if self._is_continued() and abs(terms[-1] / terms[-3] - 1) < 0.1:
            return extrapolation.continued(terms)
        return self._limit(list(accumulate(terms)), logs, halves)

    def _integral(self, body: Node, ranges: tuple[Node, ...], at: Environment, depth: int) -> Value:
        if not ranges:
            return self.value(body, at)
        variable, *bounds = ranges[-1].args
        lower, upper = (_infinite(bound) * inf if _infinite(bound) else self.value(bound, at) for bound in bounds)

        def integrand(points: list[Value]) -> list[Value]:
            if len(ranges) > 1 or tree.contains(body, _OWN_LOOPS):
                return [self._integral(body, ranges[:-1], at | {variable.value: y}, depth) for y in points]
            values = self.value(body, at | {variable.value: Column(points)})
            return values.values if type(values) is Column else [values] * len(points)

        if self._is_continued() and depth == 1 and float not in (type(lower), type(upper)):
            return quadrature.continued(integrand, lower, upper)
        return quadrature.integral(
            integrand, lower, upper, depth + tree.contains(body, {"Integral"}), self._plan.effort
        )

    def _sum(self, body: Node, ranges: tuple[Node, ...], at: Environment) -> Value:
        if not ranges:
            return self.value(body, at)
        index, lower, upper = ranges[-1].args
        ends = [_infinite(lower), _infinite(upper)]
        if all(ends):
            halves = [tree.tuple_of([index, lower, tree.MINUS_ONE]), tree.tuple_of([index, tree.ZERO, upper])]
            return self._combined(operator.add, [self._sum(body, (*ranges[:-1], half), at) for half in halves])
        if not any(ends):
            first, last = (numbers.integer(self.value(bound, at)) for bound in (lower, upper))
            points = range(first, last + 1) if first <= last else range(last + 1, first)
            total = reduce(lambda a, b: apply(operator.add, a, b), self._along(body, ranges, at, points), 0)
            return total if first <= last else apply(operator.neg, total)
        # From a finite bound outwards. A reversed sum, such as one from 1 to -oo, leaves out that bound.
        direction, forwards = ends[0] + ends[1], ends[1] > ends[0]
        first = numbers.integer(self.value(lower if ends[1] else upper, at)) + (0 if forwards else direction)
        return apply(operator.mul, 1 if forwards else -1, self._infinite_sum(body, ranges, at, first, direction))

    def _infinite_sum(self, body: Node, ranges: tuple[Node, ...], at: Environment, first: int, step: int) -> Value:
        outer, plan = self._cutoff, self._plan
        depth = len(ranges) + _indices(body)
        if not outer:
            self._cutoff = 36 * (1 + plan.effort) if plan.nested and depth > 1 else self._terms(depth)
        elif plan.nested:
            # The tail is only regular well beyond the outer indices, and the outer fit amplifies its errors.
            self._cutoff = 600 * (1 + max(map(abs, at.values())) // 20)
            self._plan = plan._replace(digits=plan.digits + outer // 2)
        stretch = plan.stretch if outer else 1
        try:
            terms = self._along(body, ranges, at, range(first, first + step * stretch * self._cutoff, step))
            sums = _partial_sums(terms, stretch)
            if outer and not plan.nested:
                return Column(sums)
            halves = tree.contains(body, {"gamma", "factorial", "rf", "binomial"})
            if depth == 1:
                return self._total(terms, 1 + _logarithms(body), halves)
            return self._limit(sums, depth + _logarithms(body), halves)
        finally:
            self._cutoff, self._plan = outer, plan

    def _along(self, body: Node, ranges: tuple[Node, ...], at: Environment, points: range) -> list[Value]:
        """What the outermost of the ranges adds up."""
        self._added += len(points)
        if self._added > _MOST_TERMS:
            raise UndecidedError("there are too many terms to add up")
        name = ranges[-1].args[0].value
        if body not in self._flat:
            self._flat[body] = not any(part.head in _OWN_LOOPS and self._is_open(part) for part in tree.walk(body))
        if len(ranges) > 1 or not self._flat[body] or not points:
            return [self._sum(body, ranges[:-1], at | {name: k}) for k in points]
        values = self.value(body, at | {name: Column(list(points))})
        return values.values if type(values) is Column else [values] * len(points)

    def _terms(self, indices: int) -> int:
        return _CUTOFFS[min(indices, len(_CUTOFFS)) - 1][self._plan.effort]

    def _limit(self, partial_sums: list[Value], logs: int, halves: bool = False) -> Value:
        return extrapolation.limit(partial_sums, logs, self._plan.digits, halves)


def _partial_sums(terms: list[Value], stretch: int) -> list[Value]:
    """Entry N - 1 is the sum of the first stretch · N terms, each of them cut off at N if it is a column."""
    if not any(type(term) is Column for term in terms):
        return list(accumulate(terms))[stretch - 1 :: stretch]
    columns = [term.values if type(term) is Column else [term] * len(terms) for term in terms]
    return [sum(row[: stretch * count], fmpq(0)) for count, row in enumerate(zip(*columns), 1)]


def _infinite(bound: Node) -> int:
    return (bound == tree.INFINITY) - (bound == tree.negative(tree.INFINITY))


def infinite_depth(node: Node) -> int:
    """How many infinite sums lie inside one another."""
    own = sum(any(map(_infinite, limit.args[1:])) for limit in node.args[1:]) if node.head == "Sum" else 0
    return own + max(map(infinite_depth, node.args), default=0)


def _indices(node: Node) -> int:
    """How many sums deep the parts with an index go."""
    own = len(node.args) - 1 if node.head == "Sum" else 0
    return own + max(map(_indices, node.args), default=0) if node.free else 0


def _logarithms(node: Node) -> int:
    """A bound on the power of the logarithm of an index that the nested sums in a tree can reach."""
    if not node.free:
        return 0
    if node.head in ("Z", "S"):
        return len(node.args[node.head == "Z"].args)
    inside = [_logarithms(arg) for arg in node.args]
    if node.head == tree.POWER and node.args[1].head == tree.NUMBER:
        return inside[0] * max(int(node.args[1].value.floor()), 0)
    if node.head == tree.MULTIPLY:
        return sum(inside)
    return max(inside, default=0) + (node.head in ("harmonic", "polygamma", "log", "Sum"))
