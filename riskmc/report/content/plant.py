"""The plant as the study describes it: the user's own texts, the equipment, the people and the weather."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from riskmc.messages import say
from riskmc.messages.language import number
from riskmc.report.content.cells import MOST_ROWS, as_understood, capitalised
from riskmc.report.digest import recorded
from riskmc.report.document import Block, Cell, Column, Heading, Paragraph, Style, Table
from riskmc.report.names import title_of
from riskmc.report.wording import plain, unit

_IN_OWN_COLUMNS = ("name", "equipment", "substance", "x", "y", "route", "scenario", "assumed", "event_tree")


def cover(results: xr.Dataset) -> dict[str, Paragraph]:
    titles = {
        "organisation": say("Organisation"),
        "address": say("Address"),
        "author": say("Author"),
        "date": say("Date"),
    }
    return {key: next(own_text(results, key, title)) for key, title in titles.items()}


def own_text(results: xr.Dataset, key: str, wanted: str) -> Iterator[Paragraph]:
    lines = recorded(results, "study").get("report", {}).get(key, "").splitlines()
    if lines := [line.strip() for line in lines if line.strip()]:
        yield from (Paragraph(line, as_typed=True) for line in lines)
    else:
        yield Paragraph(say("[To fill in: {}]", wanted[:1].lower() + wanted[1:]), as_typed=True, to_fill=True)


def description(results: xr.Dataset) -> Iterator[Block]:
    yield Heading(say("The plant"))
    yield from own_text(results, "description", say("Description of the plant"))
    for key, title in (
        ("departures", say("Departures from the fire codes")),
        ("causes", say("Fire hazards and their causes")),
    ):
        yield Heading(title, 2)
        yield from own_text(results, key, title)
    yield Heading(say("Equipment and substances"), 2)
    if items := recorded(results, "items"):
        yield from (_equipment(results, items), _substances(results, items))
    yield Heading(say("People"), 2)
    yield from _people(results)
    yield Heading(say("Weather"), 2)
    yield _weather(results)


def _equipment(results: xr.Dataset, items: Mapping[str, Any]) -> Table:
    understood, routes = as_understood(results), recorded(results, "routes") or {}
    places = dict(
        zip(
            results["source"].to_numpy().tolist(),
            zip(results["source_x"].to_numpy(), results["source_y"].to_numpy(), strict=True),
            strict=True,
        )
    )
    rows: list[list[Cell]] = []
    for source in recorded(results, "study")["source"]:
        item = items[name := source["name"]]
        place = _position(*places[name])
        if name in routes:
            place = say("route of {} m", plain(np.hypot(*np.diff(routes[name], axis=0).T).sum(), 3))
        values = (
            f"{title_of(results, key)} {understood(f'{name}.{key}', source[key])}"
            for key in source
            if key not in _IN_OWN_COLUMNS
        )
        kind = title_of(results, item["equipment"])
        rows.append(
            [name, kind, _substance(results, source, item), place, item.get("inventory"), "; ".join(values)]
        )
    columns = [
        Column(say("Name")),
        Column(say("Equipment type"), Style.WORDS),
        Column(say("Substance"), Style.WORDS),
        Column(say("X; Y"), unit=unit("m")),
        Column(say("Inventory"), Style.PLAIN, unit("kg")),
        Column(say("Values"), Style.WORDS),
    ]
    return Table(
        say("Equipment"), say("The equipment"), columns, rows, MOST_ROWS, annexed=True
    ).without_empty_columns


def _position(x: float, y: float) -> str:
    return f"{number(round(x, 1), '.10g')}; {number(round(y, 1), '.10g')}"


def _substance(results: xr.Dataset, source: Mapping[str, Any], item: Mapping[str, Any]) -> str:
    given = source.get("substance")
    if isinstance(given, str) and given in recorded(results, "study").get("substances", ()):
        return given
    return title_of(results, item.get("substance", ""))


def _substances(results: xr.Dataset, items: Mapping[str, Any]) -> Table:
    rows: dict[tuple[Cell, ...], None] = {}
    properties = dict(recorded(results, "properties"))
    for source in recorded(results, "study")["source"]:
        item = items[source["name"]]
        if any(values := list(map(item.get, properties))):
            rows[_substance(results, source, item) or source["name"], *values] = None
    columns = [
        Column(capitalised(title_of(results, key)), Style.PLAIN, unit(symbol))
        for key, symbol in properties.items()
    ]
    columns.insert(0, Column(say("Substance"), Style.WORDS))
    return Table(
        say("Substances"),
        say("The substances and their properties"),
        columns,
        list(rows),
        MOST_ROWS,
        annexed=True,
    ).without_empty_columns


def _people(results: xr.Dataset) -> Iterator[Table]:
    understood, study, rows = as_understood(results), recorded(results, "study"), []
    where = results[["receptor_x", "receptor_y", "receptor_role"]] if "receptor" in results else results
    for each in study.get("receptor", ()):
        data, name = where.sel(receptor=each["name"]), each["name"]
        counted = next(
            (understood(f"{name}.{key}", each[key]) for key in ("people", "density") if key in each), ""
        )
        place = _position(float(data["receptor_x"]), float(data["receptor_y"]))
        place = say("an area; at worst {}", place) if "polygon" in each else place
        presence = understood(f"{name}.presence", each.get("presence", 1))
        rows.append([name, say(data["receptor_role"].item()), place, counted, presence])
    columns = [Column(say("Receptor")), Column(say("Role"), Style.WORDS), Column(say("X; Y"), unit=unit("m"))]
    columns += [Column(say("Number of people"), Style.WORDS), Column(say("Presence"), Style.WORDS)]
    yield Table(say("Places"), say("Where people are"), columns, rows, MOST_ROWS, annexed=True)
    rows = [
        [each["name"], place, understood(f"{each['name']}.presence.{place}", share)]
        for each in study.get("person", ())
        for place, share in each["presence"].items()
    ]
    columns = [Column(say("Person")), columns[0], columns[-1]]
    yield Table(
        say("Presence"),
        say("The share of the year that each person spends at each place"),
        columns,
        rows,
        MOST_ROWS,
        annexed=True,
    )


def _weather(results: xr.Dataset) -> Table:
    rows: list[list[Cell]] = []
    for wind in recorded(results, "winds") or ():
        count = len(wind["rose"])
        sectors = (
            f"{number(360 * at / count)}°: {plain(100 * share, 3)} %" for at, share in enumerate(wind["rose"])
        )
        rose = "" if not wind["speed"] else "; ".join(sectors) if count > 1 else say("from every side alike")
        rows.append([wind["speed"], 100 * wind["share"], wind["stability"], rose])
    columns = [
        Column(say("Wind speed"), Style.PLAIN, unit("m/s")),
        Column(say("Share of the year"), Style.ROUGH, "%"),
    ]
    columns += [
        Column(say("Stability class")),
        Column(say("Where the wind blows from, clockwise from north")),
    ]
    return Table(say("Weather"), say("The classes of wind"), columns, rows).without_empty_columns
