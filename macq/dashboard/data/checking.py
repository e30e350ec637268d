"""The data check: what was understood, what looks wrong, and who is left out."""

from __future__ import annotations

from dataclasses import asdict, replace
from functools import partial

import pandas as pd
import streamlit as st

from macq.dashboard.advice import reading_label
from macq.dashboard.controls import control
from macq.dashboard.data.choosing import edit_button, editing
from macq.dashboard.data.draft import Draft
from macq.dashboard.data.edits import leaving_out, without_idle
from macq.dashboard.display import download, headed_table
from macq.dashboard.messages import advice, bullets
from macq.dashboard.text import plain
from macq.dashboard.visitor import state
from macq.data.checking import MAY_COME_BACK
from macq.data.checking.concerns import concerns
from macq.data.conditions import Filter
from macq.data.joining.matching import unused_prices
from macq.data.plants import Plants
from macq.data.plants.summary import named_series, summary_table
from macq.data.recipe import Exclusion
from macq.export.cleaned import cleaned_table
from macq.export.columns import Column
from macq.wording import count, figure, in_a_list, unique_name

_BUTTONS = 6
_MOST_ON_OFFER = 20_000
# True of nearly every table, and no fault in it. The verdict says where it matters to a model.
_FOR_THE_VERDICT = ("collinear",)


def doubts(plants: Plants, draft: Draft | None) -> None:
    """Plants can be left out of a draft, and not of a saved study."""
    for at, concern in enumerate(concerns(plants)):
        if concern.kind in _FOR_THE_VERDICT:
            continue
        st.warning(advice(concern.text), icon=":material/warning:")
        if draft and concern.plants:
            _offer_to_leave_out(f"concern{at}", plants, concern.plants)


def what_goes_unused(draft: Draft) -> None:
    """Of the visitor's corrections, and of the prices that they joined."""
    if wanted := [each for error in draft.idle for each in error.wanted]:
        listed = [*map(_correction, wanted[:_BUTTONS]), *(["more"] if len(wanted) > _BUTTONS else [])]
        st.warning(
            plain(f"Not applied, as it doesn't fit these data: {in_a_list(listed)}."), icon=":material/edit_off:"
        )
        more = {"help": "Until then, each correction applies again as soon as it can."}
        edit_button("Forget what doesn't fit", "forget", "forgetting corrections", without_idle, **more)
    for note in unused_prices(draft.reading.table, draft.recipe.prices):
        st.warning(advice(note), icon=":material/edit_off:")


def _correction(wanted: object) -> str:
    if isinstance(wanted, Exclusion):
        return f"leaving out {wanted.title}"
    if isinstance(wanted, Filter):
        return f"your filter {wanted}"
    return "the price that you typed for another fuel" if wanted == "fuel_price" else f'your choice of "{wanted}"'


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
    if draft.reading.plants or draft.recipe.excluded:
        _left_out_box(draft)
    if plants := draft.reading.plants:
        _put_back_box(draft, plants)


def _put_back_box(draft: Draft, plants: Plants) -> None:
    """A row that lacks figures can't come back, so it is not on offer."""
    chosen = list(draft.recipe.put_back)
    rows = [f"{each.plant} (row {each.row})" for each in plants.left_out if each.reason.startswith(MAY_COME_BACK)]
    if on_offer := list(dict.fromkeys([*chosen, *rows])):
        idle = [each for each in draft.own.put_back if each not in chosen]
        change = editing("the change to the rows put back", lambda draft, rows: draft.saying(put_back=(*idle, *rows)))
        more = {
            "options": on_offer,
            "placeholder": "none",
            "help": "Rows that macq took for totals, copies or the like.",
        }
        control(st.multiselect, reading_label("put_back"), "put_back", chosen, change, **more)


def _left_out_box(draft: Draft) -> None:
    """It lists all that are left out, also those that a filter now hides."""
    out: dict[str, Exclusion] = {}
    for each in draft.recipe.excluded:
        out[unique_name(each.title, out)] = each
    plants = draft.reading.plants
    rows = zip(plants.titles[:_MOST_ON_OFFER], plants.rows or (), strict=False) if plants else ()
    on_offer = {unique_name(title, out): row for title, row in rows}

    def edit(draft: Draft, chosen: list[str]) -> Draft:
        back = [each for title, each in out.items() if title not in chosen]
        draft = leaving_out(draft, [on_offer[title] for title in chosen if title in on_offer])
        return replace(draft, own=draft.own.without(back))

    label, change = (
        reading_label("leave_out", noun=state().plants.noun),
        editing("the change to what is left out", edit),
    )
    control(st.multiselect, label, "leave_out", list(out), change, options=[*out, *on_offer], placeholder="none")


def _offer_to_leave_out(name: str, plants: Plants, flagged: tuple[int, ...]) -> None:
    titles, rows = plants.titles, plants.rows or ()
    offers: list[tuple[str, tuple[int, ...]]] = [(titles[at], (rows[at],)) for at in flagged[:_BUTTONS]]
    if len(flagged) > 1:
        offers.append((f"all {len(flagged)}", tuple(rows[at] for at in flagged)))
    buttons = st.container(horizontal=True)
    for who, these in offers:
        edit = partial(leaving_out, rows=these)
        edit_button(f"Leave out {who}", f"{name}.{hash(these)}", f"leaving out {who}", edit, widget=buttons.button)
