"""Short pages, each one HTML file that needs no server: the direction explorer, and the exercises."""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from html import escape
from pathlib import Path
from urllib.parse import parse_qs

from macq.charts.explorer import explorer
from macq.charts.style import for_a_file
from macq.costs.findings import describe_result
from macq.costs.result import Result
from macq.studies.directions import Stop, describe_path

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<body style="font: 15px/1.5 system-ui, sans-serif; max-width: 1100px; margin: 1em auto; padding: 0 1em">
<h1 style="font-size: 1.5em">{title}</h1>
<p>{lead}</p>
{body}
</body>
</html>
"""


def html_page(title: str, lead: str, body: str) -> str:
    """The `title` and the `lead` are text, and the `body` is HTML."""
    return _PAGE.format(title=escape(title), lead=escape(lead), body=body)


def explorer_html(result: Result, stops: Sequence[Stop], pair: Sequence[int | None]) -> str:
    plants = result.data
    chart = for_a_file(explorer(result, stops, pair), plants)
    meaning = f"A {result.noun}'s marginal abatement cost (MAC) is what it gives up to emit one ton less."
    errors = dict.fromkeys(stop.error for stop in stops if stop.error)
    notes = [f'"Yours" is this model. {describe_result(result)}', result.verdict.headline, *errors]
    return html_page(
        f"How the direction moves the cost of a {result.ton} of {result.pollutant.name}",
        f"{meaning} {describe_path(result, stops)} Drag the slider.",
        chart.to_html(config={"displaylogo": False, "showSendToCloud": False}, auto_play=False, full_html=False)
        + f"<p><small>{escape(' '.join(notes))}</small></p>",
    )


EXERCISES = tomllib.loads(Path(__file__).with_name("exercises.toml").read_text(encoding="utf-8"))["exercise"]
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
