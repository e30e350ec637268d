"""The MAC against another column, and across the US states."""

from __future__ import annotations

from itertools import product

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from macq.charts.style import (
    GREY,
    PALETTE,
    SCALE,
    STRATEGY_COLOURS,
    cost_axis,
    frame,
    label,
    labels,
    new_figure,
    of_plants,
    plant_labels,
    remark,
    remark_unpinned,
    window,
    wrapped,
)
from macq.costs.result import Result
from macq.data.plants.subsets import BLANK
from macq.data.spelling.states import states
from macq.wording import count, figure, money

_MARKS = list(product(("circle", "square", "diamond", "triangle-up"), PALETTE[:-1]))


def against(result: Result, column: pd.Series, groups: pd.Series, *, everything: bool = False) -> go.Figure:
    """The largest groups each have a mark of their own, and the rest share one."""
    chart = new_figure(
        f"The MAC against {column.name}", label(column.name), cost_axis(result), height=400, showlegend=True
    )
    is_text, mac, titles = not pd.api.types.is_float_dtype(column), result.costs.mac, plant_labels(result)
    x = np.array(labels(column.replace("", BLANK))) if is_text else column.to_numpy()
    sizes = groups.value_counts()
    named = sorted(sizes.index[: len(_MARKS)])
    traces = [(name or BLANK, (groups == name).to_numpy(), *mark) for name, mark in zip(named, _MARKS, strict=False)]
    if len(sizes) > len(named):
        traces.append((count(len(sizes) - len(named), "other"), ~groups.isin(named).to_numpy(), "circle", GREY))
    for name, own, symbol, colour in traces:
        chart.add_scatter(
            x=x[own],
            y=mac[own],
            text=titles[own],
            meta=of_plants(np.flatnonzero(own)),
            name=wrapped(name),
            mode="markers",
            marker={
                "color": STRATEGY_COLOURS[name] if set(named) <= set(STRATEGY_COLOURS) else colour,
                "symbol": np.where(result.pins.unpinned[own], f"{symbol}-open", symbol).tolist(),
                "size": 8 if len(mac) < 300 else 6,
            },
            hovertemplate="%{text}<br>%{x}: %{y:,.2f}" if is_text else "%{text}<br>%{x:,.4~r}: %{y:,.2f}",
        )
    if len(traces) > 6:
        chart.update_layout(legend={"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"})
    if is_text:
        chart.update_xaxes(type="category", categoryorder="category ascending")
    elif lacking := int((~np.isfinite(x)).sum()):
        remark(chart, f"{count(lacking, result.data.row_noun)} without a value")
    frame(chart, "y", mac, everything=everything, thing=result.data.row_noun)
    remark_unpinned(chart, result.pins.unpinned)
    return chart


def state_tiles(result: Result, table: pd.DataFrame) -> go.Figure:
    """A grid of tiles, since plotly would fetch a map's outlines from the web."""
    tiles = states().join(table)
    rows = tiles["plant_years" if result.data.is_panel else "plants"]
    tiles["is_loose"] = 2 * tiles["pinned"] < rows
    medians, noun = tiles["mac_median"], result.data.row_noun
    tiles["text"] = [
        str(code) if np.isnan(median) else f"{code}<br>{figure(median, 2)}{'*' if is_loose else ''}"
        for code, median, is_loose in zip(tiles.index, medians, tiles["is_loose"], strict=True)
    ]
    tiles["hover"] = [
        label(f"{name}: {money(median, result.data.currency)}, over {count(int(plants), noun)}") if plants else name
        for name, median, plants in zip(tiles["name"], medians, rows.fillna(0), strict=True)
    ]
    # The colours span the medians that the data pin down, or one loose plant would flatten them all.
    trusted = medians[~tiles["is_loose"]].dropna()
    low, high = window((trusted if trusted.nunique() > 1 else medians).to_numpy())
    chart = new_figure("The cost of a ton in each state", cost_axis(result, "Median MAC"), height=430)
    for shown, values, colours in (
        (medians.isna(), 0.0, {"colorscale": [[0, "rgba(138,138,138,0.15)"], [1, "rgba(138,138,138,0.15)"]]}),
        (medians.notna(), medians, {"colorscale": SCALE, "zmin": low, "zmax": high}),
    ):
        layer = tiles.assign(z=values)
        layer.loc[~shown, ["z", "text", "hover"]] = np.nan, "", ""
        grid = layer.pivot(index="row", columns="column")
        chart.add_heatmap(
            z=grid["z"].to_numpy(float),
            text=grid["text"].fillna("").to_numpy().tolist(),
            hovertext=grid["hover"].fillna("").to_numpy().tolist(),
            texttemplate="%{text}",
            textfont={"color": GREY} if values is not medians else None,
            hoverinfo="text",
            hoverongaps=False,
            xgap=2,
            ygap=2,
            showscale=False,
            **colours,
        )
    remark(chart, f"* most of its {result.noun.plural} are not pinned" if tiles["is_loose"].any() else "")
    remark(chart, f"{count(int(table['plants']['']), noun)} in no US state" if "" in table.index else "")
    bare = {
        "showticklabels": False,
        "showgrid": False,
        "zeroline": False,
        "ticks": "",
        "ticklen": 0,
        "fixedrange": True,
        "constrain": "domain",
    }
    return chart.update_xaxes(**bare).update_yaxes(autorange="reversed", scaleanchor="x", **bare)
