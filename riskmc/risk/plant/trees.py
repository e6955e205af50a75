"""The initiating events of a study, and the distinct trees that follow them, at median inputs."""

from riskmc.hazards.titles import FORKS
from riskmc.messages import Message, Text
from riskmc.risk.sampling.binding import frequency
from riskmc.risk.sampling.medians import median_draws
from riskmc.study.model import Descent, Model, Outcome, Scenario

NO_HARM = Message("no harm")
Forks = tuple[tuple[str, bool], ...]
Leaf = tuple[Forks, Text, float]


def tree_attributes(model: Model) -> dict[str, object]:
    """An event's `tree` is a position in `trees`, or None if nothing forks."""
    middle = median_draws(model)
    outcomes: dict[tuple[str, Text], list[tuple[Descent, Text, Outcome]]] = {}
    named = ((Message("{} (not modelled)", name), each) for name, each in model.unmodelled)
    for name, each in (*((scenario.hazard.title, scenario) for scenario in model.scenarios), *named):
        if descent := each.descent:
            outcomes.setdefault((descent.source, descent.event), []).append((descent, name, each))
    events, trees = [], dict[tuple[Leaf, ...], int]()
    for (source, event), own in outcomes.items():
        start, tree = middle.product(own[0][0].factors).item(), None
        shares = [frequency(each, middle).item() / start if start else 0.0 for *_, each in own]
        if start and own[0][0].forks:
            leaves = [
                (descent.forks, name, share) for (descent, name, _), share in zip(own, shares, strict=True)
            ]
            tree = trees.setdefault(_completed(leaves), len(trees))
        scenarios = {
            each.label: share
            for (*_, each), share in zip(own, shares, strict=True)
            if isinstance(each, Scenario)
        }
        events.append(
            {"source": source, "event": event, "frequency": start, "tree": tree, "scenarios": scenarios}
        )
    return {"events": events, "trees": [list(map(_recorded, tree)) for tree in trees]}


def _completed(leaves: list[Leaf]) -> tuple[Leaf, ...]:
    """With the end that harms nobody, and from the top down."""
    reached = {forks[:depth] for forks, *_ in leaves for depth in range(1, len(forks) + 1)}
    others = {(*forks[:-1], (forks[-1][0], not forks[-1][1])) for forks in reached}
    for forks in others - reached:
        leaves = [*leaves, (forks, NO_HARM, max(1 - sum(share for *_, share in leaves), 0.0))]
    leaves = sorted(leaves, key=lambda leaf: [not taken for _, taken in leaf[0]])
    return tuple((forks, name, float(f"{share:.9g}")) for forks, name, share in leaves)


def _recorded(leaf: Leaf) -> dict[str, object]:
    forks, name, share = leaf
    return {"forks": [[FORKS[key], taken] for key, taken in forks], "outcome": name, "probability": share}
