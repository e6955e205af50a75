from itertools import combinations

import numpy as np
import pytest
import xarray as xr
from builders import RATE, ROOT, cloud, run, study, tank, uniform
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

import riskmc
from riskmc.messages.language import speaking
from riskmc.plot import gallery, inputs
from riskmc.report.findings import run_findings
from riskmc.report.summary import summary
from riskmc.risk.storage.netcdf import save_results


@pytest.fixture(scope="module")
def depot(tmp_path_factory):
    """Read back from a file, which must be enough to draw everything."""
    tables = riskmc.load_study(ROOT / "studies/depot.toml").to_dict()
    tables["sampling"] = {"samples": 64, "aleatory_samples": 8}
    tables["sensitivity"]["samples"] = 1024
    tables["output"]["criteria"] = ["ru-123-fz", "nl-bevi"]
    path = tmp_path_factory.mktemp("depot") / "results.nc"
    save_results(riskmc.run(riskmc.Study(**tables)), path)
    return xr.load_dataset(path)


def awkward():
    name = "Резервуар $1 с очень длинным названием, парк № 2 $"
    receptors = [{"name": f"дом ${index}^", "x": 30 + index, "people": 3000} for index in range(4)]
    source = tank(name, RATE, mass=uniform(1e3, 2e3), x=0)
    return run(
        source, receptor=receptors, sensitivity={"samples": 256}, output={"map": True, "criteria": "uk-hse"}
    )


def crowded():
    name = "Резервуар горизонтальный надземный парка СУГ Е-10{}"
    sources = [tank(name.format(index), RATE, x=412_000 + 900 * index, y=6_180_000) for index in range(9)]
    receptors = [{"name": "посёлок", "x": 412_200, "y": 6_180_100, "people": 50}]
    return run(*sources, receptor=receptors, sensitivity={"samples": 256}, output={"map": True})


def harmless():
    receptors = [{"name": "far", "x": 1e5, "people": 0}]
    return run(
        cloud(frequency=0, lfl=uniform(2, 3)),
        receptor=receptors,
        sensitivity={"samples": 64},
        output={"map": True},
    )


def drawn_texts(figure, monkeypatch):
    boxes = []
    draw = Text.draw

    def recording(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            boxes.append((text.get_text(), Text.get_window_extent(text, renderer)))

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", recording)
        FigureCanvasAgg(figure).draw()
    return boxes


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "language"),
    [
        pytest.param("depot", "ru", marks=pytest.mark.slow),
        pytest.param(awkward, "en", marks=pytest.mark.slow),
        pytest.param(crowded, "ru", marks=pytest.mark.slow),
        (harmless, "en"),
    ],
)
def test_no_text_overlaps_or_leaves_the_page(case, language, depot, monkeypatch):
    results = depot if case == "depot" else case()
    assert run_findings(results)
    assert summary(results)["samples"] == 64
    for name, make in gallery.gallery(results).items():
        with speaking(language):
            figure = make()
        texts = drawn_texts(figure, monkeypatch)
        page = figure.bbox.padded(1)
        assert [
            text for text, box in texts if not (page.contains(*box.p0) and page.contains(*box.p1))
        ] == [], name
        assert [
            (a, b) for (a, one), (b, other) in combinations(texts, 2) if one.padded(-1).overlaps(other)
        ] == [], name


@pytest.mark.parametrize("name", riskmc.plot.__all__)
def test_every_plot_takes_an_axes_and_returns_it(name, depot):
    ax = Figure().subplots()
    results = riskmc.compare(study(tank()), study(tank(x=5))) if name == "risk_change" else depot
    options = {"label": "fire_rate"} if name == "input_samples" else {}
    assert getattr(riskmc.plot, name)(results, ax=ax, **options) is ax
    assert ax.get_xlabel()


def test_the_fn_plot_has_exact_steps_on_log_axes_and_the_limit():
    results = run(cloud(), receptor=[{"name": "r", "x": 0, "people": 37.5}], output={"criteria": "nl-bevi"})
    ax = riskmc.plot.fn_curve(results)
    curve, limit = ax.lines
    assert (ax.get_xscale(), ax.get_yscale(), curve.get_drawstyle()) == ("log", "log", "steps-pre")
    deaths, frequency = map(np.asarray, curve.get_data())
    assert deaths[frequency > 0].max() == 37.5
    assert limit.get_ydata() == pytest.approx(1e-3 / limit.get_xdata() ** 2)


def test_a_plot_says_what_the_study_lacks():
    with pytest.raises(ValueError, match="sensitivity"):
        riskmc.plot.sobol_bars(run(tank()))


def texts_of(plot, results, monkeypatch, language="en", **options):
    figure = Figure(figsize=(6.7, 5))
    with speaking(language):
        plot(results, figure.subplots(), **options)
    return [" ".join(text.replace(r"\$", "$").split()) for text, _ in drawn_texts(figure, monkeypatch)]


def test_users_names_are_drawn_as_typed(monkeypatch):
    name = "=1+1 <script>x</script> $a_$"
    results = run(tank("_old"), receptor=[{"name": name, "x": 100, "people": 1}], output={"map": True})
    assert name in texts_of(riskmc.plot.risk_map, results, monkeypatch)
    title = f"Where the risk at {name} comes from"
    assert title in texts_of(riskmc.plot.shares, results, monkeypatch, receptor=name)
    assert "\u200b_old: burst in a fire" in texts_of(riskmc.plot.lethality, results, monkeypatch)


def test_a_russian_figure_has_decimal_commas_whenever_it_is_drawn(depot, monkeypatch):
    texts = texts_of(riskmc.plot.lethality, depot, monkeypatch, "ru")
    assert {"0,2", "Условная вероятность гибели"} <= set(texts)


def test_every_published_set_has_a_look_of_its_own():
    source = tank(substance="propane", pressure=1500, temperature=20)
    results = run(source)
    lines = riskmc.plot.coefficient_sets(results, Figure().subplots()).lines
    assert len({line.get_color() for line in lines}) == len(lines) == results.sizes["coefficient_set"] >= 10


def test_without_published_sets_their_figure_is_left_out(depot):
    for results in (
        depot.drop_dims("coefficient_set"),
        depot.assign(set_lethality=depot.set_lethality * np.nan),
    ):
        assert "coefficient_sets" not in gallery.gallery(results)
        with pytest.raises(ValueError, match="no published sets"):
            riskmc.plot.coefficient_sets(results)


def test_a_histogram_takes_only_the_first_samples(depot, monkeypatch):
    monkeypatch.setattr(inputs, "MOST_SAMPLES", 16)
    assert len(inputs.sampled_inputs(depot)["fire_rate"][0]) == 16
