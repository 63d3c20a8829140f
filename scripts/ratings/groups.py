"""From the lines of a survey to groups of candidates that compete with each other."""

import json
import math
import statistics
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from network import HOPELESS, Group

Row = dict[str, Any]
Groups = dict[str, list[Group]]

# An ordering that was not counted is taken to have at least this factor of the fewest cells.
UNCOUNTED = 1.2


def group(candidates: list[tuple[Row, float]], fewest: float) -> Group:
    figures = np.array([row["figures"] for row, _ in candidates], np.float32)
    return Group(figures, np.array([loss for _, loss in candidates], np.float32), fewest)


def groups_of(rows: list[Row]) -> Iterator[tuple[str, Group]]:
    """The counted orderings of one problem, and its steps of each depth."""
    orderings = [row for row in rows if "forecast" in row]
    counted = [row for row in orderings if row["cells"]]
    if not counted:
        return
    fewest = min(row["cells"] for row in counted)
    scale = statistics.median(row["cells"] / row["forecast"] for row in counted)
    losses: dict[tuple[str, ...], float] = defaultdict(lambda: HOPELESS)
    for row in orderings:
        cells = row["cells"] or max(scale * row["forecast"], UNCOUNTED * fewest)
        for end in range(1, len(row["order"])):
            prefix = tuple(row["order"][:end])
            losses[prefix] = min(losses[prefix], math.log2(cells / fewest))
    whole = [(row, math.log2(row["cells"] / fewest)) for row in counted if row["figures"]]
    yield "orderings", group(whole, math.log2(fewest))
    depths = defaultdict(list)
    for row in rows:
        if "forecast" not in row:
            depths[len(row["order"])].append((row, losses[tuple(row["order"])]))
    for steps in depths.values():
        yield "steps", group(steps, math.log2(fewest))


def read_groups(surveys: list[Path], held: set[str]) -> tuple[Groups, Groups]:
    """Those to fit to, and those of the problems that stem from a held seed."""
    fitted: Groups = defaultdict(list)
    tested: Groups = defaultdict(list)
    for path in surveys:
        with path.open() as lines:
            for problem in map(json.loads, lines):
                own = fitted if held.isdisjoint(problem["sources"]) else tested
                for name, found in groups_of(problem["rows"]):
                    if len(found.losses) > 1 and np.isfinite(found.figures).all():
                        own[name].append(found)
    return fitted, tested
