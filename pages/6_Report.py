"""What to hand over: a report, a workbook and a saved study."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from macq.costs.findings import describe_result, findings
from macq.dashboard.context import verdict
from macq.dashboard.controls import control
from macq.dashboard.display import download_file
from macq.dashboard.jobs import current_result
from macq.dashboard.messages import bullets
from macq.dashboard.shell import page
from macq.dashboard.sidebar import model_sidebar
from macq.dashboard.text import plain
from macq.dashboard.views.assumptions import can_report, policy_for
from macq.dashboard.views.paper import for_a_paper
from macq.dashboard.visitor import state
from macq.export.report import report
from macq.export.study import study_text
from macq.export.workbook import workbook

PURPOSES = {
    "Report": "For a reader, and for print.",
    "Workbook": "For Excel, with every table.",
    "Study": "To upload, and carry on later.",
}


def show() -> None:
    model_sidebar()
    heading = st.container(gap="xxsmall")
    heading.title("Hand it over", anchor=False)
    control(st.toggle, "Include identified ranges", "ranges", state().ranges, lambda now, on: replace(now, ranges=on))
    row = st.grid(3, border=True, min_column_width=220)
    for_a_reader, for_excel, for_later = (card(row.cell(), name, purpose) for name, purpose in PURPOSES.items())
    with for_later:  # first, as it needs no fit
        offer(
            "study.json", partial(study_text, replace(state().study, policy=policy_for(state().plants, state().model)))
        )
    result = current_result(every_pollutant=True)
    heading.caption(plain(describe_result(result)))
    with st.container():
        is_waiting = not can_report(result)
    with for_a_reader:
        offer("report.html", partial(report, result, policy_for(result.data, result.settings)), disabled=is_waiting)
    with for_excel:
        offer("workbook.xlsx", partial(workbook, result))
    verdict(result)
    for_a_paper(result)
    with st.expander("The findings, to quote"):
        bullets(findings(result))


def card(place: DeltaGenerator, name: str, purpose: str) -> DeltaGenerator:
    place.subheader(name, anchor=False)
    place.markdown(purpose)
    return place


def offer(file: str, content: Callable[[], str | bytes], *, disabled: bool = False) -> None:
    download_file(f"Download the {file.partition('.')[0]}", file, content, type="primary", disabled=disabled)


if __name__ == "__main__":
    page("Report", show)
