"""The reader's language: its gettext catalogue, and numbers as it writes them."""

import gettext
import io
import re
import string
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from babel.messages import Catalog

NO_BREAK_SPACE = "\u00a0"


class Language(StrEnum):
    ENGLISH = "en"
    RUSSIAN = "ru"


_spoken = ContextVar("language", default=Language.ENGLISH)


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _spoken.set(Language(language))
    try:
        yield
    finally:
        _spoken.reset(token)


def spoken() -> Language:
    return _spoken.get()


def say(message: str, /, *values: object, **fields: object) -> str:
    """Translate a template and fill its fields. Numbers take the language's marks; text is left as it is."""
    template = _translations(spoken()).gettext(message) if message else ""
    return _Filler().format(template, *values, **fields) if values or fields else template


def say_counted(one: str, many: str, count: int, /, **fields: object) -> str:
    """As `say`, in the form that agrees with the field `count`."""
    return _Filler().format(_translations(spoken()).ngettext(one, many, count), count=count, **fields)


def number(value: float, spec: str = "g") -> str:
    text = format(value, spec)
    return text if spoken() is Language.ENGLISH else local_marks(text.replace(",", NO_BREAK_SPACE))


def list_mark() -> str:
    """What parts the items of a list that holds numbers."""
    return ", " if spoken() is Language.ENGLISH else "; "


def local_marks(text: str) -> str:
    """Change decimal points, and leave decimal commas. Not for text that may hold users' names."""
    return text if spoken() is Language.ENGLISH else re.sub(r"(?<=\d)\.(?=\d)", ",", text)


def symbols(formula: str) -> str:
    """Beside decimal commas, semicolons part a formula's arguments."""
    return re.sub(", (?![а-я])", list_mark(), local_marks(formula))


@cache
def catalogue(language: Language) -> "Catalog":
    """From every file such as ru.po, so that a hazard's words can stay with it."""
    from babel.messages.pofile import read_po

    paths = sorted(Path(__file__).parent.parent.rglob(f"{language}.po"))
    return read_po(io.StringIO("\n".join(path.read_text("utf-8") for path in paths)), abort_invalid=True)


@cache
def _translations(language: Language) -> gettext.NullTranslations:
    """Compiled in memory, so that there is no .mo file to fall behind its source."""
    if language is Language.ENGLISH:
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo

    compiled = io.BytesIO()
    write_mo(compiled, catalogue(language))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


class _Filler(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        """Several values are joined by commas; or by the spec `or`, `and`, or `list` if they hold numbers."""
        if isinstance(value, tuple):
            marks = {"": ", ", "or": say(" or "), "and": say(" and "), "list": list_mark()}
            return marks[format_spec].join(self.format_field(each, "") for each in value)
        words = getattr(value, "words", value)  # a message within a message
        return words if isinstance(words, str) else number(value, format_spec)
