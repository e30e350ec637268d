"""The steps from one plant's multipliers to its MAC."""

from __future__ import annotations

import numpy as np
import pandas as pd

from macq.costs.levers import FUEL, INPUT, KINDS, NOT_PRICED, OUTPUT
from macq.costs.result import Result
from macq.data.spelling.money import is_money
from macq.wording import amount_of, figure, frontier_level, money, readable_lot

_RATIOS = {OUTPUT: ("γ", "ω / γ"), FUEL: ("η", "|ω / η|"), INPUT: ("β", "ω / β")}


def arithmetic(result: Result, position: int) -> tuple[pd.DataFrame, list[str]]:
    """A plant's multipliers on its nearest frontiers, and the steps from there to its MAC."""
    noun = result.noun
    (part, at), costs, plants = result.part_of(position), result.costs, result.data
    if (fitted := part.fitted) is None:
        return pd.DataFrame(), [f'The group "{part.group}" has no frontiers, so the {noun} is not priced.']
    if result.rates.is_unsolved[position]:
        return pd.DataFrame(), [f"The {noun}'s own plane could not be solved, so it is not priced."]
    own = result.ranged_table.iloc[position]
    pollutant_at, near = part.pollutants.index(result.picked), np.flatnonzero(fitted.nearest[:, at])
    omega, *slopes = fitted.lever_slopes(fitted.slopes[near, at])
    rates = result.rates.output, np.abs(result.rates.fuel), result.rates.input
    of_slopes = {"Emissions slope ω": omega[:, pollutant_at]}
    of_rates, formulas, steps = {}, [], []
    mean = "" if len(near) == 1 else f", the mean over its {len(near)} nearest frontiers"
    for kind, its_slopes, its_rates, scales in zip(
        KINDS, slopes, rates, fitted.rate_scales(pollutant_at, result.ton_size), strict=True
    ):
        if kind not in costs.levers:
            continue
        best, (letter, ratio) = costs.levers[kind].best[position], _RATIOS[kind]
        variable, unit = costs.levers[kind].variables[best], costs.levers[kind].variables[best].unit or "unit"
        of_slopes[f"{kind.name.capitalize()} slope {letter}"] = its_slopes[:, best]
        lot, tons = readable_lot(own[kind.rate], result.ton)
        of_rates[f"{kind.rate.upper()} ({unit} for {tons})"] = its_rates[near, position, best] * lot
        formulas.append(f"{kind.rate.upper()} = {ratio} × {figure(scales[best] * lot)}")
        price = money(np.asarray(variable.price)[position], plants.currency, exact=True)
        priced = "which is" if kind is OUTPUT and is_money(unit, plants.currency) else f"× {price} a {unit} ="
        by = f"By {variable.name if kind is INPUT else kind.name}"
        steps.append(
            f"{by}: {amount_of(own[kind.rate] * lot, unit)} for {tons}{mean}, {priced} "
            f"{money(own[kind.cost], plants.currency)} a {result.ton}."
            if np.isfinite(own[kind.cost])
            else f"{by}: its slope is 0, so this lever has no price."
        )
    names = [frontier_level(fitted.levels[level]) for level in near]
    return pd.DataFrame({"Frontier": names} | of_slopes | of_rates), [
        f"Slopes are in scaled units. The columns' ranges bring them back: {' and '.join(formulas)}.",
        *steps,
        f"No lever has a finite cost of 0 or more, so the {noun} is not priced."
        if own["strategy"] == NOT_PRICED
        else f"The MAC is the least cost that is not negative: {money(own['mac'], plants.currency)} a "
        f"{result.ton} ({own['strategy']}).",
    ]
