"""Remake the pages that come from the code, and their plots: python docs/make [--check]"""

import sys
from pathlib import Path

import catalogue
import cloud_page
import doubt_fit
import doubt_page
import fire_page
import fireball_page

DOCS = Path(__file__).resolve().parent.parent
VALIDATION = """# The methods against measurements

Made by `python docs/make`.

"""
FITTED = DOCS.parent / "riskmc/hazards/doubt/fitted.toml"
PAGES = {
    FITTED: doubt_fit.text(),
    DOCS / "catalogue.md": catalogue.page(),
    DOCS / "validation.md": VALIDATION
    + fireball_page.text()
    + fire_page.text()
    + cloud_page.text()
    + doubt_page.text(),
}
FIGURES = {
    "validation": fireball_page.ratios_figure,
    "fireball-scale": fireball_page.scale_figure,
    "fire-validation": fire_page.fluxes_figure,
    "cloud-validation": cloud_page.peaks_figure,
}

if "--check" in sys.argv:
    stale = [path.name for path, text in PAGES.items() if path.read_text("utf-8") != text]
    sys.exit(f"out of date: {', '.join(stale)}; run python docs/make" if stale else 0)
for path, text in PAGES.items():
    path.write_text(text, "utf-8")
for name, draw in FIGURES.items():
    draw().savefig(DOCS.parent / f"figures/{name}.png", dpi=150)
