"""The data check: what was understood, what looks wrong, and who is left out."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial

import pandas as pd
import streamlit as st

from macq.dashboard.advice import reading_label
from macq.dashboard.controls import control
from macq.dashboard.data.choosing import edit_button, editing
from macq.dashboard.data.draft import Draft
from macq.dashboard.data.edits import exclusions, leaving_out
from macq.dashboard.display import download, headed_table
from macq.dashboard.messages import advice, bullets
from macq.dashboard.text import plain
from macq.dashboard.visitor import state
from macq.data.checks import concerns
from macq.data.plants import Plants
from macq.data.recipe import Exclusion
from macq.data.summary import named_series, summary_table
from macq.data.table import unique_name
from macq.data.totals import MAY_COME_BACK
from macq.export.cleaned import cleaned_table
from macq.export.columns import Column
from macq.wording import count, figure

_BUTTONS = 6
_MOST_ON_OFFER = 20_000
# True of nearly every table, and no fault in it. The verdict says where it matters to a model.
_FOR_THE_VERDICT = ("collinear",)


def doubts(plants: Plants, draft: Draft | None) -> None:
    """Plants can be left out of a draft, and not of a saved study."""
    found = concerns(plants)
    each_plant = exclusions(draft, plants) if draft and found else []
    for at, concern in enumerate(found):
        if concern.kind in _FOR_THE_VERDICT:
            continue
        st.warning(advice(concern.text), icon=":material/warning:")
        if draft and concern.plants:
            _offer_to_leave_out(f"concern{at}", [each_plant[position] for position in concern.plants])


def as_understood(plants: Plants) -> None:
    """In the working units. Each heading's tooltip names the file's own column."""
    quantities = (*plants.outputs, *plants.emissions, *plants.fuels, *plants.inputs)
    headers = {each.name: each.header for each in quantities} | {
        each.price_name: each.price_header for each in quantities
    }
    table, columns = pd.DataFrame({"plant": plants.titles}), {"plant": Column(plants.noun.capitalize())}
    for at, (name, unit, values) in enumerate(named_series(plants)):
        table[str(at)] = values
        columns[str(at)] = Column(name, unit, plain(f'From "{headers[name]}".') if headers[name] else "")
    headed_table(table, columns.__getitem__, height=220, row_height=30)


def notes(plants: Plants) -> None:
    if plants.left_out:
        with st.expander(f"{count(len(plants.left_out), 'row')} left out"):
            rows = pd.DataFrame(map(asdict, plants.left_out)).drop(columns="plant_id").rename(columns=str.capitalize)
            st.dataframe(rows, hide_index=True, height=min(35 * len(rows) + 38, 210))
    if said := [*(each.text for each in concerns(plants) if each.kind in _FOR_THE_VERDICT), *plants.notes]:
        with st.expander(f"{count(len(said), 'note')} from reading"):
            bullets(said)
    with st.expander("Summary"):
        table = summary_table(plants)
        st.dataframe(table.style.format(figure, subset=list(table.columns[2:])), hide_index=True)  # type: ignore[arg-type]
    download("Cleaned table", "cleaned", lambda: cleaned_table(plants))


def leaving_out_and_putting_back(draft: Draft) -> None:
    if plants := draft.reading.plants:
        _left_out_box(draft, exclusions(draft, plants)[:_MOST_ON_OFFER])
        _put_back_box(draft, plants)
    elif draft.recipe.excluded:
        _left_out_box(draft, [])


def _put_back_box(draft: Draft, plants: Plants) -> None:
    """A row that lacks figures can't come back, so it is not on offer."""
    chosen = list(draft.recipe.put_back)
    rows = [f"{each.plant} (row {each.row})" for each in plants.left_out if each.reason.startswith(MAY_COME_BACK)]
    if on_offer := list(dict.fromkeys([*chosen, *rows])):
        change = editing("the change to the rows put back", lambda draft, rows: draft.saying(put_back=tuple(rows)))
        more = {"options": on_offer, "placeholder": "none", "help": "Rows that macq took for totals or estimates."}
        control(st.multiselect, reading_label("put_back"), "put_back", chosen, change, **more)


def _left_out_box(draft: Draft, on_offer: list[Exclusion]) -> None:
    """It lists all that are left out, also those that a filter now hides."""
    named: dict[str, Exclusion] = {}
    for each in dict.fromkeys([*draft.recipe.excluded, *on_offer]):
        named[unique_name(each.title, named)] = each

    def edit(draft: Draft, titles: list[str]) -> Draft:
        return draft.saying(excluded=tuple(named[title] for title in titles))

    chosen, change = list(named)[: len(draft.recipe.excluded)], editing("the change to what is left out", edit)
    label = reading_label("leave_out", noun=state().plants.noun)
    control(st.multiselect, label, "leave_out", chosen, change, options=list(named), placeholder="none")


def _offer_to_leave_out(name: str, flagged: list[Exclusion]) -> None:
    offers = [(each.title, [each]) for each in flagged[:_BUTTONS]]
    offers += [(f"all {len(flagged)}", flagged)] if len(flagged) > 1 else []
    row = st.container(horizontal=True)
    for who, these in offers:
        key = f"{name}.{hash(tuple(these))}"
        edit_button(f"Leave out {who}", key, f"leaving out {who}", partial(leaving_out, more=these), widget=row.button)
