"""Arguments and options that several commands share, and options made from a hazard's keys."""

import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from riskmc.hazards.common.declaration import Key
from riskmc.hazards.common.keys import option_name
from riskmc.messages.language import Language
from riskmc.quantities import fields, units

Command = Callable[..., None]

STUDY_HELP = "A study in TOML or Excel, or a results.nc to repeat."
StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help=STUDY_HELP)]
Samples = Annotated[
    int | None, typer.Option(help="Epistemic samples, instead of the study's. Best a power of 2.")
]
Seed = Annotated[int | None, typer.Option(help="The seed, instead of the study's.")]
Doubt = Annotated[
    str | None, typer.Option(metavar="PRESET", help="typical or none, instead of the study's [doubt] preset.")
]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Processes. Default: one for each core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]
Lang = Annotated[Language, typer.Option("--lang", help="The language of all that it prints and writes.")]
_METAVARS = {units.NUMBER: "NUMBER", units.RATIO: "RATIO", units.PERCENT: "PERCENT"}


def with_options(keys: Mapping[str, Key]) -> Callable[[Command], Command]:
    """Give a command that takes `**options` one for each key. Each is text, since it may have a unit."""

    def extended(command: Any) -> Command:
        *own, _ = inspect.signature(command).parameters.values()
        own = [each.replace(kind=each.KEYWORD_ONLY) for each in own]
        parameters = [*(_parameter(name, key) for name, key in keys.items()), *own]
        command.__signature__ = inspect.Signature(parameters)
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        return command  # type: ignore[no-any-return]

    return extended


def _parameter(name: str, key: Key) -> inspect.Parameter:
    kind: Any = bool if key.field is fields.SWITCH else (list[str] if key.repeated else str) | None
    unit = getattr(key.field, "unit", None)
    metavar = _METAVARS.get(unit, unit.symbol.upper()) if unit else None if kind is bool else "NAME"
    option = typer.Option(False if kind is bool else None, option_name(name), metavar=metavar, help=key.help)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=option, annotation=kind)
