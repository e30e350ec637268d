"""What to hand over: a report, a workbook and a saved study."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from macq.costs.findings import findings
from macq.dashboard.context import described_result, verdict
from macq.dashboard.controls import control
from macq.dashboard.display import download_file
from macq.dashboard.messages import bullets
from macq.dashboard.shell import page
from macq.dashboard.sidebar import model_sidebar
from macq.dashboard.views.assumptions import can_report, policy_for
from macq.dashboard.views.paper import for_a_paper
from macq.dashboard.visitor import state
from macq.export.report import report
from macq.export.study import study_text
from macq.export.workbook import workbook


def show() -> None:
    model_sidebar()
    heading = st.container(gap="xxsmall")
    heading.title("Hand it over", anchor=False)
    control(st.toggle, "Include identified ranges", "ranges", state().ranges, lambda now, on: replace(now, ranges=on))
    row = st.grid(3, border=True, min_column_width=220)
    for_a_reader, for_excel, for_later = row.cell(), row.cell(), row.cell()
    with for_later:  # first, as it needs no fit
        content = partial(study_text, replace(state().study, policy=policy_for(state().plants, state().model)))
        offer("Study", "To upload, and carry on later.", "study.json", content)
    with heading:
        result = described_result(every_pollutant=True)
    policy = policy_for(result.data, result.settings)
    with st.container():
        is_waiting = not can_report(result)
    with for_a_reader:
        purpose = "For a reader, and for print."
        offer("Report", purpose, "report.html", partial(report, result, policy), disabled=is_waiting)
    with for_excel:
        offer("Workbook", "For Excel, with every table.", "workbook.xlsx", partial(workbook, result))
    verdict(result)
    for_a_paper(result)
    with st.expander("The findings, to quote"):
        bullets(findings(result))


def offer(
    name: str, purpose: str, file_name: str, content: Callable[[], str | bytes], *, disabled: bool = False
) -> None:
    st.subheader(name, anchor=False)
    st.markdown(purpose)
    download_file(f"Download the {name.lower()}", file_name, content, type="primary", disabled=disabled)


if __name__ == "__main__":
    page("Report", show)
