"""Where a sum of residues converges, by Horn's theorem.

Along the ray n = Nt, the terms grow like exp(N φ(t)), with φ(t) = Σ tᵢ log|xᵢ| + Σ e (a·t) log|a·t|. The sum converges
if φ is negative in the whole orthant. Let a·t be positive, and let the exponent of each direction be added up.

- If every direction that holds several indices has a negative exponent, φ is convex, and the axes decide.
- If one such direction has the exponent p > 0, and each of its indices alone has -p aᵢ, with all aᵢ equal, the region
  is Σ |xᵢ|^(1/p) < 1, as for a multinomial series.
- Otherwise the bound |(a·t) log(|a·t|/Σtᵢ)| ≤ cΣtᵢ gives a smaller region, in which the sum surely converges.
"""

from fractions import Fraction
from math import ceil, e, gcd, log, prod
from typing import TypeAlias

from flint import fmpq
from more_itertools import powerset

from wa.algebra.bases import ONE, Base, factorize
from wa.algebra.combinations import add_term
from wa.barnes.residues import Residue

Region: TypeAlias = list[tuple[list[tuple[Base, Fraction]], bool]]
"""Conditions Σ |base|^exponent < 1, or ≤ 1 if the flag is false."""


def _directions(residue: Residue, bases: tuple[Base, ...]) -> tuple[dict[tuple[int, ...], int], list[Base]]:
    """The exponent p of (ℓ·t)^(p ℓ·t) for each primitive direction ℓ, and the base of each index."""
    size = residue.orthant.size
    own = [prod((b ** z.vector[j] for b, z in zip(bases, residue.orthant.coordinates)), start=ONE) for j in range(size)]
    exponents: dict[tuple[int, ...], int] = {}
    for argument, count in residue.gammas.items():
        if any(argument.vector):
            step = gcd(*map(int, argument.vector)) * (1 if next(a for a in argument.vector if a) > 0 else -1)
            add_term(exponents, tuple(int(a) // step for a in argument.vector), step * count)
            own = [base * factorize(fmpq(abs(step))) ** (a * count) for base, a in zip(own, argument.vector)]
    return exponents, own


def of(residue: Residue, bases: tuple[Base, ...]) -> Region:
    exponents, own = _directions(residue, bases)
    excess = [sum(p * line[j] for line, p in exponents.items()) for j in range(len(own))]
    if any(total > 0 for total in excess):
        return [([(factorize(fmpq(2)), Fraction(1))], True)]
    balanced = [j for j, total in enumerate(excess) if not total]
    mixed = {line: p for line, p in exponents.items() if sum(map(bool, line)) > 1}
    # Numbers on the edge of the region are left to the powers of the indices.
    if all(p < 0 and min(line) >= 0 for line, p in mixed.items()):
        sizes = [
            prod((factorize(fmpq(line[j])) ** (p * line[j]) for line, p in mixed.items() if line[j]), start=own[j])
            for j in balanced
        ]
        return [([(size, Fraction(1))], bool(size.symbols)) for size in sizes]
    if len(mixed) == 1 and not any(excess) and set(next(iter(mixed))) <= {0, 1}:
        ((line, p),) = mixed.items()
        together = [(size, Fraction(1, p)) for size, a in zip(own, line) if a]
        return [(together, True), *(([(size, Fraction(1))], bool(size.symbols)) for size, a in zip(own, line) if not a)]
    bound = sum(abs(p) * max(1 / e, max(map(abs, line)) * log(max(map(abs, line)))) for line, p in exponents.items())
    return [([(own[j] * factorize(fmpq(3)) ** ceil(bound), Fraction(1))], True) for j in balanced]


def falls_fast_enough(residue: Residue, bases: tuple[Base, ...]) -> bool:
    """Whether the Gamma functions alone make the sum converge at eps = 0, for indices whose bases have modulus 1."""
    _, own = _directions(residue, bases)
    edge = [j for j, base in enumerate(own) if base.is_root_of_unity]
    for chosen in (subset for subset in powerset(edge) if subset):
        moving = [(a, count) for a, count in residue.gammas.items() if any(a.vector[j] for j in chosen)]
        if sum((a.constant - Fraction(1, 2)) * count for a, count in moving) >= -len(chosen):
            return False
    return True
