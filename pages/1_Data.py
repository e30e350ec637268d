"""From a file as it was downloaded to a checked table of plants."""

import streamlit as st

from macq.costs.findings import describe_data
from macq.dashboard.data import checking, columns, fleet, rows
from macq.dashboard.data.choosing import choose_source, undo_buttons
from macq.dashboard.data.draft import Draft
from macq.dashboard.data.in_use import Data
from macq.dashboard.messages import advice, show_error, worded
from macq.dashboard.navigation import link
from macq.dashboard.shell import page
from macq.dashboard.text import plain
from macq.dashboard.visitor import state
from macq.data.checks import concerns
from macq.data.roles import PRICE_OF
from macq.wording import count

PREVIEW_ROWS = 200


def show() -> None:
    st.title(worded("Your plants"), anchor=False)
    choose_source()
    data = state().data
    with st.container():
        if data.draft:
            fleet.questions(data.draft)
    with st.container():
        status(data)
    if data.draft:
        shape(data.draft)
    if not data.is_pending:
        st.header("Data check", anchor=False)
        checking.data_check(data.plants, data.draft)
        st.header("Summary", anchor=False)
        checking.summary(data.plants)
    elif data.draft and data.draft.recipe.excluded:
        checking.left_out_box(data.draft, [])


def status(data: Data) -> None:
    plants = data.plants
    if data.draft and (error := data.draft.reading.error):
        if error.setting == "fuel":
            st.info(advice(error), icon=":material/help:")
        else:
            show_error(error)
        kind = data.draft.proposal.kind
        gives_prices = kind and kind.base and not data.draft.fuel and error.setting in PRICE_OF.values()
        lead = "Choose a fuel above for its national prices, or type them below. " if gives_prices else ""
        st.caption(plain(f"{lead}Until then, the other pages keep to {plants.source} as it was."))
    else:
        doubts = len(concerns(plants)) + len(plants.notes) + len(plants.left_out)
        st.success(plain(f"In use: {describe_data(plants)}.{' Read the data check below.' * bool(doubts)}"))
    with st.container(horizontal=True, vertical_alignment="center"):
        if not data.is_pending:
            link("Costs", "**See their costs**", icon=":material/arrow_forward:")
        undo_buttons()


def shape(draft: Draft) -> None:
    table, whole = draft.reading.prepared.table, draft.reading.prepared.whole
    with st.container():
        rows.sheets(draft)
    st.header("Columns and units", anchor=False)
    st.caption("macq guesses these from the headers. Check the units: a slip there changes which lever wins.")
    columns.roles_and_units(draft)
    st.header("Rows", anchor=False)
    st.dataframe(table.text.head(PREVIEW_ROWS), height=178)
    st.caption(f"{len(table):,} of the file's {count(len(whole), 'row')} remain after totals and filters.")
    with st.expander("Filter rows, sum them up to plants, or join another table", expanded=not draft.sample):
        rows.filters(draft)
        rows.sums(draft)
        rows.joins(draft)
    with st.container():
        if error := draft.reading.error:  # the top of the page is out of sight from here
            st.warning(f"Not applied yet. {advice(error)}", icon=":material/pending:")


if __name__ == "__main__":
    page("Data", show, has_model=False)
