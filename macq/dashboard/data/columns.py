"""Controls for what each column is: its role, its unit, and prices."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle

import streamlit as st

from macq.dashboard.advice import reading_label
from macq.dashboard.controls import control, select
from macq.dashboard.data import edits
from macq.dashboard.data.choosing import editing, encoding_control
from macq.dashboard.data.draft import Draft
from macq.dashboard.text import plain
from macq.dashboard.visitor import state
from macq.data.converting.prices import MMBTU_IN_AN_MCF
from macq.data.keywords import make_recipe
from macq.data.roles import PRICE_OF, ROLES, SINGLE
from macq.data.spelling.headers import KNOWN_POLLUTANTS, pollutant_in
from macq.declared import as_text

_ENERGY = ("MWh", "100 MWh", "kWh", "GWh", "MMBtu", "1000 MMBtu", "GJ", "TJ")
_UNITS = {
    "output": (*_ENERGY, "million USD", "billion USD", "million EUR"),
    "fuel": (*_ENERGY[4:], *_ENERGY[:4], "short tons", "tonnes"),
    "emissions": ("short tons", "tonnes", "1000 short tons", "1000 tonnes", "million tonnes", "kg", "lb"),
    "electricity_price": ("$/MWh", "cents/kWh", "$/kWh", "$/100 MWh", "$/GWh", "€/MWh"),
    "fuel_price": (
        "$/MMBtu",
        "$/1000 MMBtu",
        "$/GJ",
        "€/GJ",
        "€/MWh of fuel",
        "$/MWh generated",
        "$/short ton",
        "$/tonne",
    ),
}
_HELP = {
    "emissions": "Add SO2 or NOx to price them too.",
    "fuel": "With several, each is a lever and needs its own price. Countries and firms often have none.",
    "input": "Inputs that emit nothing, such as capacity, hours or labour. Optional.",
    "emission_factor": "For weak G-disposability: one column for each fuel and pollutant.",
    "deflator": "Puts prices in the last year's money.",
}
_UNDER_MORE = ("decimal", "deflator", "heat_content", "encoding")
_MARKS = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}


def roles_and_units(draft: Draft) -> None:
    roles, table = draft.reading.table.roles, draft.reading.table
    plants, said = draft.reading.plants, (*draft.recipe.prices, *(role for role in PRICE_OF.values() if roles[role]))
    needless = ["electricity_price"] if plants and plants.makes_money else []
    if roles.lacks_fuel and (not table.candidates("fuel")):
        needless.append("fuel_price")
    for role in (
        "output",
        "fuel",
        "emissions",
        *(role for role in PRICE_OF.values() if role in said or role not in needless),
    ):
        column, typed, unit = st.columns([4, 2, 3])
        with column:
            _role(draft, role)
        with typed:
            if role in PRICE_OF.values():
                _typed_price(draft, role)
            for header in roles[role] if role == "emissions" else ():
                if pollutant_in(*table.names_of(header)) is None:
                    _pollutant(draft, header)
        with unit:
            for subject in [None] if role in draft.recipe.prices else roles[role]:
                _unit(draft, role, subject)
    for row in (("input", "plant"), ("id", "year")):
        for column, role in zip(st.columns([4, 5]), row, strict=True):
            with column:
                _role(draft, role)
    if roles["input"]:
        with st.expander(
            "Input prices: make an input a lever",
            expanded=bool(roles.input_prices or draft.recipe.input_price or roles.lacks_fuel),
        ):
            for column, header in zip(cycle(st.columns(2)), roles["input"]):
                with column:
                    _input_price(draft, header)
    error = draft.reading.error
    is_needed = error is not None and any(fix.setting in _UNDER_MORE for fix in error.cause.suggestions)
    with st.expander("More: decimal mark, encoding, heat content, deflator, emission factors", expanded=is_needed):
        _more(draft)


def _role(draft: Draft, role: str) -> None:
    def edit(draft: Draft, chosen: Sequence[str] | str | None) -> Draft:
        return edits.with_role(draft, role, (chosen,) if isinstance(chosen, str) else tuple(chosen or ()))

    roles, headers = draft.reading.table.roles, draft.reading.table.headers
    label, name, change = (
        reading_label("columns", role, state().plants.noun),
        f"role.{role}",
        editing(f"the choice of {ROLES[role]}", edit),
    )
    if role in SINGLE:
        select(label, name, roles.one(role), change, headers, "no column", help=_HELP.get(role))
    else:
        chosen = [] if role in draft.recipe.prices else roles.of(role)
        more = {"options": headers, "placeholder": "no column", "help": _HELP.get(role)}
        control(st.multiselect, label, name, chosen, change, **more)


def _pollutant(draft: Draft, header: str) -> None:
    select(
        plain(reading_label("pollutant_names", header)),
        f"pollutant.{header}",
        draft.recipe.pollutant_names.get(header),
        editing("the pollutant's name", lambda draft, name: edits.with_pollutant(draft, header, name)),
        KNOWN_POLLUTANTS,
        "which is it?",
    )


def _typed_price(draft: Draft, role: str) -> None:
    control(
        st.text_input,
        reading_label(role),
        f"price.{role}",
        "; ".join(draft.recipe.prices.get(role, ())),
        editing(f"the typed {ROLES[role]}", lambda draft, text: edits.with_price(draft, role, text)),
        placeholder="one for all",
    )


def _input_price(draft: Draft, header: str) -> None:
    table = draft.reading.table
    in_use = table.roles.of(*(role for role in ROLES if role != "input_price"))
    select(
        plain(f"Price of {header}"),
        f"input_price.{header}",
        draft.recipe.input_price.get(header) or table.roles.input_prices.get(header),
        editing(f"the price of {header}", lambda draft, price: edits.with_input_price(draft, header, price)),
        [each for each in table.headers if each not in in_use and table.is_numeric(each)],
        "none",
        accept_new_options=True,
        help="Pick a column, or type one price for all: for a person or an hour, or such as 8% for a sum of money.",
    )


def _unit(draft: Draft, role: str, header: str | None) -> None:
    """Of a column, or of a typed price."""
    recipe, reading = draft.recipe, draft.reading
    given = recipe.column_units.get(header) if header else next(iter(recipe.units.get(role, ())), None)
    read = (each.written for each in reading.table.measures.of(role) if each.header == header)
    unit = given or next(read, None)
    select(
        plain(reading_label("units", header if header and len(reading.table.roles[role]) > 1 else role)),
        f"unit.{role}.{header}",
        next((known for known in _UNITS[role] if unit and known.lower() == unit.lower()), unit),
        editing(f"the unit of {header or ROLES[role]}", lambda draft, unit: edits.with_unit(draft, role, header, unit)),
        _UNITS[role],
        "as its header says" if header else "the usual one",
        accept_new_options=True,
    )


def _more(draft: Draft) -> None:
    left, right = st.columns(2)
    with left:
        _role(draft, "deflator")
        _role(draft, "emission_factor")
        control(
            st.text_input,
            reading_label("heat_content"),
            "heat_content",
            as_text(draft.recipe.heat_content),
            editing("the heat content", _with_heat_content),
            placeholder=f"{MMBTU_IN_AN_MCF} for gas",
            help="For a fuel price per Mcf or per ton.",
        )
    with right:
        control(
            st.text_input,
            reading_label("deflator"),
            "deflator",
            ",".join(f"{year}={index:g}" for year, index in draft.recipe.deflator.items()),
            editing("the price index", lambda draft, text: draft.saying(deflator=make_recipe(deflator=text).deflator)),
            placeholder="2021=100,2022=108",
        )
        change = editing("the decimal mark", lambda draft, mark: draft.saying(decimal=mark))
        select(reading_label("decimal"), "decimal", draft.recipe.decimal, change, _MARKS, "as the file shows")
        encoding_control("encoding", draft.recipe.encoding, editing("the encoding", _in_encoding))


def _with_heat_content(draft: Draft, text: str) -> Draft:
    return draft.saying(heat_content=make_recipe(heat_content=text.strip() or None).heat_content)


def _in_encoding(draft: Draft, name: str | None) -> Draft:
    return draft.saying(encoding=make_recipe(encoding=name).encoding)
