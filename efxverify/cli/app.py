"""The commands."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

import efxverify
from efxverify.cli import options as flag
from efxverify.cli.running import certify, conclude, finish, interruptible, read, say
from efxverify.errors import InputError
from efxverify.formats.allocations import read_allocation
from efxverify.model.allocation import named
from efxverify.model.instance import Instance
from efxverify.report.campaign import campaign_lines
from efxverify.report.wording import printable
from efxverify.result import Result
from efxverify.settings import Options

app = typer.Typer(
    help="Divide indivisible goods fairly, and prove it.",
    epilog="Exit codes: 0 verified, 1 refuted, 2 bad input, 3 undecided, 4 certificate rejected, 70 our bug.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"efxverify {version('efxverify')}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[
        bool, Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def _bundles(path: str, instance: Instance, encoding: str | None) -> dict[str, list[str]]:
    notes: list[str] = []
    allocation = read_allocation(path, instance, encoding=encoding, notes=notes)
    for note in notes:
        say(f"note: {note}")
    return named(instance, allocation)


@app.command()
def allocate(
    context: typer.Context,
    file: flag.File,
    start: Annotated[
        str | None,
        Option(
            metavar="nash|empty|ALLOCATION",
            help="By default nash for additive values. Nobody ends below a given start.",
        ),
    ] = None,
    epsilon: Annotated[
        str | None, Option(metavar="E", help="Tolerate envy by the factor 1 + E, for polynomial time.")
    ] = None,
    complete: Annotated[bool, Option("--complete", help="Give the pool away: 4/7-GMMS, but perhaps not EFX.")] = False,
    order: Annotated[str, Option(metavar="RULES", help="The order in which the rules are tried.")] = "U0,U1,U2",
    no_baselines: flag.NoBaselines = False,
    output: flag.Output = None,
    as_json: flag.Json = False,
    save_allocation: flag.SaveAllocation = None,
    html: flag.Html = None,
    smtlib: flag.Smtlib = None,
    trace: flag.Trace = None,
    engine: flag.Engine = "auto",
    time_limit: flag.TimeLimit = None,
    effort: flag.Effort = None,
    seed: flag.Seed = 0,
    jobs: flag.Jobs = 1,
    transpose: flag.Transpose = False,
    ignore_constraints: flag.IgnoreConstraints = False,
    encoding: flag.Encoding = None,
    decimal: flag.Decimal = None,
    sheet: flag.Sheet = None,
) -> None:
    """Divide the goods, compute the baselines, and certify the result."""
    start_files = [] if start is None or start in ("nash", "empty") else [start]

    def call(instance: Instance, options: Options) -> Result:
        first = _bundles(start_files[0], instance, encoding) if start_files else start
        return efxverify.allocate(
            instance,
            start=first,
            epsilon=epsilon,
            complete=complete,
            baselines=not no_baselines,
            order=order,
            **options,
        )

    certify("allocate", context.params, call, *start_files)


@app.command()
def audit(
    context: typer.Context,
    file: flag.File,
    allocation: Annotated[
        str,
        Argument(metavar="ALLOCATION", help="Who gets what: JSON, or a table with the columns agent and good."),
    ],
    require: Annotated[
        str, Option(metavar="CLAIM,...", help="The claims that decide the verdict.")
    ] = "efx,pool_unenvied,pool_small",
    no_baselines: flag.NoBaselines = False,
    output: flag.Output = None,
    as_json: flag.Json = False,
    html: flag.Html = None,
    smtlib: flag.Smtlib = None,
    engine: flag.Engine = "auto",
    time_limit: flag.TimeLimit = None,
    effort: flag.Effort = None,
    seed: flag.Seed = 0,
    jobs: flag.Jobs = 1,
    transpose: flag.Transpose = False,
    ignore_constraints: flag.IgnoreConstraints = False,
    encoding: flag.Encoding = None,
    decimal: flag.Decimal = None,
    sheet: flag.Sheet = None,
) -> None:
    """Certify or refute an allocation that was made elsewhere."""

    def call(instance: Instance, options: Options) -> Result:
        bundles = _bundles(allocation, instance, encoding)
        return efxverify.audit(instance, bundles, require=require, baselines=not no_baselines, **options)

    certify("audit", context.params, call, allocation)


@app.command("mms", help="Find each agent's maximin share, and prove it.")
@app.command("nash", help="Find the optimal Nash welfare, and prove it.")
def _baseline(
    context: typer.Context,
    file: flag.File,
    output: flag.Output = None,
    as_json: flag.Json = False,
    engine: flag.Engine = "auto",
    time_limit: flag.TimeLimit = None,
    effort: flag.Effort = None,
    seed: flag.Seed = 0,
    jobs: flag.Jobs = 1,
    transpose: flag.Transpose = False,
    ignore_constraints: flag.IgnoreConstraints = False,
    encoding: flag.Encoding = None,
    decimal: flag.Decimal = None,
    sheet: flag.Sheet = None,
) -> None:
    solve = efxverify.mms if context.info_name == "mms" else efxverify.nash
    certify(solve.__name__, context.params, lambda instance, options: solve(instance, **options))


@app.command()
def exists(
    context: typer.Context,
    file: flag.File,
    notion: flag.Notion = "efx",
    alpha: flag.Alpha = "1",
    output: flag.Output = None,
    as_json: flag.Json = False,
    time_limit: flag.TimeLimit = None,
    effort: flag.Effort = None,
    seed: flag.Seed = 0,
    transpose: flag.Transpose = False,
    ignore_constraints: flag.IgnoreConstraints = False,
    encoding: flag.Encoding = None,
    decimal: flag.Decimal = None,
    sheet: flag.Sheet = None,
) -> None:
    """Find a complete EFX allocation, or prove that there is none."""
    certify(
        "exists", context.params, lambda given, options: efxverify.exists(given, notion=notion, alpha=alpha, **options)
    )


@app.command()
def search(
    agents: Annotated[int, Option(metavar="N", help="The number of agents.")],
    goods: Annotated[int, Option(metavar="M", help="The number of goods.")],
    valuations: Annotated[Literal["monotone", "additive"], Option(help="Which instances to search.")],
    out: Annotated[Path, Option(metavar="DIR", help="Where results are kept. The same command resumes from it.")],
    notion: flag.Notion = "efx",
    alpha: flag.Alpha = "1",
    method: Annotated[
        Literal["auto", "exact", "anneal"], Option(help="For additive values: Z3, or annealing.")
    ] = "auto",
    rounds: Annotated[int | None, Option(metavar="N", help="Stop after this round.")] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Stop after this long.")] = None,
    seed: Annotated[int, Option(metavar="N", help="For annealing.")] = 0,
    jobs: Annotated[int | None, Option(metavar="N", help="Tasks at once. By default, one for each core.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    as_json: flag.Json = False,
) -> None:
    """Look for an instance with no complete EFX allocation."""
    with interruptible("What was finished is kept, and the same command carries on.") as progress:
        result = efxverify.find_counterexample(
            agents,
            goods,
            valuations,
            out,
            notion=notion,
            alpha=alpha,
            method=method,
            rounds=rounds,
            time_limit=time_limit,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    for note in result.notes:
        say(f"note: {note}")
    conclude(result.to_dict(), as_json, lambda summary: "\n".join(map(printable, campaign_lines(summary, out))))


@app.command()
def check(
    context: typer.Context,
    certificate: flag.Certificate,
    instance: Annotated[
        str | None, Option(metavar="FILE", help="Also check that it is about these valuations.")
    ] = None,
    require: Annotated[
        str, Option(metavar="CLAIM,...", help="Also check that its verdict rests on these claims.")
    ] = "",
    max_work: flag.MaxWork = None,
    as_json: flag.Json = False,
    transpose: flag.Transpose = False,
    ignore_constraints: flag.IgnoreConstraints = False,
    encoding: flag.Encoding = None,
    decimal: flag.Decimal = None,
    sheet: flag.Sheet = None,
) -> None:
    """Re-check a certificate, with no solver."""
    expected = None if instance is None else read(instance, context.params)
    finish(efxverify.check(certificate, instance=expected, require=require, max_work=max_work), as_json)


@app.command()
def report(
    certificate: flag.Certificate,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE.html", help="By default <CERTIFICATE's stem>.html.")
    ] = None,
    max_work: flag.MaxWork = None,
    as_json: flag.Json = False,
) -> None:
    """Check a certificate, and write a page about it for people to read."""
    page = output or Path(f"{'stdin' if certificate == '-' else Path(certificate).stem}.html")
    result = efxverify.write_report(certificate, page, max_work=max_work)
    if result.verdict != "rejected":
        say(f"Wrote {page}")
    finish(result, as_json)


@app.command()
def export_checker(path: Annotated[Path, Argument(metavar="FILE.pyz", help="Where to write it.")]) -> None:
    """Write the checker alone, for: python -I -S FILE.pyz CERTIFICATE"""
    if path.suffix != ".pyz" and path.exists():
        raise InputError(f"{path}: that file exists, and is no .pyz. Name a new file, such as checker.pyz.")
    efxverify.export_checker(path)
    say(f"Wrote {path}")
