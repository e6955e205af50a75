"""riskmc beside its last release, plain numpy, SALib and OpenTURNS."""

import argparse
import tempfile
import warnings
from pathlib import Path

if __name__ == "__main__":
    import sites
    from parts import PARTS

    warnings.simplefilter("ignore")
    parser = argparse.ArgumentParser("python benchmarks/side_by_side", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument(
        "--studies",
        type=Path,
        metavar="DIR",
        help=f"time the files there instead of the generated studies: {'.toml, '.join(sites.NAMED)}.toml",
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - PARTS.keys():
        parser.error(f"no part {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as temporary:
        sites.write_all(folder := Path(temporary), options.studies)
        for name in options.parts or PARTS:
            print(name, flush=True)
            PARTS[name](folder)
