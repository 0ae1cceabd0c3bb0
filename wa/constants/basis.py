"""Step 4: constants in a basis."""

from wa.constants import elementary
from wa.constants.atoms import Atom, Constant, Kind, Substitution


class Basis:
    def __init__(self) -> None:
        self.notes: list[str] = []
        self.simplify = Substitution(self._of_atom)

    def _of_atom(self, atom: Atom) -> Constant | None:
        return elementary.zeta_value(atom.argument) if atom.kind is Kind.ZETA else None
