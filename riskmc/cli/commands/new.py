"""The command new."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from riskmc.cli.console import console
from riskmc.cli.options import Lang
from riskmc.messages import Message, refusal, say
from riskmc.messages.language import Language


def new(
    name: Annotated[Path, typer.Argument(metavar="NAME", help="The file to write.")] = Path("study"),
    xlsx: Annotated[
        bool, typer.Option("--xlsx", help="Write an Excel workbook that is the whole study.")
    ] = False,
    lang: Lang = Language.ENGLISH,
) -> None:
    """Write a commented starter study."""
    with console(lang):
        from riskmc.study.starter import starter_study, study_beside

        suffix = name.suffix.lower()
        path = (
            name if suffix == ".toml" else Path(f"{name.with_suffix('') if suffix == '.xlsx' else name}.toml")
        )
        book = path.with_suffix(".xlsx") if xlsx or suffix == ".xlsx" else None
        contents = {path: (study_beside(book) if book else starter_study()).encode()}
        if book:
            from riskmc.study.book.template import starter_workbook

            contents[book] = starter_workbook()
        _create_all(contents)
        shown = f'"{book or path}"' if " " in str(path) else str(book or path)
        shown += "" if lang is Language.ENGLISH else f" --lang {lang}"
        edit = say("Fill in the workbook") if book else say("Edit it")
        print(Message("Wrote {:and}. {}, then: riskmc run {}", contents, edit, shown).words)


def _create_all(contents: dict[Path, bytes]) -> None:
    with ExitStack() as undo:
        for path, content in contents.items():
            try:
                with path.open("xb") as file:
                    undo.callback(path.unlink)
                    file.write(content)
            except FileExistsError:
                raise refusal(
                    "it already exists, and is left as it is; give another name", origin=path
                ) from None
        undo.pop_all()
