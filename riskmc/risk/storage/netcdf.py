"""Write and read results files."""

import hashlib
import io
import json
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from pathlib import Path
from typing import BinaryIO, Final

import xarray as xr

from riskmc.messages import Message, StudyError, reason, refusal
from riskmc.risk.results.inputs import RESULTS_FORMAT
from riskmc.risk.storage.full_disk import Cushioned
from riskmc.risk.storage.upgrade import with_messages, with_plant, with_verdict_states
from riskmc.study.study import Study, model_of, study_from

# The default depends on what is installed, and netCDF4 is reported to fail in Cyrillic folders.
ENGINE: Final = "h5netcdf"
_SIGNATURE = b"\x89HDF\r\n\x1a\n"
# HDF5 reads most damaged values without a word. It ignores what follows its data, so a checksum goes there.
_SEAL = b"riskmc sha256 "
_SEAL_BYTES = len(_SEAL) + 32
_FOREIGN = Message("it is not a results file of riskmc; give the results.nc that riskmc run wrote")
_DAMAGED = Message("it is damaged or incomplete; copy it again, or run the study again")


def save_results(results: xr.Dataset, path: Path) -> None:
    with path.open("w+b", buffering=0) as file:
        results.to_netcdf(cushion := Cushioned(file), engine=ENGINE)
        if cushion.error:
            raise cushion.error
    with path.open("r+b") as sealed:
        sealed.write(_SEAL + hashlib.file_digest(sealed, "sha256").digest())


def load_results(path: Path) -> xr.Dataset:
    """The results of a run or a comparison, wholly in memory. `attrs["kind"]` says which."""
    with _opened(path) as results:
        results = with_verdict_states(results.load())
    if "items" in results.attrs or results.attrs["kind"] != "results":
        return results
    model = model_of(study_in_results(path))
    return with_plant(results if "messages" in results.attrs else with_messages(results, model), model)


def study_in_results(path: Path) -> Study:
    with _opened(path) as results:
        if results.attrs["kind"] == "comparison":
            cure = Message("give one study or its results.nc")
            raise refusal("it holds a comparison of two studies; {}", cure, origin=path)
        tables = dict(json.loads(results.attrs["study"]))
    return study_from(tables, str(path))


@contextmanager
def _opened(path: Path) -> Iterator[xr.Dataset]:
    try:
        with path.open("rb") as file:
            start = file.read(len(_SIGNATURE))
            broken = _seal_is_broken(file)
    except OSError as error:
        raise refusal("cannot read it ({}); check the path", reason(error), origin=path) from None
    if broken or start != _SIGNATURE:
        raise StudyError([_DAMAGED if broken or _SIGNATURE.startswith(start) else _FOREIGN], str(path))
    try:
        with xr.open_dataset(path, engine=ENGINE) as results:
            _check_format(results, path)
            yield results
    except (StudyError, MemoryError):
        raise
    except Exception as error:  # HDF5 and its wrappers report damage with almost any kind of error
        raise StudyError([_DAMAGED], str(path)) from error


def _seal_is_broken(file: BinaryIO) -> bool:
    """A file that another program has saved again has no seal, and is taken as it is."""
    size = file.seek(max(0, file.seek(0, io.SEEK_END) - _SEAL_BYTES))
    seal = file.read()
    if not seal.startswith(_SEAL):
        return False
    file.seek(0)
    digest = hashlib.sha256()
    for position in range(0, size, 2**20):
        digest.update(file.read(min(2**20, size - position)))
    return seal != _SEAL + digest.digest()


def _check_format(results: xr.Dataset, path: Path) -> None:
    version = results.attrs.get("format")
    if not isinstance(version, Integral) or "versions" not in results.attrs:
        raise StudyError([_FOREIGN], str(path))
    if int(version) > RESULTS_FORMAT:
        problem = Message("its format is {}, and this riskmc reads up to {}", int(version), RESULTS_FORMAT)
        raise refusal("{}; upgrade riskmc to read it", problem, origin=path)
    if results.attrs.get("kind") not in ("results", "comparison"):
        raise StudyError([_FOREIGN], str(path))
