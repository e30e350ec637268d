"""What stands beside every result: whose plants, which model, and how far to trust it."""

from __future__ import annotations

import streamlit as st

from macq.costs.extremes import why_unpinned
from macq.costs.findings import describe_model, describe_plants
from macq.costs.profiles import arithmetic
from macq.costs.result import Result
from macq.costs.verdict.data import retail_finding
from macq.dashboard.advice import advice
from macq.dashboard.jobs import current_result
from macq.dashboard.text import plain
from macq.dashboard.widgets import bullets, offer_separate_frontiers
from macq.wording import count


def titled_result(title: str, *, ranges: bool = False) -> Result:
    """A page's title, and the result that it is about."""
    st.title(title, anchor=False)
    result = current_result(ranges=ranges)
    st.caption(plain(f"{describe_plants(result)}. {describe_model(result)}."))
    return result


def verdict(result: Result) -> None:
    """The gravest finding stands in view, and the rest one click away."""
    found, negative = result.verdict, int(result.summary["negative_output_cost"])
    flagged = f" Cutting output has a negative cost at {count(negative, 'plant')}." if negative else ""
    judgement = f":orange[**{plain(found.judgement)}**]" if found.serious else f"**{plain(found.judgement)}**"
    icon = ":material/warning:" if found.serious else ":material/fact_check:"
    with st.expander(f"{judgement} {plain(found.definition)}{flagged}", icon=icon):
        lines = [f"**{plain(each.fact)}** {plain(each.meaning)} {advice(each.advice)}" for each in found.findings]
        st.markdown("\n".join(f"- {line}" for line in [*lines, "A MAC prices the next ton, and not a deep cut."]))
        if result.assumptions:
            st.markdown("Notes on the data and the model:")
            bullets(result.assumptions)
    with st.container():
        if found.serious:
            st.warning(f"{plain(found.findings[0].fact)} {advice(found.findings[0].advice)}")
        for finding in found.findings:
            if finding.serious:
                offer_separate_frontiers(finding.text)


def retail_caveat(result: Result) -> None:
    """For wherever output costs or margins show."""
    if retail := retail_finding(result):
        st.caption(plain(f"{retail.fact} {retail.meaning}"))


def show_arithmetic(result: Result, position: int) -> None:
    slopes, steps = arithmetic(result, position)
    if len(slopes):
        st.dataframe(slopes.round(4), hide_index=True)
    st.markdown("\n".join(f"{number}. {plain(step)}" for number, step in enumerate(steps, start=1)))
    if result.pins.unpinned[position]:
        st.markdown(plain(f"This MAC is not pinned. {why_unpinned(result, position)}"))
    if notes := result.ranged_table["notes"].iloc[position]:
        st.caption(plain(f"Note: {notes}."))
