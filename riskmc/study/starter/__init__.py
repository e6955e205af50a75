"""The study that `riskmc new` writes, with the example of each hazard that has one."""

import json
from importlib.resources import files
from pathlib import Path
from string import Template

from riskmc.hazards import HAZARDS
from riskmc.messages import say
from riskmc.messages.language import spoken


def starter_study() -> str:
    examples = {name: hazard.example for name, hazard in HAZARDS.items() if hazard.example}
    scenario = '[[source.scenario]]\nname = "{0.name}"\nhazard = "{1}"\n{0.scenario}'
    text = Template(files(__name__).joinpath(f"{spoken()}.toml").read_text("utf-8"))
    settings = "\n\n".join(f"[{name}]\n{each.settings}" for name, each in examples.items() if each.settings)
    scenarios = "\n\n".join(scenario.format(each, name) for name, each in examples.items())
    return text.substitute(settings=settings, scenarios=scenarios)


def study_beside(workbook: Path) -> str:
    remarks = (
        say("The whole study is in the workbook, which runs without this file."),
        say("Run this file instead to add what a workbook cannot hold, such as buildings."),
    )
    lines = (
        *(f"# {each}" for each in remarks),
        "format = 1",
        f"workbook = {json.dumps(workbook.name, ensure_ascii=False)}",
    )
    return "\n".join(lines) + "\n"
