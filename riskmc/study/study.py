"""The study as users hold it."""

from collections.abc import Mapping
from copy import deepcopy
from functools import partial
from pathlib import Path
from typing import Any

from riskmc.messages import OPTIONS, STUDY, Faults, Message, StudyError, Text, at, refusal
from riskmc.study import limits
from riskmc.study.attachments import with_attachments
from riskmc.study.files.toml_file import read_toml
from riskmc.study.model import Model
from riskmc.study.plain_data import plain
from riskmc.study.resolving.resolve import resolve
from riskmc.study.tables.embedding import with_tables
from riskmc.study.tables.formats.frame import is_frame
from riskmc.study.tables.sheet import Sheet

_WORKBOOKS = (".xlsx", ".xlsm", ".xls")


class Study:
    """A checked study. The keywords are the top-level keys of a study file, with dicts for its tables.

    Any input may also be a frozen ``scipy.stats`` law, or ``{"dist": law, "kind": "aleatory"}``.
    A number may be a pint quantity, and a place a shapely geometry. ``sources`` and ``receptors`` are
    DataFrames, or paths that start from the current folder.

    Raises
    ------
    StudyError
        With every fault and its place.

    Examples
    --------
    >>> from scipy import stats
    >>> tank = {"name": "tank", "mass": stats.norm(50e3, 2e3), "substance": "propane"}
    >>> Study(source=[tank | {"event_tree": "mchs-533"}])
    <Study '': 3 scenario(s), 0 receptor(s), 1 distribution(s)>
    """

    def __init__(self, /, **tables: Any) -> None:
        self._check(tables, Faults(), STUDY, Path())

    def _check(self, tables: Mapping[str, Any], faults: Faults, origin: Text, folder: Path) -> None:
        try:
            document = _plain_but_for_frames(tables, faults)
        except StudyError as error:
            raise StudyError(error.messages, origin) from None
        self._sheets: list[Sheet] = []
        earlier = len(faults.errors)
        if is_book := "workbook" in document:
            from riskmc.study.book.reading import with_workbook

            document = with_workbook(document, folder, faults)
            faults.raise_if_any(origin)
        if document.keys() & {"sources", "receptors"}:
            document, self._sheets = with_tables(document, folder, faults, is_book)
            if len(faults.errors) > earlier:
                faults.raise_if_any(origin)
            faults.in_tables = partial(_cell_behind, self._sheets)
        if limits.count_distributions(document) > limits.MOST_DISTRIBUTIONS:
            problem = Message("it has more than the limit of {:,} distributions", limits.MOST_DISTRIBUTIONS)
            raise refusal("{}; name an unknown that many share once, under [inputs]", problem, origin=origin)
        self._document: dict[str, Any] = with_attachments(document, folder, faults)
        self._reading_warnings = faults.folded(faults.warnings)
        self._model = resolve(self._document, faults, origin)

    def to_dict(self) -> dict[str, Any]:
        """A copy of the study as plain data, to change and pass to ``Study(**changed)``."""
        return deepcopy(self._document)

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(
                f"a Study cannot be changed, so {name} would have no effect; "
                "change what study.to_dict() gives, and pass that to Study(**changed)"
            )
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        model = self._model
        return (
            f"<Study {model.title!r}: {len(model.scenarios)} scenario(s), "
            f"{len(model.receptors)} receptor(s), {len(model.distributions)} distribution(s)>"
        )


def _plain_but_for_frames(tables: Mapping[str, Any], faults: Faults) -> dict[str, Any]:
    """A DataFrame is read as a table is, under the singular key or the plural."""
    tables, frames = dict(tables), {}
    for kind in ("source", "receptor"):
        if is_frame(tables.get(kind)) and tables.get(f"{kind}s") is None:
            tables[f"{kind}s"] = tables.pop(kind)
        given = tables.get(key := f"{kind}s")
        given = given if isinstance(given, Mapping) else {"path": given}
        if is_frame(given.get("path")):
            frames[key], tables[key] = given["path"], {**given, "path": key}
    document: dict[str, Any] = plain(tables, "", faults)
    return document | {key: document[key] | {"path": frame} for key, frame in frames.items()}


def model_of(study: Study) -> Model:
    if not isinstance(study, Study):
        raise TypeError(f"expected a Study, got {type(study).__name__}; read a file with riskmc.load_study")
    return study._model


def sheets_of(study: Study) -> list[Sheet]:
    return study._sheets


def _cell_behind(sheets: list[Sheet], label: str, message: Message) -> Message | None:
    """A source and a receptor may share a name; the one with such a column is meant."""
    found = [(sheet, *cells) for sheet in sheets if (cells := sheet.locate(label, message))]
    if not found:
        return None
    sheet, (record, *others), paths = max(found, key=lambda each: bool(each[2]))
    return sheet.place(record, *paths, also=others)


def study_from(
    tables: Mapping[str, Any], origin: Text, faults: Faults | None = None, folder: Path = Path()
) -> Study:
    study = Study.__new__(Study)
    study._check(tables, faults or Faults(), origin, folder)
    return study


def read_study(path: Path) -> Study:
    faults = Faults()
    tables = {"workbook": path.name} if path.suffix.lower() in _WORKBOOKS else read_toml(path, faults)
    return study_from(tables, str(path), faults, path.parent)


def with_settings(
    study: Study, samples: int | None = None, seed: int | None = None, doubt: str | None = None
) -> Study:
    """The study with these settings, where given, instead of its own."""
    model_of(study)
    changes = {key: value for key, value in (("samples", samples), ("seed", seed)) if value is not None}
    if not changes and doubt is None:
        return study
    tables = study.to_dict()
    tables["sampling"] = tables.get("sampling", {}) | changes
    if doubt is not None:
        tables["doubt"] = (own if isinstance(own := tables.get("doubt"), dict) else {}) | {"preset": doubt}
    faults = Faults()
    faults.warnings += study._reading_warnings
    if study._sheets:
        faults.in_tables = partial(_cell_behind, study._sheets)
    try:
        changed = study_from(tables, OPTIONS, faults)
    except StudyError as error:
        places = (each.values for each in error.messages)
        found = (
            at(place.removeprefix("sampling.").removesuffix(".preset"), problem) for place, problem in places
        )
        raise StudyError(found, OPTIONS) from None
    changed._sheets = study._sheets
    return changed
