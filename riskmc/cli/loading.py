"""Read a study with no more imports than it needs, so that a bad one is refused at once."""

from pathlib import Path

from riskmc.study.study import Study, read_study, with_settings


def loaded(
    path: Path, samples: int | None = None, seed: int | None = None, doubt: str | None = None
) -> Study:
    if path.suffix.lower() != ".nc":
        return with_settings(read_study(path), samples, seed, doubt)
    from riskmc._api import load_study

    return with_settings(load_study(path), samples, seed, doubt)
