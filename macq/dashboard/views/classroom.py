"""The lesson's steps to a MAC. Each puts its words and controls in the current container, and returns its picture."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from macq.charts import lesson as charts
from macq.costs.arithmetic import arithmetic
from macq.costs.estimation import estimate_with
from macq.costs.result import Result
from macq.costs.settings import Settings
from macq.dashboard.choices import Lesson
from macq.dashboard.controls import choose, select
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.visitor import state
from macq.data.plants import Plants
from macq.data.samples import load_sample
from macq.frontier.tolerances import ON_FRONTIER
from macq.studies.lesson import Picture, draw_frontier, frontier_shift
from macq.technologies import PAPER_TECHNOLOGIES
from macq.wording import figure, money

# At half the plants, the slope in output comes from the direction. Step 5 offers the others, and starts at this one.
_WITH_ITS_OWN_SLOPES = "Ginkgo"


def with_plant(state: State, name: str) -> State:
    """Each plant starts at its own prices."""
    return state.choosing(Lesson, plant=name, price=None, fuel_price=None)


def started_over(state: State) -> State:
    return replace(state, choices={**state.choices, Lesson: Lesson(step=state.of(Lesson).step)})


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
    tau = choose(Lesson, "tau", widget=st.slider, min_value=0.05, max_value=0.95, step=0.05)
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
        "Where the plant lands, a **plane** (here a line) touches the frontier. Its slope is the **shadow price**: the "
        "power given up for one ton less. Ginkgo's changes with the direction, and Cedar sits at a kink."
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
        "With fuel back, in macq's default model, a plant has two **levers**. Each is a slope times a price, and the "
        "cheaper is its **MAC**."
    )
    is_by_direction = estimate_with(plants, Settings()).costs.set_by_direction
    plant = chosen_plant(plants, np.compress(~is_by_direction, plants.names).tolist(), _WITH_ITS_OWN_SLOPES)
    (output,) = plants.outputs
    price = state().of(Lesson).price or int(np.asarray(output.price)[plant])
    choose(Lesson, "price", value=price, widget=st.slider, min_value=5, max_value=200)
    priced = replace(plants, outputs=(replace(output, price=np.full(len(plants), float(price))),))
    result = estimate_with(priced, Settings())
    st.markdown("\n".join(f"- {plain(step)}" for step in arithmetic(result, plant)[1][1:]))
    if is_by_direction[plant]:
        st.caption("After your edits, the direction sets every plant's slope in output, and the data don't.")
    return charts.both_levers(result, plant)


def technologies(plants: Plants) -> go.Figure:
    st.markdown(
        "A **technology** is what the analyst assumes about emissions. The plants are the same, and the costs are not."
    )
    estimator = choose(Lesson, "frontiers", widget=st.radio, horizontal=True)
    results: dict[str, Result] = {}
    for key in PAPER_TECHNOLOGIES:
        settings = Settings(technology=key, estimator=estimator)
        results[key] = estimate_with(plants, settings)
        median = money(results[key].summary["mac_median"], plants.currency)
        st.markdown(f"**{settings.entry}.** {settings.entry.summary} Median: {plain(median)} a short ton.")
    st.caption("A missing bar is a MAC of 0, or a plant with no price.")
    return charts.technologies(results)


STEPS: dict[str, Callable[[Plants], go.Figure]] = {
    "1": full_frontier,
    "2": quantile_frontier,
    "3": projection,
    "4": plane,
    "5": dollars,
    "6": technologies,
}


def chosen_plant(plants: Plants, among: Sequence[str] = (), default: str = Lesson.plant) -> int:
    among = among or plants.names
    name = next(name for name in (state().of(Lesson).plant, default, *among) if name in among)
    select("Plant", "lesson.plant", name, with_plant, among)
    return plants.names.index(name)


def _projected(plants: Plants) -> tuple[int, Picture, go.Figure]:
    plant = chosen_plant(plants)
    angle = choose(Lesson, "angle", widget=st.slider, min_value=0, max_value=90, step=5, format="%d°")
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
