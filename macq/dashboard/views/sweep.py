"""The same model in every direction, as a map to click on."""

from __future__ import annotations

from typing import Any

import streamlit as st

from macq.charts.what_if import SWEEP_MEASURES, sweep_map
from macq.costs.findings import describe_model
from macq.costs.levers import CUT_FUEL
from macq.costs.result import Result
from macq.costs.settings import ESTIMATORS
from macq.costs.summaries import share_key
from macq.dashboard.choices import WhatIfPage
from macq.dashboard.display import clickable_chart, download, table
from macq.dashboard.jobs import MOST_PLANTS_UNASKED, run
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.visitor import state
from macq.execution.runner import Runner
from macq.studies.sweep import Sweep, coarse_to_fine, why_a_line


def measures() -> dict[str, str]:
    return {key: label for key, label in SWEEP_MEASURES.items() if state().plants.fuels or key != share_key(CUT_FUEL)}


def mapped() -> str:
    return asked if (asked := state().of(WhatIfPage).map_of) in measures() else WhatIfPage.map_of


def every_direction(result: Result) -> None:
    measure, place = mapped(), st.empty()
    shape = " ".join(why_a_line(result)) or "Each tile is a direction."
    st.markdown(f"{shape} **Click a point to use its direction.**")

    def work(runner: Runner) -> Sweep:
        for step, found in enumerate(coarse_to_fine(result, runner=runner)):
            place.plotly_chart(sweep_map(found, result, measure), key=f"sweep.draft{step}", config={"staticPlot": True})
        return found

    start = None if len(result.all_plants) <= MOST_PLANTS_UNASKED else "Sweep all directions"
    found = run("Sweeping", (result.all_plants, result.settings), work, start=start)
    with place.container():
        clickable_chart(sweep_map(found, result, measure), "sweep", _direction_at, State.with_direction)
    st.markdown(f"The paper says that quantile estimates depend less on the direction. {plain(found.conclusion)}")
    for error in filter(None, found.points["error"].unique()):
        st.warning(plain(error))
    with st.expander("The spread over directions"):
        table(found.spreads.replace({"estimator": ESTIMATORS}), result)
    model = f"Each row's direction and estimator, and otherwise: {describe_model(result)}"
    download("Every direction", "sweep", found.points, result, model=model)


def _direction_at(point: Any) -> tuple[float, ...] | None:
    entries = point.get("customdata")
    return tuple(map(float, entries.values() if isinstance(entries, dict) else entries)) if entries else None
