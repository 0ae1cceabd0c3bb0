"""An Integral from its tree to its series: the region of the parameters, and the errors in the user's terms."""

from collections.abc import Callable, Iterator
from itertools import islice, product

from flint import fmpq

from wa.algebra import scalars
from wa.algebra.rational_functions import RationalFunction, symbol
from wa.algebra.scalars import Scalar
from wa.algebra.series import Expansion, Series
from wa.algorithm1.convergence import Tools
from wa.constants import atoms
from wa.errors import DivergentError, SingularError, UnsupportedError, WaError
from wa.notation import integral_reader, printer, tree, writing
from wa.notation.constant_reader import ConstantReader
from wa.notation.integral_reader import IntegralReader
from wa.notation.tree import Node
from wa.polylogs import cube, functions, one_parameter, univariate
from wa.polylogs.domain import Domain, SignChangeError
from wa.polylogs.univariate import NotLinearError

# The parameters are tried at these values in turn, until the integrand is regular.
_SAMPLES = (fmpq(1, 101), fmpq(101), fmpq(-1, 101), fmpq(-101), fmpq(5, 9), fmpq(13, 9))
_MOST_SAMPLES = 40


class Integration:
    def __init__(
        self, constants: ConstantReader, regulator: str | None, expansion: Callable[[Node], Expansion], tools: Tools
    ) -> None:
        """`expansion` expands any tree without ν, with constants as coefficients."""
        self._constants, self._regulator, self._expansion, self._tools = constants, regulator, expansion, tools
        self.inequalities: list[str] = []

    def expand(self, node: Node, order: int) -> Series:
        simpler = integral_reader.flattened(node, self._constants)
        if simpler is not None:
            return self._expansion(simpler)(order)
        variables = [limit.args[0].value for limit in node.args[1:]]
        failures = []
        for sample in self._samples(sorted(node.free - {self._regulator})):
            domain = Domain(variables, sample)
            reader = IntegralReader(self._constants, self._regulator, self._expansion, domain)
            try:
                integrands = reader.read(node)
            except SignChangeError as error:
                failures.append((error, domain, reader.has_roots))
                continue
            found = self._integrated(node, integrands, domain, order)
            self.inequalities += [self._inequality(node, value, is_pole) for value, is_pole in domain.positive.items()]
            return {power: self._in_its_parameter(constant, domain) for power, constant in found.items()}
        return self._around_singularity(node, order, *failures[0])

    def _samples(self, names: list[str]) -> Iterator[dict[str, fmpq]]:
        choices = product(range(len(_SAMPLES)), repeat=min(len(names), 4))
        for choice in islice(sorted(choices, key=sum), _MOST_SAMPLES):
            yield {
                name: _SAMPLES[k] * fmpq(97 - 2 * i, 97)
                for i, (name, k) in enumerate(zip(names, [*choice, *[0] * len(names)]))
            }

    def _integrated(self, node: Node, integrands: list[cube.Integrand], domain: Domain, order: int) -> Series:
        limits = {limit.args[0].value: limit for limit in node.args[1:]}
        try:
            return cube.integrate(integrands, list(limits), domain, order, self._tools.is_zero)
        except NotLinearError as error:
            raise UnsupportedError(
                f"the denominator {self._tools.show(error.factor)} does not factor linearly in {error.name} over a "
                "cyclotomic field (with every range mapped to [0, 1])"
            ) from None
        except cube.EndError as error:
            end = printer.excerpt(limits[error.name].args[1 + error.end])
            growth = f"the power {-error.power} of the inverse distance" if error.power else "a logarithm"
            message = f"the integral over {error.name} diverges at {error.name} = {end}, like {growth}"
            if error.with_eps:
                raise UnsupportedError(
                    f"at eps = 0 {message}, and the singularities of the variables overlap"
                ) from None
            raise DivergentError(message) from None

    def _inequality(self, node: Node, value: Scalar, is_pole: bool) -> str:
        """value > 0, or ≥ 0 unless the integral is known to fail there."""
        names = sorted(scalars.symbols_of(value))
        own = (
            univariate.coefficients(value, names[0]) if isinstance(value, RationalFunction) and len(names) == 1 else []
        )
        if len(own) != 2:
            return f"{printer.text(writing.of_scalar(value))} {'>' if is_pole else '>='} 0"
        edge = tree.number(-own[0] / own[1])
        if is_pole and len(node.free - {self._regulator}) == 1:
            try:
                self._expansion(tree.substitute(node, {names[0]: edge}))(0)
                is_pole = self._regulator in node.free
            except WaError:
                pass
        return f"{names[0]} {'>' if own[1] > 0 else '<'}{'' if is_pole else '='} {printer.text(edge)}"

    def _in_its_parameter(self, constant: atoms.Constant, domain: Domain) -> atoms.Constant:
        """As a function of x, if the region is an interval that reaches 0 from above."""
        constant = self._tools.simplify(constant)
        name = one_parameter.parameter_of(constant)
        bounds = [value for value in domain.positive if name in scalars.symbols_of(value)]
        if name is None or not all(isinstance(b, RationalFunction) and b.symbols == {name} for b in bounds):
            return constant
        lines = [univariate.coefficients(bound, name) for bound in bounds]
        if not all(len(line) == 2 and (line[0] or line[1]) > 0 for line in lines) or domain.sample[name] < 0:
            return constant
        try:
            # If the region holds x < 0 too, the function must be analytic at 0.
            if symbol(name) not in domain.positive and _degenerates(constant, name):
                return constant
        except NotLinearError:
            return constant
        return one_parameter.rewritten(constant, name, domain.guard, self._tools.simplify, growth=4)

    def _around_singularity(
        self, node: Node, order: int, error: SignChangeError, domain: Domain, has_roots: bool
    ) -> Series:
        """Cut the range where a linear factor vanishes: the pole may cancel, and a logarithm can be integrated."""
        level, limit = next(
            (i, own) for i, own in enumerate(node.args[1:]) if own.args[0].value in scalars.symbols_of(error.factor)
        )
        name = limit.args[0].value
        line = univariate.coefficients(error.factor, name)
        shown = f"where {self._tools.show(error.factor)} = 0 (with every range mapped to [0, 1])"
        outer = [own for own in node.args[2 + level :] if own.args[1:] != (tree.ZERO, tree.ONE)]
        if len(line) == 2 and not has_roots:
            root = -line[0] / line[1]
            if _lies_inside(root, domain) and not any(own.args[0].value in scalars.symbols_of(root) for own in outer):
                middle = writing.Writer().constant(
                    self._constants.read(integral_reader.position(limit, writing.of_scalar(root))[0])
                )
                shown = f"at {name} = {printer.excerpt(middle)}"
                try:
                    return self._expansion(integral_reader.split(node, level, middle))(order)
                except DivergentError:
                    if not error.is_pole:
                        raise
        if error.is_pole:
            raise SingularError(f"the integrand has a pole on the path, {shown}") from None
        raise UnsupportedError(f"the integrand has a branch point on the path, {shown}") from None


def _lies_inside(root: Scalar, domain: Domain) -> bool:
    """Whether a function of the outer variables stays between 0 and 1."""
    if not scalars.symbols_of(root) <= domain.variables:
        return False
    bottom = univariate.denominator(root)
    try:
        return len({domain.sign(part, False) for part in (bottom, root * bottom, (1 - root) * bottom)}) == 1
    except SignChangeError:
        return False


def _degenerates(constant: atoms.Constant, name: str) -> bool:
    """Whether a letter reaches 0 or 1 at x = 0, so that the function need not be analytic there."""
    found = filter(None, map(functions.letters_of, atoms.atoms_of(constant)))
    letters = {a for _, word in found for a in word if name in a.symbols}
    return any(univariate.leading(value, name)[0] > 0 for a in letters for value in (a.value, 1 - a.value))
