"""The work that is timed. Each row returns a check of its result, which runs after the clock has stopped."""

import gzip
import json
import tempfile
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import NamedTuple

import wa
from relations import miner
from wa.constants import tables

ROOT = Path(__file__).parent.parent
Check = Callable[[], bool]


class Row(NamedTuple):
    work: Callable[[], Check]
    seconds: float
    gigabytes: float


def _reduction(text: str, order: int, closed: str) -> Callable[[], Check]:
    def work() -> Check:
        result = wa.reduce(text, order=order)
        return lambda: wa.reduce(f"found = {result}\nfound - ({closed})", order=order).expr == 0

    return work


def _case(group: str, name: str) -> Callable[[], Check]:
    case = next(
        case for case in json.loads((ROOT / "tests" / "data" / f"{group}.json").read_text()) if case["id"] == name
    )
    return _reduction(case["input"], case.get("order", 0), case["equals"])


def _table(level: int, weight: int) -> Callable[[], Check]:
    def work() -> Check:
        with tempfile.TemporaryDirectory() as folder:
            *_, path = (tables.write(mined.table, Path(folder)) for mined in miner.mine(level, weight))
            built = path.read_bytes()
        return lambda: gzip.decompress(built) == gzip.decompress((tables.SHIPPED / path.name).read_bytes())

    return work


def _round_trips(weight: int) -> Callable[[], Check]:
    words = [word for length in range(1, weight + 1) for word in product((-1, 0, 1), repeat=length)]

    def work() -> Check:
        found = [wa.reduce(f"InverseMellin(Mellin(H({word}, x), x, n), n, x)") for word in words]
        return lambda: all(wa.reduce(f"f = {f}\nf - H({word}, x)").expr == 0 for f, word in zip(found, words))

    return work


_EQ5 = "Sum(1/((1+n+nu)**2*(1+m+n+nu)*(m+n+1)), (m,0,oo), (n,0,oo))"
ROWS = {
    "eq. 3": Row(_case("basis", "eq3"), 0.2, 1),
    "eq. 4": Row(_case("basis", "eq4"), 0.2, 1),
    "eq. 5": Row(_reduction(_EQ5, 0, "(2*Z(nu,(3,),(1,)) + Z(nu,(1,2),(1,1)) - pi**2*Z(nu,(1,),(1,))/6)/nu"), 0.2, 1),
    "eq. 45": Row(_case("double-sums", "eq45"), 300, 4),
    "M1, eq. 42": Row(_case("masters", "M1-mellin-barnes-order-1"), 600, 8),
    "M2, eq. 60": Row(_case("masters", "M2-mellin-barnes-order-2"), 600, 8),
    "M2 from its five sums": Row(_case("masters", "M2-sums-order-2"), 600, 8),
    "1092 Mellin transforms and inverses": Row(_round_trips(6), 20, 1),
    "tables of level 2 through weight 8": Row(_table(2, 8), 10, 4),
    "tables of level 4 through weight 6": Row(_table(4, 6), 600, 4),
}
