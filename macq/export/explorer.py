"""The direction explorer as one HTML file, which needs no server and no network."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from macq.charts.explorer import explorer
from macq.charts.style import for_a_file
from macq.costs.findings import describe_result
from macq.costs.result import Result
from macq.export.page import html_page
from macq.studies.directions import Stop, describe_path


def explorer_html(result: Result, stops: Sequence[Stop], pair: Sequence[int | None]) -> str:
    plants = result.data
    chart = for_a_file(explorer(result, stops, pair), plants)
    meaning = "A plant's marginal abatement cost (MAC) is what it gives up to emit one ton less."
    errors = dict.fromkeys(stop.error for stop in stops if stop.error)
    notes = [f'"Yours" is this model. {describe_result(result)}', result.verdict.headline, *errors]
    return html_page(
        f"How the direction moves the cost of a {result.ton} of {result.pollutant.name}",
        plants.worded(f"{meaning} {describe_path(result, stops)} Drag the slider."),
        chart.to_html(config={"displaylogo": False, "showSendToCloud": False}, auto_play=False, full_html=False)
        + f"<p><small>{escape(' '.join(notes))}</small></p>",
    )
