"""One HTML page that needs no other file and no network."""

import base64
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

import jinja2
from markupsafe import Markup

from riskmc.messages import say
from riskmc.messages.language import spoken
from riskmc.report.document import Document
from riskmc.report.equations import Node, pieces

_TAGS = {
    "name": "mi",
    "function": "mi",
    "number": "mn",
    "sign": "mo",
    "row": "mrow",
    "fence": "mrow",
    "root": "msqrt",
    "fraction": "mfrac",
    "power": "msup",
    "index": "msub",
}


def page(document: Document, pictures: Mapping[str, bytes]) -> bytes:
    """`pictures` are SVG. Each goes into an <img>, where its styles and identifiers cannot meet another's."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    environment.filters |= {
        "kind": lambda block: type(block).__name__,
        "as_dict": asdict,
        "typeset": _typeset,
    }
    sources = {name: base64.b64encode(pictures[name]).decode() for name in document.figures}
    template = environment.get_template("page.html")
    return template.render(document=document, pictures=sources, language=spoken(), say=say).encode()


def _typeset(line: str) -> Markup:
    math = Markup('<math displaystyle="true">{}</math>')
    return Markup().join(
        each if isinstance(each, str) else math.format(_mathml(each)) for each in pieces(line)
    )


def _mathml(node: Node) -> Markup:
    inner = Markup().join(map(_mathml, node.parts)) if node.parts else node.text
    if node.kind == "fence":
        inner = Markup("<mo>{}</mo>{}<mo>{}</mo>").format(node.text[0], inner, node.text[1])
    return Markup("<{0}>{1}</{0}>").format(_TAGS[node.kind], inner)
