"""If emissions lie on a line through fuel, and a technology allows that line as a plane, it is every plant's."""

from __future__ import annotations

import numpy as np

from macq.arrays import Floats
from macq.errors import InputError
from macq.frontier.rules import PlaneRules
from macq.frontier.tolerances import ALONG_THE_LINE, LINE_BREAKS_RULE, ON_A_LINE
from macq.technologies.entry import FleetData


def refuse_a_line_in_fuel(fleet: FleetData, *, if_allowed_by: PlaneRules | None = None) -> None:
    data = fleet.scaled
    fuels = np.column_stack([data.fuels.values, np.ones(len(data))])
    for column, pollutant in enumerate(fleet.plants.emissions):
        emissions = data.emissions.values[:, column]
        line = np.linalg.lstsq(fuels, emissions)[0]
        is_on_line = np.abs(fuels @ line - emissions).max() <= ON_A_LINE
        if is_on_line and (if_allowed_by is None or _allows(if_allowed_by, line[:-1], column)):
            raise InputError(
                f"{pollutant.name} is an exact linear function of fuel (the two are collinear), as it is where "
                f"emissions are calculated from fuel. {fleet.technology} then fits every row "
                "perfectly, and its costs are noise. Use measured emissions, or by-production.",
                fix="technology",
            )


def _allows(rules: PlaneRules, per_fuel: Floats, pollutant: int) -> bool:
    assert rules.normal is not None
    slopes = np.zeros(rules.width)
    slopes[rules.layout["eta"]], slopes[rules.layout["omega"].start + pollutant] = -per_fuel, 1
    length = slopes @ rules.normal
    return bool(abs(length) > ALONG_THE_LINE and rules.slope_violation(slopes[None] / length) < LINE_BREAKS_RULE)
