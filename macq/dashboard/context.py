"""What stands beside every result: whose plants, which model, and how far to trust it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from macq.costs.findings import describe_result
from macq.costs.result import Result
from macq.costs.verdict.data import CONCERNS, retail_finding
from macq.costs.verdict.finding import Finding
from macq.dashboard.controls import button
from macq.dashboard.jobs import current_result
from macq.dashboard.messages import advice, bullets, worded
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.visitor import state
from macq.errors import Advice
from macq.technologies import takes
from macq.wording import count

# The settings that one click can change, where a finding's advice names them.
_OFFERS: dict[str, tuple[str, Any]] = {
    "returns": ("Assume constant returns", "constant"),
    "nonnegative_emissions": ("Rule out negative emission slopes", True),
}


def titled_result(title: str, *, ranges: bool = False) -> Result:
    """A page's title, and the result that it is about."""
    st.title(worded(title), anchor=False)
    return described_result(ranges=ranges)


def described_result(*, ranges: bool = False) -> Result:
    model_caption(result := current_result(ranges=ranges))
    return result


def model_caption(result: Result) -> None:
    st.caption(plain(describe_result(result)))


def verdict(result: Result) -> None:
    """The gravest finding stands in view, and the rest one click away."""
    found, negative = result.verdict, int(result.summary["negative_output_cost"])
    flagged = f" Cutting output has a negative cost at {count(negative, result.data.row_noun)}." if negative else ""
    judgement = f":orange[**{plain(found.judgement)}**]" if found.serious else f"**{plain(found.judgement)}**"
    icon = ":material/warning:" if found.serious else ":material/fact_check:"
    in_view = found.findings[:1] if found.serious else ()
    with st.expander(f"{judgement} {plain(found.definition)}{worded(flagged)} :blue[Read why]", icon=icon):
        lines = [f"**{plain(each.fact)}** {plain(each.meaning)} {advice(each.advice)}" for each in found.findings]
        st.markdown("\n".join(f"- {line}" for line in [*lines, "A MAC prices the next ton, and not a deep cut."]))
        _offer(_offers(found.findings, result) - _offers(in_view, result))
        if result.assumptions:
            st.markdown("Notes on the data and the model:")
            bullets(result.assumptions)
    with st.container():
        for finding in in_view:
            _warn(finding)
        _offer(_offers(in_view, result))
        for finding in found.findings:
            if finding.serious:
                offer_separate_frontiers(finding.text)


def data_warnings(result: Result) -> None:
    """For a figure that is no MAC, and so shares only the weaknesses of its data."""
    with st.container():
        for finding in result.verdict.findings:
            if finding.serious and finding.key in CONCERNS:
                _warn(finding)
                offer_separate_frontiers(finding.text)


def _warn(finding: Finding) -> None:
    st.warning(f"{plain(finding.fact)} {advice(finding.advice)}")


def _offers(findings: Sequence[Finding], result: Result) -> set[str]:
    settings, named = result.settings, {mend.setting for finding in findings for mend in finding.text.mends}
    return {
        name
        for name in named & _OFFERS.keys()
        if takes(settings.entry, name) and getattr(settings, name) != _OFFERS[name][1]
    }


def _offer(names: set[str]) -> None:
    for name in sorted(names):
        label, value = _OFFERS[name]
        button(label, f"offer.{name}", partial(State.with_settings, **{name: value}))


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
