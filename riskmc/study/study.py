"""The study as users hold it."""

from collections.abc import Mapping
from copy import deepcopy
from functools import partial
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from riskmc.messages import OPTIONS, STUDY, Faults, Message, StudyError, Text, at, reason, refusal
from riskmc.study import limits
from riskmc.study.attachments import with_attachments
from riskmc.study.files.toml_file import BACKSLASH_CURE, read_toml
from riskmc.study.model import Model
from riskmc.study.resolving.resolve import resolve
from riskmc.study.tables.embedding import with_tables
from riskmc.study.tables.sheet import Sheet
from riskmc.uncertainty.families import describe_frozen


class Study:
    """A checked study. The keywords are the top-level keys of a study file, with dicts for its tables.

    Any input may also be a frozen ``scipy.stats`` law, or ``{"dist": law, "kind": "aleatory"}``.
    The paths of ``sources`` and ``receptors`` start from the current folder.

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
            document = _plain(tables, "", faults)
        except StudyError as error:
            raise StudyError(error.messages, origin) from None
        self._sheets: list[Sheet] = []
        if document.keys() & {"sources", "receptors"}:
            earlier = len(faults.errors)
            document, self._sheets = with_tables(document, folder, faults)
            if len(faults.errors) > earlier:
                faults.raise_if_any(origin)
            faults.locate = partial(_cell_behind, self._sheets)
        if limits.count_distributions(document) > limits.MOST_DISTRIBUTIONS:
            problem = Message("it has more than the limit of {:,} distributions", limits.MOST_DISTRIBUTIONS)
            raise refusal("{}; name an unknown that many share once, under [inputs]", problem, origin=origin)
        self._document: dict[str, Any] = with_attachments(document, folder, faults)
        self._reading_warnings = list(faults.warnings)
        self._model = resolve(self._document, faults, origin)

    def to_dict(self) -> dict[str, Any]:
        """A copy of the study as plain data, to change and pass to ``Study(**changed)``."""
        return deepcopy(self._document)

    def __repr__(self) -> str:
        model = self._model
        return (
            f"<Study {model.title!r}: {len(model.scenarios)} scenario(s), "
            f"{len(model.receptors)} receptor(s), {len(model.distributions)} distribution(s)>"
        )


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
    return study_from(read_toml(path, faults), str(path), faults, path.parent)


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
        faults.locate = partial(_cell_behind, study._sheets)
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


def _plain(value: Any, place: str, faults: Faults, depth: int = 0) -> Any:
    """Reduce Python objects to what a file could hold, so that the results can record the study."""
    if depth > limits.MOST_NESTING:
        raise refusal("{}: {}", place, limits.TOO_DEEP)
    if isinstance(value, str):
        if found := limits.UNSTORABLE.search(value):
            faults.error(
                place, "it has the unprintable character {!r}; delete it, and {}", found[0], BACKSLASH_CURE
            )
        return str(value)
    if isinstance(value, PathLike):
        return str(fspath(value))
    if _is_frozen_law(value):
        value = {"dist": value}
    if isinstance(value, Mapping):
        if _is_frozen_law(value.get("dist")):
            try:
                name, parameters = describe_frozen(value["dist"])
            except ValueError as error:
                raise refusal(at(place, reason(error))) from None
            value = {**value, "dist": "scipy", "name": name, **parameters}
        filled = ((str(key), each) for key, each in value.items() if each is not None)
        given = {_plain(key, place or "a key", faults): each for key, each in filled}
        return {
            key: _plain(each, f"{place}.{key}".lstrip("."), faults, depth + 1) for key, each in given.items()
        }
    if _is_too_long(value):
        raise refusal("{}: it has more than the limit of {:,} values; thin it", place, limits.MOST_LIST_ITEMS)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(each, f"{place}[{row}]", faults, depth + 1) for row, each in enumerate(value, start=1)]
    if not isinstance(value, str | int | float):
        cure = Message("give a number, text, a list, a table or a frozen law such as scipy.stats.norm(0, 1)")
        faults.error(place, "a {} cannot be used here; {}", type(value).__name__, cure)
    return value


def _is_too_long(value: Any) -> bool:
    if isinstance(value, list | tuple | range):
        return bool(value[limits.MOST_LIST_ITEMS : limits.MOST_LIST_ITEMS + 1])
    return hasattr(value, "tolist") and getattr(value, "size", 0) > limits.MOST_LIST_ITEMS


def _is_frozen_law(value: Any) -> bool:
    return all(hasattr(value, attribute) for attribute in ("dist", "ppf", "kwds"))
