"""What to hand over: a report, a workbook and a saved study."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from macq.costs.findings import findings
from macq.dashboard.context import titled_result, verdict
from macq.dashboard.shell import page
from macq.dashboard.views.policy import policy_for
from macq.dashboard.visitor import visitor
from macq.dashboard.widgets import bullets, control
from macq.export.report import report
from macq.export.study import study_text
from macq.export.workbook import workbook
from macq.studies.curve import mac_curve


def show() -> None:
    result, current = titled_result("Hand it over"), visitor()
    verdict(result)
    bullets(findings(result))
    control(
        st.toggle, "Include identified ranges", "report.ranges", current.ranges, partial(setattr, current, "ranges")
    )
    policy = policy_for(result)
    mac_curve(result, **policy.for_curve)  # an unusable assumption is better said here than by a failed download
    files: tuple[tuple[str, str, Callable[[], str | bytes], str], ...] = (
        (
            "Report",
            "One page for a reader, with the curve and market as set under Policy. It opens offline and prints.",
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
            partial(study_text, replace(current.study, policy=policy)),
            "macq-study.json",
        ),
    )
    for column, (name, purpose, content, file_name) in zip(st.columns(3, border=True), files, strict=True):
        column.subheader(name, anchor=False)
        column.markdown(purpose)
        column.download_button(f"Download the {name.lower()}", content, file_name, on_click="ignore", type="primary")
    st.caption("To save a chart, point at it and click its camera. Choose PNG or SVG in the sidebar, under More.")


if __name__ == "__main__":
    page("Report", show)
