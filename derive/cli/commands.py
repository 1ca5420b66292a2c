"""``check``, ``show`` and ``generate``."""

import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import click
from rich.console import Console
from rich.progress import track
from rich.table import Table
from rich.text import Text

from derive import describe, ledger
from derive.cli.status import BAD_INPUT, FAILED, complain
from derive.emit import folder, package
from derive.proof import Claim, Outcome

_version = click.version_option(package_name="q2deg", prog_name="q2deg-derive")


@click.group(
    "q2deg-derive",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Example: q2deg-derive show kernel-closed-form",
)
@_version
def group() -> None:
    """Derive the formulas of arXiv:1009.3789, check the printed ones, and emit code."""


@group.command(epilog="Example: q2deg-derive check kernel-closed-form --format json")
@click.argument("ids", nargs=-1, metavar="[ID ...]")
@click.option("--format", default="text", metavar="text|json", help="Default: text.")
@_version
def check(ids: tuple[str, ...], format: str) -> int:
    """Check that each claim earns its recorded verdict. Without an ID, check them all."""
    format = format.strip().lower()
    if format not in ("text", "json"):
        raise click.UsageError("--format must be text or json.")
    outcomes = _check([_find(id) for id in ids] or ledger.claims())
    if format == "json":
        click.echo(json.dumps(describe.document(outcomes), indent=2))
    else:
        table = Table("claim", "equations", "verdict", box=None, pad_edge=False)
        for outcome in outcomes:
            verdict = outcome.claim.verdict if outcome.passed else "FAILED"
            table.add_row(
                *map(Text, (outcome.claim.id, " ".join(outcome.claim.equations), verdict))
            )
        console = Console(width=200, height=25)
        with console.capture() as captured:
            console.print(table)
        click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))
        passed = sum(outcome.passed for outcome in outcomes)
        click.echo(f"\n{passed} of {len(outcomes)} claims earn their recorded verdict.")
    return _report_failures(outcomes)


@group.command(epilog="Example: q2deg-derive show one-mode-recurrence")
@click.argument("id")
@_version
def show(id: str) -> int:
    """Print a claim's derivation, its evidence and its verdict."""
    outcome = _find(id).check()
    click.echo(describe.page(outcome))
    return _report_failures([outcome])


@group.command(epilog="Example: q2deg-derive generate --out kernels")
@click.option("--check", "only_check", is_flag=True, help="Write nothing; fail if a file is stale.")
@click.option("--out", metavar="DIR", help="Default: q2deg_generated in the source checkout.")
@_version
def generate(only_check: bool, out: str | None) -> int:
    """Emit Python, C and Fortran from the derived expressions, if every claim passes."""
    if out is None and not only_check and folder.checkout_folder() is None:
        raise click.UsageError("this is an installed copy; name a folder with --out.")
    target = folder.own_folder() if out is None else Path(out)
    nearest = next(path for path in (target, *target.absolute().parents) if os.path.lexists(path))
    if out == "" or not nearest.is_dir() or not (only_check or os.access(nearest, os.W_OK)):
        raise click.UsageError(f"--out {out!r} is not a folder that can be written.")
    if _report_failures(_check(ledger.claims())):
        return complain("nothing was generated, because a check failed.", FAILED)
    files = package.render(ledger.topics())
    if not only_check:
        try:
            changed = folder.write(target, files)
        except folder.FolderError as error:
            return complain(str(error), BAD_INPUT)
        except OSError as error:
            return complain(f"cannot write to {str(target)!r} ({error.strerror}).", BAD_INPUT)
        click.echo(f"{target}: {len(files)} files, {len(changed)} changed.")
        return 0
    if stale := folder.differences(target, files):
        click.echo("\n".join(f"{name}: {problem}" for name, problem in stale.items()))
        return complain("generated files are out of date; run `q2deg-derive generate`.", FAILED)
    click.echo(f"All {len(files)} generated files are up to date.")
    return 0


def _find(id: str) -> Claim:
    try:
        return ledger.find_claim(id)
    except LookupError as error:
        raise click.ClickException(str(error)) from None


def _check(claims: Sequence[Claim]) -> list[Outcome]:
    console, quiet = Console(stderr=True), not sys.stderr.isatty()
    tracked = claims if quiet else track(claims, "Deriving", console=console, transient=True)
    return [claim.check() for claim in tracked]


def _report_failures(outcomes: Sequence[Outcome]) -> int:
    failed = [outcome for outcome in outcomes if not outcome.passed]
    for outcome in failed:
        complain(f"{outcome.claim.id}: {describe.plain(outcome.failure)}", FAILED)
    return FAILED if failed else 0
