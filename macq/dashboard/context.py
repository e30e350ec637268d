"""What stands beside every result: whose plants, which model, and how far to trust it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import streamlit as st

from macq.costs.findings import describe_model, describe_plants
from macq.costs.result import Result
from macq.costs.verdict.data import retail_finding
from macq.costs.verdict.finding import Finding
from macq.dashboard.controls import button
from macq.dashboard.jobs import current_result
from macq.dashboard.messages import advice, bullets, worded
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.visitor import state
from macq.errors import Advice
from macq.wording import count


def titled_result(title: str, *, ranges: bool = False) -> Result:
    """A page's title, and the result that it is about."""
    st.title(worded(title), anchor=False)
    return described_result(ranges=ranges)


def described_result(*, ranges: bool = False) -> Result:
    result = current_result(ranges=ranges)
    st.caption(plain(f"{describe_plants(result)}. {describe_model(result)}."))
    return result


def verdict(result: Result) -> None:
    """The gravest finding stands in view, and the rest one click away."""
    found, negative = result.verdict, int(result.summary["negative_output_cost"])
    flagged = f" Cutting output has a negative cost at {count(negative, result.data.row_noun)}." if negative else ""
    judgement = f":orange[**{plain(found.judgement)}**]" if found.serious else f"**{plain(found.judgement)}**"
    icon = ":material/warning:" if found.serious else ":material/fact_check:"
    at_the_edges = [each for each in found.findings if any(mend.setting == "returns" for mend in each.text.mends)]
    with st.expander(f"{judgement} {plain(found.definition)}{worded(flagged)}", icon=icon):
        lines = [f"**{plain(each.fact)}** {plain(each.meaning)} {advice(each.advice)}" for each in found.findings]
        st.markdown("\n".join(f"- {line}" for line in [*lines, "A MAC prices the next ton, and not a deep cut."]))
        if not any(finding.serious for finding in at_the_edges):
            _offer_constant_returns(at_the_edges)
        if result.assumptions:
            st.markdown("Notes on the data and the model:")
            bullets(result.assumptions)
    with st.container():
        if found.serious:
            st.warning(f"{plain(found.findings[0].fact)} {advice(found.findings[0].advice)}")
        for finding in found.findings:
            if finding.serious:
                offer_separate_frontiers(finding.text)
        _offer_constant_returns([finding for finding in at_the_edges if finding.serious])


def _offer_constant_returns(findings: Sequence[Finding]) -> None:
    if findings:
        button("Assume constant returns", "constant_returns", partial(State.with_settings, returns="constant"))


def offer_separate_frontiers(text: Advice) -> None:
    """One click, where the advice names a column to separate frontiers by."""
    for header in (mend.value for mend in text.mends if mend.setting == "frontier_by" and mend.value):
        if state().model.frontier_by != header:
            label, change = f'Give each "{header}" its own frontiers', partial(State.with_settings, frontier_by=header)
            button(plain(label), label, change, type="primary")


def retail_caveat(result: Result) -> None:
    """For wherever output costs or margins show."""
    if retail := retail_finding(result):
        st.caption(plain(f"{retail.fact} {retail.meaning}"))
