"""The riskmc command and its list of subcommands."""

import _thread
import gc
import io
import sys
import threading
from typing import Annotated, Any

import typer

from riskmc import __version__
from riskmc.cli.commands import calculator, check, cloud, compare, flame, models, new, report, run
from riskmc.hazards import HAZARDS
from riskmc.hazards.clouds import CLOUD_HELP
from riskmc.hazards.equipment import LEAK

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"riskmc {__version__}")
        raise typer.Exit


@app.callback()
def riskmc(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Monte-Carlo risk from the accidents of a fuel plant, with its uncertainty band.

    Start with "riskmc new", then "riskmc run study.toml".
    Exit status: 0 done, 2 bad input, 3 a limit exceeded under --fail-on-exceed.
    """


for command in (run.run, compare.compare, report.report, new.new, check.check, models.models):
    app.command()(command)
for hazard in (*HAZARDS.values(), LEAK):
    if hazard.calculator:
        command = calculator.command_for(hazard)
        app.command(hazard.name.replace("_", "-"), help=hazard.calculator.help)(command)
app.command(help=CLOUD_HELP)(cloud.cloud)
app.command()(flame.flame)


def _repeat_a_lost_interrupt(unraisable: Any) -> None:
    """Python drops a Ctrl-C that lands in a finaliser, and Dask runs one for every block."""
    if isinstance(unraisable.exc_value, KeyboardInterrupt):
        threading.Timer(0.05, _thread.interrupt_main).start()
    else:
        sys.__unraisablehook__(unraisable)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # On Windows a pipe or a file gets a legacy code page, which may have no Russian letters.
            lacks_russian = not stream.isatty() and not "я".encode(stream.encoding, "ignore")
            stream.reconfigure(encoding="utf-8" if lacks_russian else None, errors="backslashreplace")
    # Imports and figures make millions of long-lived objects; scanning them again and again costs a second.
    gc.set_threshold(200_000)
    sys.unraisablehook = _repeat_a_lost_interrupt
    try:
        app(prog_name="riskmc")
    finally:
        gc.freeze()
