"""The lesson's last steps, which go from shadow prices to cash."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from macq.charts import lesson as charts
from macq.costs.estimation import estimate_with
from macq.costs.levers import cheapest_levers
from macq.costs.settings import Settings
from macq.dashboard.choices import Lesson
from macq.dashboard.controls import choose
from macq.dashboard.text import plain
from macq.dashboard.views.classroom import chosen_plant
from macq.dashboard.visitor import state
from macq.data.plants import Plants
from macq.studies.cash.entry import carbon
from macq.studies.cash.fleet import cash_fleet
from macq.studies.cash.sentences import in_cents
from macq.studies.policy import Policy
from macq.wording import money

_FUEL_PRICES = np.arange(1, 12.5, 0.5)
_GAS_INTENSITY, _GAS_SHARE = 0.4, 0.5


def saved_fuel(plants: Plants) -> go.Figure:
    st.markdown(
        "The fuel lever counts fuel that is not burned, but the owner **saves** that money. In cash, a plant runs "
        "until the carbon price eats its margin: its **break-even**."
    )
    plant, (fuel,) = chosen_plant(plants), plants.fuels
    price = state().of(Lesson).fuel_price or float(np.asarray(fuel.price)[plant])
    choose(Lesson, "fuel_price", value=price, widget=st.slider, min_value=1.0, max_value=12.0, step=0.5)
    rates, prices = estimate_with(plants, Settings()).rates, np.union1d(_FUEL_PRICES, [price])
    priced = [replace(plants, fuels=(replace(fuel, price=np.full(len(plants), each)),)) for each in prices]
    macs = np.array([cheapest_levers(each, rates).mac[plant] for each in priced])
    now = cash_fleet(priced[at := int(np.searchsorted(prices, price))], Settings(), Policy())
    earned, cost, intensity = (each[plant] for each in (now.wholesale_price, now.running_cost, now.intensity))
    break_evens = (earned - cost * prices / price) / intensity
    said = f"A MWh earns {_dollars(earned)}, burns {_dollars(cost)} of fuel, and emits {intensity:.3g} short tons."
    found = f"The break-even is {_dollars(break_evens[at])}, and the MAC is {_dollars(macs[at])}."
    st.markdown(f"{plain(said)}\n\n**{plain(found)}**")
    return charts.against_fuel_price(prices, {"MAC": macs, "break-even": break_evens}, at)


def tax_or_permits(plants: Plants) -> go.Figure:
    st.markdown("A **tax** fixes the price, and **permits** fix the tons. Here gas takes over from the dirtier plants.")
    tax = choose(Lesson, "tax", widget=st.slider, min_value=0, max_value=100, step=5)
    cut = choose(Lesson, "cap", widget=st.slider, min_value=1, max_value=30)
    gas = choose(Lesson, "gas", widget=st.slider, min_value=65, max_value=100, step=5)
    found = carbon(plants, tax, cut=cut / 100, region="", sources={"Gas": (gas, _GAS_INTENSITY, _GAS_SHARE)})
    price = (found.cap or {})["carbon_price"]
    permits = "No permit price meets the cap." if price is None else f"Permits cost {_dollars(in_cents(price))}."
    taxed = f"The tax cuts {found.at(tax)['share_of_emissions']:.1%}."
    st.markdown(f"**{plain(f'{taxed} {permits}')}**")
    return charts.tax_and_cap(found)


STEPS = {"7": saved_fuel, "8": tax_or_permits}


def _dollars(value: float) -> str:
    return money(value, "$")
