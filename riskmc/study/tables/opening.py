"""From what a study says of a table to the grid of its cells."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import partial
from pathlib import Path
from typing import Any

from riskmc.messages import Faults, InputError, Message, reason, some_of, suggest
from riskmc.study import limits
from riskmc.study.files.decoding import decode, read_bytes
from riskmc.study.files.toml_file import BACKSLASH_CURE
from riskmc.study.tables.formats.delimited import read_delimited
from riskmc.study.tables.formats.grid import Grid
from riskmc.study.tables.formats.workbook import Workbook
from riskmc.study.tables.header import fit_of
from riskmc.study.tables.layouts import Layout, receptor_layout, source_layout

ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "cp1250", "cp1251", "cp1252", "cp1257", "cp866", "koi8-r")
_MAPPINGS = {
    "columns": (str, '{ "Stored" = "mass, t" }'),
    "defaults": (object, '{ substance = "propane" }'),
    "codes": (dict, '{ equipment = { 1 = "pump", 2 = "pipe" } }'),
}
_XLS = Message("it is an xls workbook, or has a password; save it as xlsx without one")
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Request:
    path: str
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    ignore: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)  # a key for each heading; "" leaves it out
    defaults: Mapping[str, Any] = field(default_factory=dict)
    codes: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by key: what its cells stand for

    @property
    def has_mappings(self) -> bool:
        return bool(self.columns or self.defaults or self.codes)


def read_request(raw: Any) -> Request:
    given = dict(raw) if isinstance(raw, dict) else {"path": raw}
    keys = [each.name for each in fields(Request)]
    for key in sorted(given.keys() - set(keys)):
        raise InputError('it has no key "{}"; {}', key, suggest(key, keys))
    if not isinstance(given.get("path"), str) or not given["path"].strip():
        raise InputError(
            'give the path of a table, as "site.csv" or { path = "site.xlsx", sheet = "People" }'
        )
    mappings = {key: _mapping(key, given.pop(key)) for key in _MAPPINGS if key in given}
    ignore = given.pop("ignore", [])
    ignore = ignore if isinstance(ignore, list) else [ignore]
    if not all(isinstance(each, str) for each in (*given.values(), *ignore)):
        raise InputError("sheet, encoding, decimal and the headings to ignore are text; put them in quotes")
    if "encoding" in given:
        given["encoding"] = given["encoding"].lower().replace("windows-", "cp")
    for key, options in (("encoding", ENCODINGS), ("decimal", (".", ","))):
        if given.get(key, options[0]) not in options:
            raise InputError("{} must be one of {}", key, map(repr, options))
    return Request(**given, ignore=tuple(ignore), **mappings)


def _mapping(key: str, raw: Any) -> Any:
    kind, example = _MAPPINGS[key]
    if not isinstance(raw, dict) or not all(isinstance(each, kind) for each in raw.values()):
        raise InputError("write it as in {} = {}", key, example)
    return raw


def open_grid(request: Request, folder: Path, layout: Layout, faults: Faults) -> Grid:
    """The content decides how a file is read, not its suffix. Faults are ValueErrors."""
    return grid_in(_content(request.path, folder), request, layout, faults)


def open_workbook(name: str, folder: Path) -> Workbook:
    if (content := _content(name, folder)).startswith(_OLD_OFFICE):
        raise InputError(_XLS)
    return Workbook(content)


def _content(name: str, folder: Path) -> bytes:
    path = folder / name.replace("\\", "/")
    try:
        if not path.is_file():
            cure = Message("a table's path starts from the study's folder")
            cure = cure if name.isprintable() else BACKSLASH_CURE
            raise InputError("there is no file {}; {}", path, cure)
        return read_bytes(path, limits.MOST_TABLE_BYTES)
    except OSError as error:
        raise InputError("cannot read it ({}); close any program that locks it", reason(error)) from None


def grid_in(content: bytes, request: Request, layout: Layout, faults: Faults) -> Grid:
    if content.startswith(_OLD_OFFICE):
        raise InputError(_XLS)
    if content.startswith(_ZIP):
        return _sheet_of(Workbook(content), request.sheet, layout)
    if request.sheet is not None:
        raise InputError("it is text, and has no sheets; remove sheet")
    text, guessed = decode(content, request.encoding)
    if guessed:
        cure = Message("check the names, or give the table an encoding")
        faults.warn(request.path, "it is not UTF-8 and was read as {}; {}", guessed, cure)
    return read_delimited(text, partial(fit_of, layout=layout))


def _sheet_of(book: Workbook, wanted: str | None, layout: Layout) -> Grid:
    if wanted is not None:
        for name in book.names:
            if name.strip().casefold() == wanted.strip().casefold():
                return book.grid(name)
        raise InputError('it has no sheet "{}"; choose from {}', wanted, book.names)
    grids = [grid for grid in map(book.grid, book.visible) if grid.rows]
    if len(grids) < 2:
        return grids[0] if grids else Grid([])
    other = receptor_layout() if layout.kind == "source" else source_layout()
    fitting = [grid for grid in grids if fit_of(grid, layout) >= max(2, fit_of(grid, other))]
    if len(fitting) != 1:
        names = [grid.sheet for grid in fitting or grids]
        cure = Message('choose one, as in {}s = {{ path = "...", sheet = "{}" }}', layout.kind, names[0])
        cure = cure if layout.in_a_study else Message('choose one, as in --sheet "{}"', names[0])
        raise InputError("any of the sheets {} might be meant; {}", some_of(names), cure)
    return fitting[0]
