"""What run and compare share: compute with progress, write the folder, and print the findings."""

from collections.abc import Callable
from pathlib import Path

import xarray as xr

from riskmc.cli.console import warn
from riskmc.cli.output.files import load_writers
from riskmc.cli.output.folder import check_writable, write_results
from riskmc.cli.progress import showing_progress
from riskmc.report import caveats
from riskmc.report.findings import comparison_findings, run_findings
from riskmc.risk.parallel.engine import Engine
from riskmc.risk.parallel.processes import on_each_helper
from riskmc.risk.parallel.workers import running_on

_KINDS = {"results": ("summary.json", run_findings), "comparison": ("comparison.json", comparison_findings)}


def carry_out(
    compute: Callable[[Engine], xr.Dataset], out: Path, workers: int | None, scheduler: str | None
) -> xr.Dataset:
    check_writable(out)
    on_each_helper(load_writers)
    with showing_progress() as progress, running_on(progress, workers, scheduler) as engine:
        results = compute(engine)
    summary, findings = _KINDS[kind := results.attrs["kind"]]
    files = write_results(results, out / f"{kind}.nc", out / summary, workers)
    print("\n".join(findings(results)))
    warn(caveats.warnings(results))
    print(files)
    return results
