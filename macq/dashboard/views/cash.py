"""What a carbon price does in cash: the answer first, and then what is behind them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from macq.charts import cash as charts
from macq.costs.findings import describe_model
from macq.costs.measures import WHY_RANKS_DIFFER
from macq.costs.result import Result
from macq.dashboard.choices import PolicyPage
from macq.dashboard.context import verdict
from macq.dashboard.controls import button, choose_among
from macq.dashboard.display import chart, download, headed_table, opening_profile, plant_chart, side_by_side
from macq.dashboard.jobs import Halt, result_for
from macq.dashboard.messages import advice, bullets
from macq.dashboard.sidebar import model_sidebar
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.views import assumptions, cash_assumptions
from macq.dashboard.visitor import state
from macq.data.samples import MIXED_SAMPLE
from macq.errors import InputError, MacqError
from macq.export.cash import describe_cash, with_cash_context
from macq.studies.cash import sentences
from macq.studies.cash.entry import Carbon, carbon_with
from macq.studies.cash.fleet import carbon_of

_PLANT_COLUMNS = (
    *("plant", "fuel", "region", "break_even", "mac", "pinned", "running_cost", "intensity", "added_cost", "bill"),
    *("uncovered", "generation", "generation_change", "abatement", "role"),
)


def why_not_in_cash() -> str | None:
    try:
        carbon_of(state().plants, state().model.pollutant)
    except InputError as error:
        return error.cause
    return None


def carbon_price() -> None:
    model_sidebar(["pollutant", "per"])  # it needs no frontier
    cash_assumptions.controls()
    now = state()
    found = carbon_with(now.plants, now.model, now.policy, has_cap=0 < now.policy.cut <= 1)
    _memo(found)
    if len(found.carbon_prices) > 1:
        st.caption("The charts and the plants below are at the first price. A price that you type replaces them all.")
    if found.end["abatement"] > 0:
        _response(found)
    _exposure(found)
    _cap(found)
    _every_plant(found)


def _memo(found: Carbon) -> None:
    with st.container(border=True, gap="xsmall"):
        st.caption(plain(f"{sentences.heading(found.fleet)}."))
        further_down = sentences.exposure(found, found.carbon_prices[0])
        first, *rest = (plain(line) for line in found.memo if line != further_down)
        st.markdown("\n\n".join([f"**{first}**", *rest]))
    with st.container():
        _warnings(found)
    with st.expander("What this assumes"):
        bullets(sentences.assumptions(found))


def _warnings(found: Carbon) -> None:
    """Each with the click that fixes it, if one does."""
    for warning in sentences.warnings(found):
        fixes = {fix.setting: fix.value for fix in getattr(warning, "suggestions", ())}
        if "sources" not in fixes or found.end["abatement"] > 0:  # else the answer itself has said so
            st.warning(plain(warning), icon=":material/warning:")
        if header := fixes.get("region"):
            keeping = partial(State.with_policy, region=header)
            button(plain(f'Keep generation within each "{header}"'), "offer.region", keeping, type="primary")
        if "sources" in fixes:
            with st.container(horizontal=True):
                cash_assumptions.offer_source("Spare gas", "offer", type="primary")
                if found.fleet.data.simulated:
                    button("Open the coal and gas sample", "offer.sample", partial(State.with_sample, key=MIXED_SAMPLE))


def _response(found: Carbon) -> None:
    st.header("Who switches", anchor=False)
    said = [
        sentences.limit_at(found, found.carbon_prices[0]),
        sentences.curve_end(found),
        sentences.pays_already(found),
    ]
    left, right = side_by_side()
    with left:
        chart(charts.cost_curve(found), "cost-curve")
    with right:
        chart(charts.moves(found), "moves")
    bullets(map(str, said))
    tables = {"fuel": found.fuels} | ({"region": found.regions} if found.policy.region else {})
    for name, table in tables.items():
        with st.expander(f"By {name}"):
            _table(table if len(found.carbon_prices) > 1 else table.drop(columns="carbon_price"), found)
            download(f"The moves by {name}", f"moves-by-{name}", with_cash_context(table, found))
    download("The cost curve", "cost-curve", lambda: with_cash_context(found.curve, found))


def _exposure(found: Carbon) -> None:
    st.header("Who is exposed", anchor=False)
    price, regions = found.carbon_prices[0], found.response.regions
    region = choose_among(PolicyPage, "merit_order", regions, None, width=300) if len(regions) > 1 else None
    titles = found.fleet.all_plants.titles
    for column, (name, at) in zip(side_by_side(), {"before": 0.0, "after": price}.items(), strict=True):
        with column:
            figure, name = charts.merit_order(found, at, region), f"merit-order-{name}"
            if state().model.show:  # a plant that is not shown has no profile
                chart(figure, name)
            else:
                plant_chart(figure, name, lambda now, plant: opening_profile(now, titles[plant]))
    st.markdown(plain(sentences.exposure(found, price)))
    st.caption(
        "Each bar is a plant as it ran, from cheap to dear. In a real market the price earned would "
        "rise with the carbon price, so exposure is no forecast of closures."
    )


def _cap(found: Carbon) -> None:
    st.header("A cap in place of a price", anchor=False)
    left, right = st.columns([1, 3], vertical_alignment="center")
    with left:
        assumptions.percent("cut")
    with right:
        if cap := found.cap:
            st.markdown(plain(sentences.cap(found)))
            if (
                cap["carbon_price"] is not None
                and (price := sentences.in_cents(cap["carbon_price"])) not in found.carbon_prices
            ):
                button("Use this price", "cap.price", partial(State.with_policy, carbon_price=price))


def _every_plant(found: Carbon) -> None:
    st.header("Every plant", anchor=False)
    found = replace(found, result=_result_at_hand())
    plants = found.plants
    shown = [name for name in _PLANT_COLUMNS if name in plants and (name != "region" or found.policy.region)]
    _table(plants[shown].sort_values("break_even", kind="stable"), found)
    download("Each plant in cash", "carbon", lambda: with_cash_context(plants, found))
    if found.result:
        st.caption(plain(f"{WHY_RANKS_DIFFER} The MAC's model: {describe_model(found.result)}."))
        verdict(found.result)
    if found.fleet.data.notes:
        with st.expander("Notes on the data"):
            bullets(found.fleet.data.notes)


def _result_at_hand() -> Result | None:
    """Nothing above waits for it, and a slow estimate waits to be asked for."""
    try:
        return result_for(state().model, start_if_slow="Estimate each MAC, to set it beside the break-even")
    except Halt:
        return None
    except MacqError as error:
        st.caption(f"There is no MAC to set beside the break-even. {advice(error)}")
        return None


def _table(table: pd.DataFrame, found: Carbon) -> None:
    headed_table(table, partial(describe_cash, fleet=found.fleet))
