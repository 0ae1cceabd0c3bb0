"""A tree without eps as a sequence in the external index: sums and products here, the rest by the methods."""

from collections.abc import Callable

from flint import fmpq

from wa import limits
from wa.algebra.combinations import add_scaled
from wa.algorithm1 import regions
from wa.algorithm1.reduction import reduce_problem
from wa.algorithm1.regions import Condition
from wa.algorithm1.solver import Solver, Step
from wa.constants import atoms
from wa.constants.atoms import Constant, Kind
from wa.constants.basis import Basis
from wa.errors import UnsupportedError
from wa.notation import numerical, printer, tree, writing
from wa.notation.constant_reader import ConstantReader
from wa.notation.summand_reader import read_problem
from wa.notation.tree import Node
from wa.zsums import sequences

_ZERO_DIGITS = 100
_NUMERICAL_ZERO = (
    "where this result holds was decided with a combination of constants that is only known to vanish numerically, "
    f"to {_ZERO_DIGITS} digits"
)


class Workspace:
    """What all the reductions behind one result share."""

    def __init__(self, basis: bool = True, record: Callable[[Step], None] = lambda step: None) -> None:
        self.solver = Solver(record)
        self._full_basis = Basis()
        self.basis = self._full_basis if basis else Basis(use_tables=False)
        self.notes: dict[str, None] = {}

    def is_zero(self, constant: Constant, point: dict[str, fmpq] | None = None) -> bool:
        """Exactly if the basis can tell; otherwise numerically, with a note if the answer is yes."""
        found = atoms.atoms_of(constant)
        if len(constant) <= 1 and all(atom.kind not in (Kind.OPAQUE, Kind.ZETA) for atom in found):
            return not constant
        constant = self._full_basis.simplify(constant)
        if not constant:
            return True
        point = regions.sample_point([], atoms.constant_symbols(constant)) | (point or {})
        node = writing.Writer().constant(constant)
        at = {name: tree.number(value) for name, value in point.items()}
        if not numerical.value(tree.substitute(node, at), 1, _ZERO_DIGITS).contains(0):
            return False
        self.notes[_NUMERICAL_ZERO] = None
        return True


class Reducer:
    """Reduces the parts of one input, and gathers where they hold."""

    def __init__(self, workspace: Workspace, external: str | None) -> None:
        self.workspace, self.external = workspace, external
        self.constants = ConstantReader(self._constant_by_method, workspace.is_zero, workspace.basis.simplify)
        self.start = 0
        self.conditions: list[Condition] = self.constants.conditions
        self.restrictions: list[Condition] = []
        self._known: dict[Node, sequences.Terms] = {}

    def terms(self, node: Node) -> sequences.Terms:
        if self.external not in node.free:
            return sequences.of_constant(self.constants.read(node))
        if node.head == tree.ADD:
            total: sequences.Terms = {}
            for arg in node.args:
                add_scaled(total, self.terms(arg))
            return total
        if node.head == tree.MULTIPLY:
            return sequences.product(map(self.terms, node.args))
        if (
            node.head == tree.POWER
            and not node.args[1].free
            and (count := self.constants.integer(node.args[1]) or 0) > 0
        ):
            limits.DEGREE.check(count, f"the exponent in {printer.excerpt(node)}")
            return sequences.product([self.terms(node.args[0])] * count)
        return self._by_method(node)

    def _constant_by_method(self, node: Node) -> Constant:
        if node.head != "Sum":
            raise UnsupportedError(f"{node.head} is not handled: {printer.excerpt(node)}")
        constant = sequences.as_constant(self._by_method(node))
        assert constant is not None
        return constant

    def _by_method(self, node: Node) -> sequences.Terms:
        if node not in self._known:
            problem = read_problem(node, self.external if self.external in node.free else None, self.constants)
            found = reduce_problem(
                problem, self.workspace.solver, self.workspace.is_zero, lambda base: printer.text(writing.of_base(base))
            )
            self.start = max(self.start, found.sequence.start)
            self.conditions += found.conditions
            self.restrictions += found.restrictions
            self._known[node] = found.sequence.terms
        return self._known[node]
