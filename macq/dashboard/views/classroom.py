"""The lesson's six steps. Each puts its words and controls in the current container, and returns its picture."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from macq.charts import lesson as charts
from macq.costs.estimation import estimate_with
from macq.costs.profiles import arithmetic
from macq.costs.result import Result
from macq.costs.settings import GRIDS, Settings
from macq.dashboard.text import plain
from macq.data.plants import Plants
from macq.data.reader import read_plants
from macq.data.samples import load_sample
from macq.errors import InputError
from macq.export.cleaned import cleaned_table
from macq.frontier.tolerances import ON_FRONTIER
from macq.studies.lesson import Picture, draw_frontier, frontier_shift
from macq.technologies import PAPER_TECHNOLOGIES
from macq.wording import figure, money

_OUTLIER = {"Plant": "Outlier", "CO2": 3_000_000.0, "MWh": 8_500_000.0, "Fuel": 45_000_000.0}
_EDITED = {"CO2": "emissions: CO2 (short ton)", "MWh": "output: Generation (MWh)", "Fuel": "fuel: Fuel (MMBtu)"}


def class_fleet() -> Plants:
    """The teaching fleet, as the class has edited it."""
    teaching = cleaned_table(load_sample("teaching"))
    start = pd.DataFrame({"Plant": teaching["plant"]} | {name: teaching[header] for name, header in _EDITED.items()})
    has_outlier = st.toggle("Add an outlier", key="lesson.outlier", persist_state="session")
    with st.popover("Edit the plants", icon=":material/edit:"):
        numbers = {name: st.column_config.NumberColumn(min_value=1, required=True, format="%,d") for name in _EDITED}
        edited = st.data_editor(
            start, column_config=numbers, disabled=["Plant"], hide_index=True, width=480, key="lesson.plants"
        )
    if has_outlier:
        edited = pd.concat([edited, pd.DataFrame([_OUTLIER])], ignore_index=True)
    return (
        load_sample("teaching")
        if edited.equals(start)
        else _edited_fleet(tuple(edited.itertuples(index=False, name=None)))
    )


@lru_cache(maxsize=32)
def _edited_fleet(rows: tuple[tuple[str, float, float, float], ...]) -> Plants:
    teaching = cleaned_table(load_sample("teaching"))
    table = teaching.iloc[[at if at < len(teaching) else len(teaching) // 2 for at in range(len(rows))]].reset_index(
        drop=True
    )
    table[["plant", *_EDITED.values()]] = pd.DataFrame(rows)
    plants = read_plants(table)
    if plants.left_out:
        raise InputError(f"{plants.left_out[0].plant}: {plants.left_out[0].reason}. Enter a number above 0.")
    return plants


def full_frontier(plants: Plants) -> go.Figure:
    st.markdown(
        "Each dot is a plant. Up is more power, and left is less CO2. The **full frontier** wraps the best of them: no "
        "plant lies beyond it.\n\nAdd an outlier, or edit a plant, and watch it jump."
    )
    return _drawn(plants, {"full frontier": None})


def quantile_frontier(plants: Plants) -> go.Figure:
    st.markdown(
        "A **quantile frontier** runs through the crowd, with about a share τ of the plants inside it. Each plant is "
        "priced on the ones nearest to it, among its peers."
    )
    tau = st.slider("Level τ", 0.05, 0.95, 0.5, 0.05, key="lesson.tau", persist_state="session")
    residuals = draw_frontier(plants, tau).residuals
    inside, beyond = (residuals > ON_FRONTIER).sum(), (residuals < -ON_FRONTIER).sum()
    st.markdown(f"**{inside} inside, {len(plants) - inside - beyond} on it, {beyond} beyond.**")
    return _drawn(plants, {"full frontier": None, f"quantile frontier, τ = {tau:g}": tau})


def projection(plants: Plants) -> go.Figure:
    st.markdown(
        "A plant can reach the frontier with more power, with less CO2, or with some of each. "
        "The **direction** says which."
    )
    plant, picture, chart = _projected(plants)
    emissions, output = picture.projections[plant] - picture.points[plant]
    st.markdown(
        f"**{plants.names[plant]} would make {abs(output):,.0f} MWh more, with {abs(emissions):,.0f} short tons less.**"
    )
    return chart


def plane(plants: Plants) -> go.Figure:
    st.markdown(
        "Where the plant lands, a **plane** touches the frontier. Its slope is the **shadow price**: the power "
        "given up for one ton less. Pick Cedar, which sits at a kink."
    )
    plant, picture, chart = _projected(plants)
    charts.add_plane(chart, picture, plant)
    slope, (low, high) = picture.slopes[plant], picture.slope_ranges[plant]
    kink = (
        ""
        if np.isclose(low, high, rtol=1e-3)
        else f" At this kink, any slope from {figure(low, 3)} to {figure(high, 3)} fits."
    )
    st.markdown(f"**The slope is {figure(slope, 3)} MWh a short ton.{kink}**")
    return chart


def dollars(plants: Plants) -> go.Figure:
    st.markdown(
        "With fuel back in the model, a plant has two **levers**. "
        "Each is a slope times a price, and the cheaper is its **MAC**."
    )
    plant = _plant(plants)
    (output,) = plants.outputs
    own = int(np.asarray(output.price)[plant])
    price = st.slider("Electricity price (\\$/MWh)", 5, 200, own, 5, key=f"lesson.price{plant}")
    priced = replace(plants, outputs=(replace(output, price=np.full(len(plants), float(price))),))
    result = estimate_with(priced, Settings(estimator="full"))
    st.markdown("\n".join(f"- {plain(step)}" for step in arithmetic(result, plant)[1][1:]))
    return charts.both_levers(result, plant)


def technologies(plants: Plants) -> go.Figure:
    st.markdown(
        "A **technology** is what the analyst assumes about emissions. The plants are the same, and the costs are not."
    )
    is_full = (
        st.radio("Frontiers", ("Quantile", "Full"), horizontal=True, key="lesson.estimator", persist_state="session")
        == "Full"
    )
    results: dict[str, Result] = {}
    for key in PAPER_TECHNOLOGIES:
        settings = Settings(technology=key, estimator="full" if is_full else "expectile", quantiles=GRIDS["coarse"])
        results[key] = estimate_with(plants, settings)
        median = money(results[key].summary["mac_median"], plants.currency)
        st.markdown(f"**{settings.entry}.** {settings.entry.summary} Median: {plain(median)} a short ton.")
    return charts.technologies(results)


STEPS: dict[str, tuple[str, Callable[[Plants], go.Figure]]] = {
    "1": ("1. The frontier", full_frontier),
    "2": ("2. Quantiles", quantile_frontier),
    "3": ("3. Direction", projection),
    "4": ("4. Shadow price", plane),
    "5": ("5. Dollars", dollars),
    "6": ("6. Technologies", technologies),
}


def _plant(plants: Plants) -> int:
    name = st.selectbox(
        "Plant", plants.names, index=plants.names.index("Dogwood"), key="lesson.plant", persist_state="session"
    )
    return plants.names.index(name)


def _projected(plants: Plants) -> tuple[int, Picture, go.Figure]:
    plant = _plant(plants)
    angle = st.slider(
        "Direction: more power (0°) to less CO2 (90°)",
        0,
        90,
        45,
        5,
        format="%d°",
        key="lesson.angle",
        persist_state="session",
    )
    picture = draw_frontier(plants, None, angle=angle)
    chart = charts.plants_and_frontiers(plants, {"full frontier": draw_frontier(plants, None)}, {})
    charts.add_projection(chart, picture, plant)
    return plant, picture, chart


def _drawn(plants: Plants, levels: dict[str, float | None]) -> go.Figure:
    teaching = load_sample("teaching")
    now = {name: draw_frontier(plants, tau) for name, tau in levels.items()}
    before = {name: draw_frontier(teaching, tau) for name, tau in levels.items() if plants is not teaching}
    moves = [f"the {name.split(',')[0]} by {frontier_shift(before[name], now[name]):,.0f} MWh" for name in before]
    if moves:
        st.markdown(f"**On average, your changes moved {' and '.join(moves)}.**")
    return charts.plants_and_frontiers(plants, now, before)
