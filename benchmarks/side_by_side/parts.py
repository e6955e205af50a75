"""Each comparison prints its lines, and stops the run if the two sides disagree."""

import os
import sys
from functools import partial
from importlib.util import find_spec

import numpy as np
import own
import plain
import sites
from measuring import command, measured


def agree(difference, allowed):
    if not difference <= allowed:
        sys.exit(f"  they differ by {difference:.3g}, and {allowed} is allowed")
    return difference


def differences(ours, theirs):
    matters = theirs > 1e-10
    return np.abs(ours[matters] / theirs[matters] - 1)


def depot_map(_):
    ours, alone = measured(own.risk_map, sites.depot(), repeats=5), measured(own.risk_map, sites.depot(), 1)
    whole = measured(own.whole_run, sites.depot())
    figures, *given = ours.result
    theirs = measured(partial, plain.depot_map, sites.depot()["source"], *given, repeats=1)
    # The quantiles only: riskmc's mean has weighted samples of its own, which the tests hold to receptors.
    difference = agree(differences(figures[1:], theirs.result[1:]).max(), 0.01)
    print(f"  plain numpy: {theirs}")
    for name, each in (("riskmc", ours), ("on one thread", alone), ("with all its other results", whole)):
        print(f"  {name}: {each}: {theirs.seconds / each.seconds:.0f} times as fast")
    print(f"  largest difference above 1e-10 a year: {100 * difference:.2f} %")
    drawn, x, y = given
    loop = measured(partial, plain.depot_loop, sites.depot()["source"], drawn, x, y[::10], repeats=1)
    agree(differences(figures[1:, ::10], loop.result).max(), 0.01)
    seconds = loop.seconds * len(y) / len(y[::10])
    print(f"  a plain loop, from a tenth of it: {seconds:.0f} s, or {seconds / whole.seconds:.0f} whole runs")


def vessels(_):
    tables = sites.vessels()
    ours, whole = measured(own.risk_map, tables, repeats=1), measured(own.whole_run, tables, repeats=1)
    (figures, drawn, x, y), step = ours.result, 37
    east, north = (each.ravel()[::step] for each in np.meshgrid(x, y))
    superheat = own.superheat("propane", sites.VESSEL_PRESSURE)
    theirs = measured(partial, plain.vessels_band, tables["source"], drawn, superheat, east, north, repeats=1)
    difference = agree(differences(figures[1:].reshape(3, -1)[:, ::step], theirs.result).max(), 0.01)
    seconds = theirs.seconds * len(x) * len(y) / len(east)
    print(
        f"  plain numpy, from {len(east):,} of the points: {seconds:.0f} s; within {100 * difference:.2f} %"
    )
    for name, each in (("riskmc's map", ours), ("with all its other results", whole)):
        print(f"  {name}: {each}: {seconds / each.seconds:.0f} times as fast")


def hard_maps(_):
    def about(source):
        return {"dist": "uniform", "min": source["x"] - 20, "max": source["x"] + 20}

    base = measured(own.risk_map, sites.vessels({"blast": False}), repeats=1)
    print(f"  the vessels' map without the wave: {base}")
    for name, tables in {
        "the wave": sites.vessels(),
        "the jump of tno": sites.vessels({"coefficient_set": "tno"}),
        "martinsen-marx": sites.vessels({"coefficient_set": "martinsen-marx"}),
        "uncertain positions": sites.vessels(x=about),
    }.items():
        found = measured(own.risk_map, tables, repeats=1)
        print(f"  with {name}: {found.seconds / base.seconds:.1f} times as long")


def plant(folder):
    study = sites.write(sites.plant(), folder / "plant.toml")
    print(f"  riskmc run, with its report: {command('run', study, '--out', folder / 'plant', repeats=1)}")


def plant_directly(_):
    tables = sites.plant(items=20)
    ours = measured(own.whole_map, tables, repeats=1)
    band = ours.result.stack(point=("y", "x"))[:, ::401]
    theirs = measured(own.directly, tables, band["x"].values, band["y"].values, repeats=1)
    found, seconds = (
        differences(band.values, theirs.result),
        theirs.seconds * ours.result[0].size / band.shape[1],
    )
    print(
        f"  twenty items: {ours}; the map alone directly, from {band.shape[1]} of its points: {seconds:.0f} s"
    )
    print(
        f"  the band's error: {np.quantile(found, 0.95):.1%} at 95 % of them, and {found.max():.1%} at most"
    )


def aleatory_depot(folder):
    study = sites.write(sites.depot(kind="aleatory"), folder / "depot.toml")
    print(f"  riskmc.run: {measured(own.whole_run, sites.depot(kind='aleatory'), repeats=1)}")
    print(f"  riskmc run, with figures: {command('run', study, '--out', folder / 'depot', repeats=1)}")


def sobol(_):
    ours = measured(own.sobol_indices)
    print(f"  riskmc: {ours}")
    rivals = {"SALib": plain.salib_indices} | (
        {"OpenTURNS": plain.openturns_indices} if find_spec("openturns") else {}
    )
    for name, indices in rivals.items():
        theirs = measured(partial, indices, repeats=1)
        difference = agree(np.abs(ours.result - theirs.result).max(), 0.03)
        print(
            f"  {name}: {theirs}: {theirs.seconds / ours.seconds:.1f} times as long; within {difference:.3f}"
        )
    if len(rivals) == 1:
        print('  OpenTURNS is not installed: pip install ".[bench]"')


def convergence(_):
    for distance in (300, 500, 700):
        samples, error, mean = own.samples_for_precision(distance, 0.001)
        values = plain.sphere_lethality(np.random.default_rng(1).random((4_000_000, 4)), [distance])
        agree(abs(values.mean() / mean - 1), 0.003)
        at_random = (values.std() / mean / 0.001) ** 2
        print(
            f"  {distance} m: {samples:,} samples ({100 * error:.3f} %); "
            f"at random {at_random:,.0f}: {at_random / samples:.0f} times as many"
        )


def scaling(_):
    base = measured(own.whole_run, sites.depot())
    print(f"  the depot: {base}, of which results {base.result / 2**20:.0f} MB")
    for name, more in (
        ("samples", {"samples": 10_240}),
        ("sources", {"copies": 10}),
        ("map points", {"cell": 3000 / 635}),
    ):
        large = measured(own.whole_run, sites.depot(**more), repeats=1)
        print(
            f"  ten times the {name}: {large}, of which results {large.result / 2**20:.0f} MB: "
            f"{large.seconds / base.seconds:.1f} times as long"
        )


def ten_million(folder):
    print(f"  {command('run', sites.SPHERE, '--samples', 10**7, '--out', folder / 'large', repeats=1)}")


def start(_):
    for arguments in (
        ["--help"],
        ["fireball", "--mass", 254_400, "--distance", 500],
        ["fireball", "--mass", "254,4 t", "--distance", 500],
    ):
        seconds = command(*arguments, repeats=9, watch_memory=False).seconds
        print(f"  riskmc {' '.join(map(str, arguments))}: {seconds:.2f} s")


def studies(folder):
    os.environ["RISKMC_CACHE"] = str(folder / "cache")
    for name in ("sphere", "petrol-flash-fire", "depot", "sphere-wind", "chlorine-town"):
        run = partial(command, "run", sites.SPHERE.with_stem(name), "--out", folder / name)
        first = f"first {run(repeats=1)}; from the cache " if name in ("sphere-wind", "chlorine-town") else ""
        print(f"  {name}: {first}{run()}")


def cluster(_):
    from distributed import LocalCluster

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        for kind in ("epistemic", "aleatory"):
            found = measured(own.whole_run, sites.depot(kind=kind), client=local.scheduler_address, repeats=2)
            print(f"  the depot, {kind}, on two worker processes: {found.seconds:.1f} s")


PARTS = {
    each.__name__.replace("_", "-"): each
    for each in (
        vessels,
        hard_maps,
        plant,
        plant_directly,
        depot_map,
        aleatory_depot,
        sobol,
        convergence,
        scaling,
        ten_million,
        start,
        studies,
        cluster,
    )
}
