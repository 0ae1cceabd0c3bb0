"""The families of exact relations. Each yields those of one level and weight, the cheapest first."""

from collections.abc import Callable, Iterator

from relations.families import conjugation, distribution, double_shuffle, rearrangement, variable_change
from relations.known import Relation

Family = Callable[[int, int], Iterator[Relation]]

FAMILIES: dict[str, Family] = {
    module.NAME: module.relations
    for module in (double_shuffle, distribution, conjugation, variable_change, rearrangement)
}
STANDARD = (double_shuffle.NAME, distribution.NAME, conjugation.NAME)
QUICKEST = (distribution.NAME, *(name for name in FAMILIES if name != distribution.NAME))
"""The order that reaches full rank soonest: without distribution, double shuffle would be run to its end in vain."""
