"""Every template that the code can put into words, found without running it."""

import ast
import re

from builders import ROOT

from riskmc.physics.substances import SUBSTANCES
from riskmc.uncertainty.families import FAMILIES

# For each function that takes a template, or the symbol of a unit: the position of that argument.
POSITIONS = {
    **dict.fromkeys(("Message", "InputError", "UnusableInputs", "refusal", "_fault", "_unplaced"), 0),
    **dict.fromkeys(("say", "say_counted", "paragraph", "term", "Unit"), 0),
    **dict.fromkeys(("at", "faults.error", "faults.warn", "faults.note", "warn", "reader.require"), 1),
    "Step": 2,
    "Zones": 3,
}
SOURCES = sorted((ROOT / "riskmc").rglob("*.py"))


def template_arguments(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Call):
            name = ".".join(ast.unparse(node.func).split(".")[-2:]).replace("_faults", "faults")
            position = POSITIONS.get(name.replace("_reader", "reader"), len(node.args))
            yield from node.args[position : position + 1]


def has_words(template):
    return any(map(str.isalpha, re.sub(r"\{[^ {}]*\}", "", template)))


def templates():
    """Each, with the first file that has it."""
    found = {}
    for path in SOURCES:
        for argument in template_arguments(path):
            for each in (argument.body, argument.orelse) if isinstance(argument, ast.IfExp) else [argument]:
                if isinstance(each, ast.Constant):
                    found.setdefault(each.value, path)
    page = ROOT / "riskmc/report/formats/templates/page.html"
    found = dict.fromkeys(re.findall(r'say\("(.*?)"\)', page.read_text("utf-8")), page) | found
    parameters = {key for each in FAMILIES.values() for form in each.forms for key in form if len(key) > 1}
    found |= dict.fromkeys([*FAMILIES, "empirical", *parameters], ROOT / "riskmc/uncertainty/families.py")
    found |= dict.fromkeys((each.note for each in SUBSTANCES.values()), ROOT / "riskmc/physics/substances.py")
    return found
