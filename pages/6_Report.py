"""What to hand over: a report, a workbook and a saved study."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from macq.costs.findings import findings
from macq.dashboard.context import titled_result, verdict
from macq.dashboard.controls import control
from macq.dashboard.messages import bullets, worded
from macq.dashboard.shell import page
from macq.dashboard.views.assumptions import can_report, policy_for
from macq.dashboard.views.paper import for_a_paper
from macq.dashboard.visitor import state
from macq.export.report import report
from macq.export.study import study_text
from macq.export.workbook import workbook


def show() -> None:
    result = titled_result("Hand it over")
    verdict(result)
    control(st.toggle, "Include identified ranges", "ranges", state().ranges, lambda now, on: replace(now, ranges=on))
    policy = policy_for(result)
    with st.container():
        waiting = [] if can_report(result) else ["Report"]
    files: tuple[tuple[str, str, Callable[[], str | bytes], str], ...] = (
        (
            "Report",
            "A file for a reader, led by the carbon price as set under Policy. It opens offline and prints.",
            partial(report, result, policy),
            "macq-report.html",
        ),
        (
            "Workbook",
            "For Excel: plants, frontiers, multipliers, summary, settings, units and the cleaned data.",
            partial(workbook, result),
            "macq-workbook.xlsx",
        ),
        (
            "Study",
            "The cleaned data and every setting. Upload it on the Data page to carry on where you are now.",
            partial(study_text, replace(state().study, policy=policy)),
            "macq-study.json",
        ),
    )
    for column, (name, purpose, content, file_name) in zip(st.columns(3, border=True), files, strict=True):
        column.subheader(name, anchor=False)
        column.markdown(worded(purpose))
        label = f"Download the {name.lower()}"
        column.download_button(label, content, file_name, on_click="ignore", type="primary", disabled=name in waiting)
    for_a_paper(result)
    st.subheader("The findings, to quote", anchor=False)
    bullets(findings(result))
    st.caption("To save a chart, point at it and click its camera. Choose PNG or SVG in the sidebar, under More.")


if __name__ == "__main__":
    page("Report", show)
