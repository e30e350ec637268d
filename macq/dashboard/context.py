"""What stands beside every result: whose plants, which model, and how far to trust it."""

from __future__ import annotations

import streamlit as st

from macq.costs.findings import describe_data, describe_model
from macq.costs.profiles import arithmetic
from macq.costs.result import Result
from macq.dashboard.jobs import current_result
from macq.dashboard.text import plain
from macq.dashboard.widgets import bullets
from macq.data.checks import concerns
from macq.wording import count


def titled_result(title: str, *, ranges: bool = False) -> Result:
    """A page's title, and the result that it is about."""
    st.title(title, anchor=False)
    result = current_result(ranges=ranges)
    st.caption(plain(f"{describe_data(result.data)}. {describe_model(result)}."))
    with st.container():
        for concern in concerns(result.data):
            if not concern.plants and concern.kind != "collinear":
                st.warning(plain(concern.text), icon=":material/warning:")
    return result


def verdict(result: Result) -> None:
    found, negative = result.verdict, int(result.summary["negative_output_cost"])
    flagged = f" Cutting output has a negative cost at {count(negative, 'plant')}." * bool(negative)
    headline = f":orange[**{found.headline}**]" if found.serious else f"**{found.headline}**"
    with st.expander(f"{headline}{flagged}", icon=":material/warning:" if found.serious else ":material/fact_check:"):
        lines = [f"**{plain(each.fact)}** {plain(each.meaning)} {plain(each.advice)}" for each in found.findings]
        st.markdown("\n".join(f"- {line}" for line in [*lines, "A MAC prices the next ton, and not a deep cut."]))
        if result.notes:
            st.markdown("Notes on the data and the model:")
            bullets(result.notes)


def show_arithmetic(result: Result, position: int) -> None:
    slopes, steps = arithmetic(result, position)
    st.dataframe(slopes.round(4), hide_index=True)
    st.markdown("\n".join(f"{number}. {plain(step)}" for number, step in enumerate(steps, start=1)))
    if notes := result.plants["notes"].iloc[position]:
        st.caption(plain(f"Note: {notes}."))
