"""What if the direction were another: every stop is fitted once, and the browser moves between them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from macq.charts.explorer import explorer
from macq.charts.style import finished, plant_at
from macq.costs.result import Result
from macq.dashboard.choices import Focus
from macq.dashboard.display import chart, clickable_chart, download_file, side_of
from macq.dashboard.jobs import follow
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.views.profiles import profiled
from macq.execution.clock import rough
from macq.execution.local import POOL
from macq.export.page import explorer_html
from macq.studies.directions import Stop, describe_path, fit_path, path_through, seconds_a_stop

# A chart that is drawn again loses its slider's place, so it waits for this many times the stops that it has.
_GROWTH = 3
_MOST_SECONDS_UNASKED = 20


def every_direction(result: Result) -> None:
    followed = profiled(result)
    place, path, drawn = st.empty(), path_through(result), 0

    def draft(stops: list[Stop]) -> None:
        nonlocal drawn
        if _GROWTH * drawn <= len(stops) < len(path):
            drawn = len(stops)
            with place:
                chart(_figure(result, stops, followed), "directions")

    seconds = len(path) * seconds_a_stop(result) / POOL.cores
    stops: list[Stop] = follow(
        f"Fitting {len(path)} directions",
        (result.all_plants, replace(result.settings, direction=None, physical_direction=False), path),
        partial(fit_path, result, path),
        draft,
        start=f"Fit {len(path)} directions, in roughly {rough(seconds)}" if seconds > _MOST_SECONDS_UNASKED else None,
    )
    figure = _figure(result, stops, followed)

    def clicked(state: State, point: Any) -> State:
        if (plant := plant_at(figure, point["curve_number"], point["point_index"])) is not None:
            return state.choosing(Focus, **{side_of(result, plant): result.data.titles[plant]})
        return next((state.with_direction(stop.direction) for stop in stops if stop.share == point["x"]), state)

    place.empty()
    st.markdown(f"{plain(describe_path(result, stops))} **Drag the slider, or click a point to adopt it.**")
    clickable_chart(figure, "directions", lambda point: point, clicked)
    for error in dict.fromkeys(stop.error for stop in stops if stop.error):
        st.warning(plain(error))
    help = "One HTML file that needs no server and no network, to post for a class of any size."
    download_file(
        "This explorer, as a file", "explorer.html", partial(explorer_html, result, stops, followed), help=help
    )


# A class on one table has one result, and so its chart is built once.
@st.cache_resource(
    max_entries=30,
    show_spinner=False,
    hash_funcs={Result: lambda result: (result.all_plants.digest, result.settings), Stop: lambda stop: stop.direction},
)
def _figure(result: Result, stops: list[Stop], followed: list[int | None]) -> go.Figure:
    return finished(explorer(result, stops, followed), result.data)
