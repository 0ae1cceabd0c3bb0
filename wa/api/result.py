"""The result of a reduction, and its stored form."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from wa.api import inputs
from wa.errors import ParseError
from wa.notation import parser, printer, tree
from wa.notation.tree import Node

FORMAT = 1
"""The version of the JSON output and of pickled results."""

Coefficients = dict[int, Node]
# A notebook shows this many terms.
_DISPLAYED_TERMS = 40


class Result:
    """A closed form, as `wa.reduce` returns it.

    expr          the SymPy expression
    valid_from    {"n": 3} if it holds for n ≥ 3; {} without an external index
    special       the values at each smaller n ≥ 0 where the input is defined, as {n: expression}
    conditions    where the input converges, as text: ["Abs(x) < 1"]
    notes         what else the user should know
    steps         the lines of the explanation, if one was asked for
    """

    __module__ = "wa"

    def __init__(
        self,
        *,
        source: Node,
        regulator: str | None,
        order: int,
        coefficients: Coefficients,
        valid_from: dict[str, int],
        special: dict[int, Coefficients],
        conditions: list[str],
        notes: list[str],
    ) -> None:
        self._source, self._regulator, self._order = source, regulator, order
        self._coefficients, self._special = coefficients, special
        self._symbols: dict[str, Any] = {}
        self.valid_from, self.conditions, self.notes = valid_from, conditions, notes
        self.steps: list[str] = []
        self._moments: str | None = None

    @cached_property
    def expr(self) -> Any:
        return self._to_sympy(self._general())

    @property
    def special(self) -> dict[int, Any]:
        return {n: self._to_sympy(self._series(value)) for n, value in self._special.items()}

    def coefficient(self, power: int) -> Any:
        """The coefficient of eps^power, as a SymPy expression."""
        if power > self._order and (self._regulator or self._order < 0):
            raise ValueError(f"the result goes through order {self._order} only; reduce with order={power}")
        return self._to_sympy(self._coefficients.get(power, tree.ZERO))

    def __str__(self) -> str:
        """Valid input: the expression, then comments."""
        with inputs.guarded():
            return "\n".join([printer.text(self._general()), *(f"# {line}" for line in self._remarks())])

    __repr__ = __str__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self._record() == other._record()

    def __hash__(self) -> int:
        return hash(self._general())

    def _sympy_(self) -> Any:
        return self.expr

    def _repr_latex_(self) -> str:
        import sympy

        def shortened(node: Node) -> str:
            hidden = len(node.args) - _DISPLAYED_TERMS if node.head == tree.ADD else 0
            shown = tree.add(node.args[:_DISPLAYED_TERMS]) if hidden > 0 else node
            return sympy.latex(self._to_sympy(shown)) + rf" + \ldots\ (\text{{{hidden} more terms}})" * (hidden > 0)

        if self._regulator:
            eps = sympy.latex(sympy.Symbol(self._regulator))
            terms = [rf"{eps}^{{{power}}}\left({shortened(node)}\right)" for power, node in self._coefficients.items()]
            formula = " + ".join([*terms, rf"O\left({eps}^{{{self._order + 1}}}\right)"])
        else:
            formula = shortened(self._general())
        ranges = [rf"{sympy.latex(sympy.Symbol(name))} \ge {start}" for name, start in self.valid_from.items() if start]
        return r"$\displaystyle " + r",\quad ".join([formula, *ranges]) + "$"

    def _to_sympy(self, node: Node) -> Any:
        from wa.notation import sympy_bridge

        with inputs.guarded():
            return sympy_bridge.from_tree(node, self._symbols)

    def _series(self, coefficients: Coefficients) -> Node:
        eps = tree.symbol(self._regulator or "")
        terms = [tree.multiply(tree.power(eps, k), node) if k else node for k, node in coefficients.items()]
        return tree.add(terms) if self._regulator else coefficients.get(0, tree.ZERO)

    def _general(self) -> Node:
        return self._series(self._coefficients)

    def _remarks(self) -> Iterator[str]:
        if self._regulator:
            yield f"+ O({printer.text(tree.power(tree.symbol(self._regulator), self._order + 1))})"
        for name, start in self.valid_from.items():
            if start:
                yield f"for {name} >= {start}"
            yield from (f"at {name} = {n}: {printer.text(self._series(value))}" for n, value in self._special.items())
        if self.conditions:
            yield "if " + " and ".join(self.conditions)
        yield from (f"note: {note}" for note in self.notes)

    def _record(self) -> dict[str, Any]:
        """The JSON object of the command."""

        def texts(coefficients: Coefficients) -> dict[str, str]:
            return {str(power): printer.text(node) for power, node in coefficients.items()}

        with inputs.guarded():
            return {
                "format": FORMAT,
                "coefficients": texts(self._coefficients),
                "valid_from": self.valid_from,
                "special": {str(n): texts(value) for n, value in self._special.items()},
                "conditions": self.conditions,
                "notes": self.notes,
            } | ({"steps": self.steps} if self.steps else {})

    # A pickle holds text and no internal class, so that it outlives them.

    def __getstate__(self) -> dict[str, Any]:
        with inputs.guarded():
            extra = {"input": printer.text(self._source), "eps": self._regulator, "order": self._order}
        return self._record() | extra | {"symbols": self._symbols, "moments": self._moments}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] != FORMAT:
            raise ParseError(f"this result has format {state['format']}, which needs a newer version of wa")

        def trees(texts: dict[str, str]) -> Coefficients:
            return {int(power): parser.parse(text) for power, text in texts.items()}

        with inputs.guarded():
            Result.__init__(
                self,
                source=parser.parse(state["input"]),
                regulator=state["eps"],
                order=state["order"],
                coefficients=trees(state["coefficients"]),
                valid_from=state["valid_from"],
                special={int(n): trees(texts) for n, texts in state["special"].items()},
                conditions=state["conditions"],
                notes=state["notes"],
            )
        self._symbols, self.steps = state["symbols"], state.get("steps", [])
        self._moments = state.get("moments")
