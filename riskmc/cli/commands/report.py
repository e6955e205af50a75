"""The command report: one file from the results alone."""

import os
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Annotated

import typer

from riskmc.cli.console import console, warn
from riskmc.cli.options import Lang
from riskmc.messages import OPTIONS, Message, at, reason, refusal, say
from riskmc.messages.language import Language

if TYPE_CHECKING:
    import xarray as xr

_FORMATS = {".html": "page", ".docx": "word", ".xlsx": "workbook", ".geojson": "geojson"}
_PICTURES = {".html": "svg", ".docx": "png"}
# The module that a format needs beyond the core, and the package that brings it.
_OPTIONAL = {".docx": ("docx", "python-docx"), ".geojson": ("pyproj", "pyproj")}


def report(
    results: Annotated[
        Path, typer.Argument(metavar="RESULTS", help="A results.nc or comparison.nc, or its folder.")
    ],
    out: Annotated[Path, typer.Option(metavar="FILE", help="An .html, .docx, .xlsx or .geojson file.")],
    lang: Lang = Language.ENGLISH,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A Word file whose styles and title page to use.")
    ] = None,
) -> None:
    """Write a report for a browser, Word, Excel or GIS."""
    with console(lang):
        from riskmc.risk.storage.netcdf import load_results

        if out.is_dir() or (suffix := out.suffix.lower()) not in _FORMATS:
            cure = Message("name a file that ends in one of {}", _FORMATS)
            raise refusal("--out: cannot write a report to {}; {}", out, cure, origin=OPTIONS)
        module, package = _OPTIONAL.get(suffix, ("", ""))
        if module and not find_spec(module):
            cure = Message("install it with: python -m pip install {}", package)
            raise refusal("--out: a {} file needs {}; {}", suffix, package, cure, origin=OPTIONS)
        if template and suffix != ".docx":
            raise refusal("--template: it is for a Word report; give --out a .docx file", origin=OPTIONS)
        if template and out.exists() and template.exists() and out.samefile(template):
            raise refusal("--out: the report would replace its template; name another file", origin=OPTIONS)
        options = {"template": _checked_template(template)} if template else {}
        loaded = load_results(path := _file_in(results) if results.is_dir() else results)
        if loaded.attrs["kind"] != "results" and suffix == ".geojson":
            raise refusal(
                "it holds a comparison, which has no map; give the results.nc of riskmc run", origin=path
            )
        _replace(out, _content(loaded, suffix, options))
        if suffix == ".geojson":
            _show_place(loaded)
        print(say("Written to {path}", path=str(out)))


def _file_in(folder: Path) -> Path:
    paths = folder / "results.nc", folder / "comparison.nc"
    return next(filter(Path.exists, paths), paths[0])


def _checked_template(path: Path) -> bytes:
    from riskmc.report.formats.word.styles import from_template

    try:
        from_template(content := path.read_bytes())
    except OSError as error:
        raise refusal("cannot read it ({}); check the path", reason(error), origin=path) from None
    except ValueError as error:
        raise refusal(reason(error), origin=path) from None
    return content


def _show_place(results: "xr.Dataset") -> None:
    """So that zones in the wrong place are noticed before they are laid over a map."""
    from riskmc.quantities.geography import placement
    from riskmc.report.digest import site_table

    if crs := site_table(results).get("crs"):
        first = results.sel(source=(name := results.attrs["first_source"]))
        found = placement(crs, float(first["source_x"]), float(first["source_y"]))
        print(say("{} lies at latitude {:.5f}, longitude {:.5f}", name, found.latitude, found.longitude))
        warn(at("site.crs", each) for each in found.cautions())


def _content(results: "xr.Dataset", suffix: str, options: dict[str, bytes]) -> bytes:
    from riskmc.report.content import describe

    kind = _FORMATS[suffix]
    write: Callable[..., bytes] = resolve_name(f"riskmc.report.formats.{kind}:{kind}")
    if suffix not in _PICTURES:
        return write(results if suffix == ".geojson" else describe(results, []))
    from riskmc.plot.gallery import gallery, picture

    makers = gallery(results)
    document = describe(results, list(makers))
    pictures = {name: picture(makers[name](), _PICTURES[suffix], 200) for name in document.figures}
    return write(document, pictures, **options)


def _replace(out: Path, content: bytes) -> None:
    """An earlier report stays whole if this one cannot be written."""
    out.parent.mkdir(parents=True, exist_ok=True)
    partial = out.with_name(f".partial-{os.getpid()}")
    try:
        partial.write_bytes(content)
        partial.replace(out)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(out)) from None
    finally:
        partial.unlink(missing_ok=True)
