"""The command compare."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from riskmc.cli.console import console
from riskmc.cli.options import STUDY_HELP, Doubt, Lang, Samples, Scheduler, Seed, Workers
from riskmc.messages.language import Language


def compare(
    a: Annotated[Path, typer.Argument(metavar="A", help=f"As it is. {STUDY_HELP}")],
    b: Annotated[Path, typer.Argument(metavar="B", help="As it would be.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. Default: B-comparison.")
    ] = None,
    samples: Samples = None,
    seed: Seed = None,
    doubt: Doubt = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    lang: Lang = Language.ENGLISH,
) -> None:
    """Show what a change of design does to the risk."""
    from riskmc.risk.parallel.workers import helpers_at_hand

    with console(lang), helpers_at_hand(workers, ("riskmc.risk.compare", "riskmc.cli.job")):
        from riskmc.cli.loading import loaded

        first, second = (loaded(path, samples, seed, doubt) for path in (a, b))
        from riskmc.cli.job import carry_out
        from riskmc.risk.compare import compare_studies

        folder = out or Path(f"{b.stem}-comparison")
        carry_out(partial(compare_studies, first, second), folder, workers, scheduler)
