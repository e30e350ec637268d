"""The data check: what was understood, what looks wrong, and who is left out."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial

import pandas as pd
import streamlit as st

from macq.dashboard.advice import advice, reading_label
from macq.dashboard.data.draft import Draft
from macq.dashboard.text import plain
from macq.dashboard.visitor import visitor
from macq.dashboard.widgets import bullets, control, download, offer_separate_frontiers
from macq.data.checks import concerns
from macq.data.plants import Plants
from macq.data.summary import summary_table
from macq.errors import Mend
from macq.export.cleaned import cleaned_table
from macq.wording import count, figure

_BUTTONS = 6


def data_check(plants: Plants, draft: Draft | None) -> None:
    titles, found = plants.titles, concerns(plants)
    separated = Mend("frontier_by", visitor().choices["frontier_by"])
    for at, concern in enumerate(found):
        if separated.value and separated in concern.advice.mends:
            st.info(plain(f'{concern.fact} Each value of "{separated.value}" has its own frontiers.'))
            continue
        st.warning(advice(concern.text, page="Data"), icon=":material/warning:")
        offer_separate_frontiers(concern.text)
        if draft and concern.plants:
            with st.container(horizontal=True):
                names = [titles[position] for position in concern.plants]
                offers = {f"Leave out {name}": [name] for name in names[:_BUTTONS]}
                for label, these in (
                    offers | ({f"Leave out all {len(names)}": names} if len(names) > 1 else {})
                ).items():
                    more = partial(draft.change, leave_out=(*draft.recipe.leave_out, *these))
                    st.button(plain(label), key=draft.key(f"leave.{at}.{label}"), on_click=more)
    if not found:
        st.markdown(
            "The check found no duplicates, implausible values, mixed fuels, gross outliers or collinear columns."
        )
    if plants.notes:
        bullets(plants.notes)
    if plants.left_out:
        st.markdown(f"**{count(len(plants.left_out), 'row')} left out**")
        st.dataframe(
            pd.DataFrame(map(asdict, plants.left_out)).rename(columns=str.capitalize), hide_index=True, height=210
        )
    if draft:
        unwanted = list(draft.recipe.leave_out)
        control(
            st.multiselect,
            reading_label("leave_out"),
            draft.key("leave_out"),
            unwanted,
            lambda names: draft.change(leave_out=tuple(names)),
            options=list(dict.fromkeys([*unwanted, *titles[:20_000]])),
            placeholder="none",
        )


def summary(plants: Plants) -> None:
    table = summary_table(plants)
    st.dataframe(table.style.format(figure, subset=list(table.columns[2:])), hide_index=True)  # type: ignore[arg-type]
    download("Cleaned table", cleaned_table(plants), "cleaned")
