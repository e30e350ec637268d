"""From a file as it was downloaded to a checked table of plants."""

import streamlit as st

from macq.costs.findings import describe_data
from macq.dashboard.advice import advice, reading_label
from macq.dashboard.data import checking, columns, rows
from macq.dashboard.data.choosing import choose_source, kept_on_error
from macq.dashboard.data.draft import Draft
from macq.dashboard.shell import PAGES, page
from macq.dashboard.text import plain
from macq.dashboard.visitor import url_parameters, visitor
from macq.dashboard.widgets import control
from macq.data.checks import concerns
from macq.wording import count

PREVIEW_ROWS = 200


def show() -> None:
    st.title("Your plants", anchor=False)
    draft, current = choose_source(), visitor()
    plants = draft.reading.plants if draft else current.plants
    if draft and plants:
        current.use(plants, None if draft.is_edited else draft.sample)
    status(draft)
    if draft:
        shape(draft)
    if plants:
        st.header("Data check", anchor=False)
        checking.data_check(plants, draft)
        st.header("Summary", anchor=False)
        checking.summary(plants)


def status(draft: Draft | None) -> None:
    plants = visitor().plants
    with st.container():
        if draft and draft.reading.error:
            st.error(advice(draft.reading.error, page="Data"), icon=":material/error:")
            st.caption(plain(f"Mend that below. Until then, the other pages keep to {plants.source}."))
            return
        doubts = len(concerns(plants)) + len(plants.notes) + len(plants.left_out)
        pointer = " Read the data check below." * bool(doubts)
        st.success(plain(f"In use: {describe_data(plants)}.{pointer}"))
        st.page_link(
            PAGES["Costs"], label="**See their costs**", icon=":material/arrow_forward:", query_params=url_parameters()
        )


def shape(draft: Draft) -> None:
    prepared = draft.reading.prepared
    table = prepared.table if prepared else draft.table
    st.header("Rows", anchor=False)
    with st.container():
        if len(table.sheets) > 1:
            control(
                st.selectbox,
                reading_label("sheet"),
                draft.key("sheet"),
                table.sheet,
                kept_on_error(draft.open_sheet),
                options=table.sheets,
                width=300,
            )
    st.dataframe(table.text.head(PREVIEW_ROWS), height=178)
    st.caption(f"{len(table):,} of the file's {count(len(draft.table), 'row')} remain after totals and filters.")
    with st.expander("Filter rows, sum them up to plants, or join another table", expanded=not draft.sample):
        rows.filters(draft, table)
        rows.sums(draft, table)
        rows.joins(draft)
    st.header("Columns and units", anchor=False)
    st.caption("macq guesses these from the headers. Check the units: a slip there changes which lever wins.")
    if prepared:
        columns.roles_and_units(draft, prepared)
    else:
        st.button(
            "Go back to macq's guesses",
            on_click=lambda: draft.change(columns={}, units={}, pollutant_names={}, decimal=None),
        )


if __name__ == "__main__":
    page("Data", show, has_model=False)
