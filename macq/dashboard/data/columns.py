"""Controls for what each column is: its role, its unit, and prices."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import streamlit as st

from macq.dashboard.advice import reading_label
from macq.dashboard.data.choosing import kept_on_error
from macq.dashboard.data.draft import Draft
from macq.dashboard.text import plain
from macq.dashboard.widgets import control
from macq.data.headers import KNOWN_POLLUTANTS, pollutant_in
from macq.data.reader import Prepared, make_recipe
from macq.data.roles import PRICE_OF, SINGLE
from macq.declared import as_text

_ENERGY = ("MWh", "100 MWh", "kWh", "GWh", "MMBtu", "1000 MMBtu", "GJ", "TJ")
_UNITS = {
    "output": _ENERGY,
    "fuel": (*_ENERGY[4:], *_ENERGY[:4], "short tons", "tonnes"),
    "emissions": ("short tons", "tonnes", "1000 short tons", "1000 tonnes", "million tonnes", "kg", "lb"),
    "electricity_price": ("$/MWh", "cents/kWh", "$/kWh", "$/100 MWh", "$/GWh", "€/MWh"),
    "fuel_price": ("$/MMBtu", "$/1000 MMBtu", "$/GJ", "€/GJ", "€/MWh", "$/short ton", "$/tonne"),
}
_HELP = {
    "emissions": "Add SO2 or NOx to price them too.",
    "fuel": "With several, each is a lever and needs its own price.",
    "input": "Inputs that emit nothing, such as capacity, hours or labour. Optional.",
    "emission_factor": "For weak G-disposability: one column for each fuel and pollutant.",
    "deflator": "Puts prices in the last year's money.",
}


def roles_and_units(draft: Draft, prepared: Prepared) -> None:
    for role in ("output", "fuel", "emissions", *PRICE_OF.values()):
        column, typed, unit = st.columns([4, 2, 3])
        with column:
            _role(draft, prepared, role)
        with typed:
            if role in PRICE_OF.values():
                _typed_price(draft, role)
            elif role == "emissions":
                _pollutant_names(draft, prepared)
        with unit:
            _units(draft, prepared, role)
    for row in (("input", "plant"), ("id", "year")):
        for column, role in zip(st.columns([4, 5]), row, strict=True):
            with column:
                _role(draft, prepared, role)
    error = draft.reading.error
    is_needed = error is not None and error.setting in ("decimal", "deflator")
    with st.expander("More: decimal mark, deflator, emission factors", expanded=is_needed):
        _more(draft, prepared)


def _role(draft: Draft, prepared: Prepared, role: str) -> None:
    label, headers, key = reading_label("columns", role), prepared.table.headers, draft.key(f"role.{role}")

    def store(chosen: Sequence[str] | str | None) -> None:
        draft.set_entry("columns", role, (chosen,) if isinstance(chosen, str) else tuple(chosen or ()))
        draft.set_entry("prices", role, None)
        if role == "emissions":
            named = draft.recipe.pollutant_names.items()
            draft.change(pollutant_names={header: name for header, name in named if header in (chosen or ())})

    shared = {"options": headers, "placeholder": "no column", "help": _HELP.get(role)}
    if role in SINGLE:
        control(st.selectbox, label, key, prepared.roles.one(role), store, index=None, **shared)
    else:
        control(
            st.multiselect, label, key, [] if role in draft.recipe.prices else prepared.roles.of(role), store, **shared
        )


def _pollutant_names(draft: Draft, prepared: Prepared) -> None:
    """Asked only where a header doesn't say."""
    for header in prepared.roles["emissions"]:
        if pollutant_in(*prepared.table.names_of(header)) is None:
            control(
                st.selectbox,
                plain(reading_label("pollutant_names", header)),
                draft.key(f"pollutant.{header}"),
                draft.recipe.pollutant_names.get(header),
                partial(draft.set_entry, "pollutant_names", header),
                options=KNOWN_POLLUTANTS,
                index=None,
                placeholder="which is it?",
            )


def _typed_price(draft: Draft, role: str) -> None:
    def store(text: str) -> None:
        draft.set_entry("prices", role, make_recipe(**{role: text}).prices[role] if text.strip() else None)

    control(
        st.text_input,
        reading_label(role),
        draft.key(f"price.{role}"),
        as_text(draft.recipe.prices.get(role)),
        kept_on_error(store),
        placeholder="one for all plants",
    )


def _units(draft: Draft, prepared: Prepared, role: str) -> None:
    measures = draft.reading.measures
    read = {measure.header or role: measure.written for measure in (measures.of(role) if measures else ())}
    for subject in [role] if role in draft.recipe.prices else prepared.roles[role]:
        unit = next(iter(draft.recipe.units.get(subject, ())), read.get(subject))
        unit = next((known for known in _UNITS[role] if unit and known.lower() == unit.lower()), unit)
        control(
            st.selectbox,
            plain(reading_label("units", subject if len(prepared.roles[role]) > 1 else role)),
            draft.key(f"unit.{subject}"),
            unit,
            partial(_store_unit, draft, subject),
            options=list(dict.fromkeys([*_UNITS[role], *filter(None, [unit])])),
            index=None,
            accept_new_options=True,
            placeholder="as its header says",
        )


def _store_unit(draft: Draft, subject: str, unit: str | None) -> None:
    draft.set_entry("units", subject, (unit,) if unit else None)


def _more(draft: Draft, prepared: Prepared) -> None:
    left, right = st.columns(2)
    with left:
        _role(draft, prepared, "deflator")
        _role(draft, prepared, "emission_factor")
    with right:
        control(
            st.text_input,
            reading_label("deflator"),
            draft.key("deflator"),
            ",".join(f"{year}={index:g}" for year, index in draft.recipe.deflator.items()),
            kept_on_error(lambda text: draft.change(deflator=make_recipe(deflator=text).deflator)),
            placeholder="2021=100,2022=108",
        )
        control(
            st.selectbox,
            reading_label("decimal"),
            draft.key("decimal"),
            draft.recipe.decimal,
            lambda mark: draft.change(decimal=mark),
            options=("point", "comma"),
            index=None,
            placeholder="as the file shows",
            format_func={"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}.get,
        )
