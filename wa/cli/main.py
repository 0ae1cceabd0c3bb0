"""The commands and their options. The work is imported late, so that --help is quick."""

import json
import re
import sys
from collections.abc import Callable
from enum import StrEnum
from typing import Annotated, Any

import typer

import wa
from wa.cli import running, sources
from wa.errors import WaError

app = running.application()


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


class Sums(StrEnum):
    S = "S"
    Z = "Z"


class Parity(StrEnum):
    EVEN = "even"
    ODD = "odd"


Moments = Annotated[Parity | None, typer.Option(help="The moments that InverseMellin is to match.")]
Expression = Annotated[str | None, typer.Argument(metavar="EXPR", help="An expression in SymPy notation.")]
File = Annotated[str | None, typer.Option("--file", "-f", metavar="FILE", help="Read a file; - is standard input.")]
Output = Annotated[Format, typer.Option("--format", help="json prints one object a line.")]
Order = Annotated[int, typer.Option(metavar="K", help="Expand through eps**K.")]
Regulator = Annotated[str | None, typer.Option(metavar="NAME", help="The expansion parameter, if it is not eps.")]
Point = Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE ...", help="Values of the symbols.")]
Digits = Annotated[int, typer.Option(min=1, metavar="D", help="Significant digits.")]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"wa {wa.__version__}")
        raise typer.Exit


@app.callback()
def _wa(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Closed forms for the multiple sums of loop calculations.

    \b
    Example:
      wa reduce 'Sum(1/((k+m)**2*(2*m+4*k+1)), (m,1,oo), (k,1,oo))'
    """


@app.command("reduce")
def _reduce(
    expression: Expression = None,
    file: File = None,
    order: Order = 0,
    output: Output = Format.TEXT,
    eps: Regulator = None,
    basis: Annotated[bool, typer.Option(help="Bring constants to the basis.")] = True,
    sums: Annotated[Sums | None, typer.Option(help="Print nested sums as S or as Z.")] = None,
    moments: Moments = None,
    explain: Annotated[bool, typer.Option("--explain", help="Show the steps taken.")] = False,
) -> None:
    """Print the closed form of each expression.

    \b
    Example:
      wa reduce 'Sum(harmonic(k)/(n+1-k), (k,1,n))'
    """

    def answer(node: Any) -> tuple[Any, bool]:
        result = wa.reduce(node, order=order, eps=eps, basis=basis, explain=explain, sums=sums, moments=moments)
        if output is Format.JSON:
            return result._record(), True
        sys.stdout.writelines(f"# {line}\n" for line in result.steps)
        return str(result), True

    _answer_each(expression, file, output, answer)


@app.command("eval")
def _evaluate(expression: Expression = None, file: File = None, digits: Digits = 30, at: Point = None) -> None:
    """Print the value of each expression, with every digit correct.

    \b
    Example:
      wa eval 'G((1,-1,0,1), x)' --at x=3/10 --digits 50
    """
    from wa.api import evaluation

    point = sources.point_of(at)
    _answer_each(expression, file, Format.TEXT, lambda node: (evaluation.decimal(node, digits, point), True))


@app.command("verify")
def _verify(
    expression: Expression = None,
    file: File = None,
    order: Order = 0,
    at: Point = None,
    digits: Digits = 20,
    eps: Regulator = None,
    against: Annotated[str | None, typer.Option(metavar="EXPR", help="Check this closed form instead.")] = None,
    pslq: Annotated[bool, typer.Option("--pslq", help="Also fit a closed form to the direct sum.")] = False,
    moments: Moments = None,
) -> None:
    """Add each expression up directly, and compare with its closed form. Exits with 1 unless they agree.

    \b
    Example:
      wa verify 'Sum(harmonic(k)**2/k**2, (k,1,oo))'
    """
    point = sources.point_of(at)

    def answer(node: Any) -> tuple[Any, bool]:
        verification = wa.verify(
            node, order=order, at=point, digits=digits, eps=eps, against=against, pslq=pslq, moments=moments
        )
        return str(verification), bool(verification)

    _answer_each(expression, file, Format.TEXT, answer)


@app.command("residues")
def _residues(
    expression: Expression = None, file: File = None, output: Output = Format.TEXT, eps: Regulator = None
) -> None:
    """Print the residue sums of Mellin-Barnes integrals, and where they converge.

    \b
    Example:
      wa residues 'MB(x**z*gamma(-z)**2*gamma(eps+z)*gamma(1+z), z)'
    """

    def answer(node: Any) -> tuple[Any, bool]:
        result = wa.residues(node, eps=eps)
        return result._record() if output is Format.JSON else str(result), True

    _answer_each(expression, file, output, answer)


@app.command("identify")
def _identify(
    number: Annotated[str, typer.Argument(metavar="NUMBER|EXPR", help="A decimal number, or an expression.")],
    level: Annotated[int, typer.Option(min=1, metavar="N", help="Constants at N-th roots of unity.")] = 1,
    weight: Annotated[int, typer.Option(min=0, metavar="W", help="Their weight.")] = 3,
    mixed: Annotated[bool | None, typer.Option("--mixed/--pure", help="Only all weights up to W, or only W.")] = None,
    at: Point = None,
) -> None:
    """Fit a closed form to a number, by a search for integer relations.

    \b
    Example:
      wa identify 0.5822405264650125059026563 --level 2 --weight 2
    """
    print(wa.identify(number, level, weight, mixed=mixed, at=sources.point_of(at)))


def _answer_each(
    expression: str | None, file: str | None, output: Format, answer: Callable[[Any], tuple[Any, bool]]
) -> None:
    """Print the answer to each statement, or its error, and exit with 1 if any failed."""
    from wa.api import inputs
    from wa.api.result import FORMAT
    from wa.notation import parser

    try:
        with inputs.guarded():
            statements = parser.statements(sources.text_of(expression, file))
    except WaError as error:
        statements = [parser.Statement(None, error)]
    failed = False
    for count, (name, content) in enumerate(statements, 1):
        try:
            if isinstance(content, WaError):
                raise content
            reply, succeeded = answer(content)
        except WaError as error:
            reply, succeeded = {"format": FORMAT, "error": error.kind, "message": str(error)}, False
            if output is not Format.JSON:
                which = f" in {name or f'expression {count}'}" if len(statements) > 1 else ""
                print(f"wa: {error.kind} error{which}: {error}", file=sys.stderr)
                reply = None
        if isinstance(reply, dict):
            print(json.dumps(reply | ({"name": name} if name else {})), flush=True)
        elif reply is not None:
            print(f"{name} = {reply}" if name else reply, flush=True)
        failed |= not succeeded
    raise typer.Exit(int(failed))


def _normalized(arguments: list[str]) -> list[str]:
    """Let `--at` take several values, and an expression start with a minus sign."""
    found: list[str] = []
    for argument in arguments:
        if found[-2:-1] == ["--at"] and re.match(r"\w+=", argument) and "(" not in argument.partition("=")[0]:
            found.append("--at")
        is_expression = re.match(r"-[^-]", argument) and not re.fullmatch(r"-[fh]", argument)
        found.append(f" {argument}" if is_expression and found[-1:] not in (["-f"], ["--file"]) else argument)
    return found


def main() -> None:
    running.run(app, "wa", _normalized(sys.argv[1:]))
