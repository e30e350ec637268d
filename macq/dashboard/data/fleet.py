"""The questions that make a fleet of several files, or of an agency's: the fuel, the year and the base."""

from __future__ import annotations

import streamlit as st

from macq.dashboard.advice import reading_label
from macq.dashboard.controls import select
from macq.dashboard.data.choosing import editing
from macq.dashboard.data.draft import Draft
from macq.dashboard.data.edits import with_fuel
from macq.dashboard.text import plain
from macq.data.agencies.catalogue import FUELS
from macq.data.keywords import make_recipe


def questions(draft: Draft) -> None:
    proposal = draft.proposal
    has_fuels = bool(proposal.kind and proposal.kind.base)
    if not has_fuels and len(draft.sources) == 1:
        return
    with st.container(border=True):
        summary = " ".join(proposal.summary(draft.own))
        st.markdown(plain(summary or f"{proposal.table.name} is {proposal.kind and proposal.kind.name}."))
        with st.container(horizontal=True):
            if has_fuels:
                _fuel(draft)
            _year(draft)
            if len(proposal.bases) > 1:
                change = editing("the base", lambda draft, name: draft.saying(base=name, sheet=None))
                select("Base", "base", proposal.source.name, change, proposal.bases, width=360)
        if draft.recipe.fuel or not has_fuels:
            st.caption("Each filter, sum and join that macq proposes is under Rows, where you can change it.")


def _fuel(draft: Draft) -> None:
    """The box names a fuel only while the plants are those that burn it."""
    proposed = draft.proposal.of_the_fuel
    is_overruled = proposed is not None and proposed not in draft.recipe.filters
    fuel, unset = (None, "as under Rows") if is_overruled else (draft.recipe.fuel, "choose a fuel")
    select(reading_label("fuel"), "fuel", fuel, editing("the choice of fuel", with_fuel), FUELS, unset, width=200)


def _year(draft: Draft) -> None:
    whole, chosen = draft.reading.table.whole, draft.recipe.year
    years = [f"{year:.0f}" for year in sorted(set(whole.years) - {0})]
    change = editing("the year", lambda draft, year: draft.saying(year=make_recipe(year=year).year))
    unset = "all of them" if len(years) > 1 else years[0] if years else "type it"
    more = {
        "width": 200,
        "accept_new_options": whole.roles.one("year") not in draft.proposal.table.headers,
        "disabled": len(years) == 1 and not chosen,
    }
    select(reading_label("year"), "data_year", (chosen and str(chosen)) or None, change, years, unset, **more)
