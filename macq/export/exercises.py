"""The lesson's exercises as a sheet to print, and their answers as another."""

from __future__ import annotations

import tomllib
from html import escape
from pathlib import Path
from urllib.parse import parse_qs

from macq.export.page import html_page

EXERCISES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))["exercise"]
_TITLE = "Where a marginal abatement cost comes from"


def exercise_sheet(address: str) -> str:
    """`address` is the Classroom page's. Each exercise links to where it starts, and leaves room to write."""
    items = (
        f'<li style="margin-bottom: 5em"><a href="{escape(address)}?{escape(each["start"])}">'
        f"Step {parse_qs(each['start'])['step'][0]}</a>. {escape(each['question'])}</li>"
        for each in EXERCISES
    )
    lead = f'The plants are simulated. Follow each link, or open that step at {address} and click "Start over".'
    return html_page(f"{_TITLE}: exercises", lead, f"<ol>{''.join(items)}</ol>")


def answer_sheet() -> str:
    items = (f"<li><p><i>{escape(each['question'])}</i><br>{escape(each['answer'])}</p></li>" for each in EXERCISES)
    return html_page(f"{_TITLE}: answers", "The plants are simulated.", f"<ol>{''.join(items)}</ol>")
