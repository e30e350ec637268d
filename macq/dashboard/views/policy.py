"""From costs to policy."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from macq.charts import policy as charts
from macq.costs.levers import STRATEGIES
from macq.costs.measures import DEFAULT_MEASURE, measures_for
from macq.costs.result import Result
from macq.costs.summaries import share_key
from macq.dashboard.jobs import MOST_PLANTS_UNASKED, run
from macq.dashboard.text import plain
from macq.dashboard.visitor import visitor
from macq.dashboard.widgets import chart, control, declared_control, download, figures, table
from macq.studies.curve import Curve, describe_price, mac_curve
from macq.studies.policy import Policy
from macq.studies.trading import trade, trade_by_technology
from macq.studies.years import trend
from macq.wording import money

_DECLARED = Policy.declarations()
_SUMMARY = [
    "plants",
    "mac_median",
    "mac_mean",
    "mac_mean_pinned",
    "mac_p10",
    "mac_p90",
    "emissions",
    "negative_output_cost",
    *map(share_key, STRATEGIES),
]


def policy_for(result: Result) -> Policy:
    """The visitor's, less a measure that this technology doesn't have. The control shows the same."""
    policy = visitor().policy
    return policy if policy.measure in measures_for(result.settings.entry) else replace(policy, measure=DEFAULT_MEASURE)


def curve(result: Result) -> None:
    own, *shared = st.columns(3 + result.data.is_panel)
    found = _assumptions(result, shared)
    outcome = found.at_price(visitor().policy.carbon_price)
    with own:
        control(
            st.number_input,
            plain(f"{_DECLARED['carbon_price'].label} ({result.unit})"),
            "policy.price",
            outcome["carbon_price"],
            _setter("carbon_price"),
            min_value=0.0,
            step=1.0,
            format="%g",
        )
    st.markdown(f"**{plain(describe_price(result, outcome))}**")
    chart(
        charts.abatement_curve(result, found, policy_for(result).measure, outcome["carbon_price"], "carbon price"),
        "curve",
    )
    _notes(found, found.notes)
    plants = found.plants.assign(abates=found.plants["mac"] <= outcome["carbon_price"])
    table(plants, result)
    download("The curve", plants, "curve")


def trading(result: Result) -> None:
    first, second, *shared = st.columns(4 + result.data.is_panel)
    with first:
        _percent("cut")
    with second:
        declared_control(
            _DECLARED["allocation"], "policy.allocation", visitor().policy.allocation, _setter("allocation")
        )
    found, policy, currency = _assumptions(result, shared), policy_for(result), result.data.currency
    market = trade(result, **policy.for_market)
    figures(
        (f"Permit price, a {result.ton}", money(market.price, currency), "The cost of the last ton that is cut."),
        ("Cost with trading", money(market.total_cost, currency), None),
        (
            "Cost of an equal cut",
            money(market.uniform_cost, currency),
            "If every priced plant cut the same percentage.",
        ),
        ("Saving", money(market.saving, currency), None),
    )
    chart(charts.abatement_curve(result, found, policy.measure, market.price, "permit price"), "market")
    _notes(found, market.notes)
    table(market.plants.drop(columns=["plant_id", "strategy"], errors="ignore"), result)
    download("Each plant's trades", market.plants, "trades")
    st.subheader("The price under each technology", anchor=False)
    options = replace(policy, measure=DEFAULT_MEASURE).for_market
    prices = run(
        "Comparing technologies",
        (result.all_plants, result.settings, policy),
        lambda runner: trade_by_technology(result, runner=runner, **options),
        start=None if len(result.all_plants) <= MOST_PLANTS_UNASKED else "Estimate the other technologies",
    )
    table(prices, result)
    st.caption("These use the MAC, which every technology has.")


def groups(result: Result) -> None:
    names = result.data.label_names
    if not names:
        st.info("This table has no column to group by. Add one, such as a state or a fuel, and upload it again.")
        return
    usual = (at for at, name in enumerate(names) if name.lower() in ("state", "pstatabb", "region"))
    found = result.by(st.selectbox("Group by", names, index=next(usual, 0), width=300))
    if result.data.is_panel and found.columns[0] != "year":
        st.caption("Each group holds all the years of its plants.")
    chart(charts.groups(result, found), "groups")
    table(found[[found.columns[0], *_SUMMARY]], result)
    download("The groups", found, "groups")


def years(result: Result) -> None:
    found = trend(result)
    names = found.paths["plant"].tolist()
    picked = st.selectbox(
        "Follow a plant", range(len(names)), format_func=lambda at: f"{at + 1}. {names[at]}", index=None, width=300
    )
    chart(charts.over_years(result, found, picked), "years")
    st.caption(plain(" ".join(note for note in result.notes if "money" in note)))
    table(found.years[["year", *_SUMMARY]].astype({"year": str}), result)
    with st.container(horizontal=True):
        download("The trend", found.years, "trend")
        download("Each plant's path", found.paths, "paths")


def _setter(name: str, convert: Callable[[Any], Any] = lambda value: value) -> Callable[[Any], None]:
    return lambda value: setattr(visitor(), "policy", replace(visitor().policy, **{name: convert(value)}))


def _percent(name: str) -> None:
    shown = round(100.0 * getattr(visitor().policy, name), 9)
    store = _setter(name, lambda percent: percent / 100)
    control(
        st.number_input,
        f"{_DECLARED[name].label} (%)",
        f"policy.{name}",
        shown,
        store,
        min_value=0.0,
        max_value=100.0,
        step=1.0,
        format="%g",
        help=_DECLARED[name].help,
    )


def _assumptions(result: Result, columns: list[Any]) -> Curve:
    policy = policy_for(result)
    with columns[0]:
        _percent("max_abatement")
    with columns[1]:
        measures = list(measures_for(result.settings.entry))
        only_these = {"options": measures, "disabled": len(measures) == 1}
        declared_control(_DECLARED["measure"], "policy.measure", policy.measure, _setter("measure"), **only_these)
    if result.data.is_panel:
        with columns[2]:
            on_offer = sorted(set(result.data.years or ()))
            control(
                st.selectbox,
                _DECLARED["year"].label,
                "policy.year",
                policy.year or on_offer[-1],
                _setter("year"),
                options=on_offer,
            )
    return mac_curve(result, **policy.for_curve)


def _notes(curve: Curve, notes: tuple[str, ...]) -> None:
    unpriced = [f"Not priced: {', '.join(curve.unpriced['plant'])}."] * bool(len(curve.unpriced))
    st.caption(plain(" ".join([*notes, *unpriced])))
