"""One plant: its frontiers as pictures, and the arithmetic from their slopes to its MAC."""

from __future__ import annotations

import streamlit as st

from macq.charts.slices import frontier_slice
from macq.costs.extremes import why_unpinned
from macq.costs.profiles import arithmetic, typical_plant
from macq.costs.result import Result
from macq.dashboard.choices import Focus, WhatIfPage
from macq.dashboard.controls import choose, choose_among
from macq.dashboard.display import chart
from macq.dashboard.messages import said, worded
from macq.dashboard.visitor import state
from macq.studies.slices import Slice, describe_slices, slices_through
from macq.wording import figure


def pick_plant(result: Result, default: int | None = None, **more: object) -> int:
    """The position of the plant that was picked, or else the `default`, or else that of a typical one."""
    titles = result.data.titles
    return titles.index(
        choose_among(
            Focus, "plant", sorted(titles), titles[typical_plant(result) if default is None else default], **more
        )
    )


def frontier_pictures(result: Result, position: int) -> None:
    if slices := _slices(result, position):
        *places, words = [column for _ in range(len(slices) // 2 + 1) for column in st.columns(2)]
        for at, place in enumerate(places):
            with place:
                _picture(result, position, slices, at)
        with words:
            _words(result, position, slices)


def frontier_picture(result: Result, position: int) -> None:
    """One at a time, since a browser takes as long to draw them all as macq takes to fit them."""
    if slices := _slices(result, position):
        names = [f"{cut.up.name} against {cut.across.name}" for cut in slices]
        usual = next((name for name, cut in zip(names, slices, strict=True) if cut.sets_mac), names[-1])
        place, words = st.columns(2)
        with words:
            at = names.index(choose_among(WhatIfPage, "picture", names, usual))
            _words(result, position, slices[at : at + 1])
        with place:
            _picture(result, position, slices, at)


def _slices(result: Result, position: int) -> list[Slice]:
    if not (slices := slices_through(result, position)):
        st.markdown(worded("This plant has no planes, so its frontiers can't be drawn."))
    return slices


def _picture(result: Result, position: int, slices: list[Slice], at: int) -> None:
    everything = state().of(Focus).whole_fleet
    chart(frontier_slice(result, slices[at], position, everything=everything), f"slice-{at + 1}", result)


def _words(result: Result, position: int, slices: list[Slice]) -> None:
    st.markdown("\n".join(f"- {said(line)}" for line in describe_slices(result, position, slices)))
    choose(Focus, "whole_fleet", widget=st.toggle)


def show_arithmetic(result: Result, position: int) -> None:
    slopes, steps = arithmetic(result, position)
    if len(slopes):
        numbers = slopes.columns[1:]
        st.dataframe(slopes.assign(**{name: slopes[name].round(4).map(figure) for name in numbers}), hide_index=True)
    st.markdown("\n".join(f"{number}. {said(step)}" for number, step in enumerate(steps, start=1)))
    if result.pins.unpinned[position]:
        st.markdown(said(f"This MAC is not pinned. {why_unpinned(result, position)}"))
    if notes := result.ranged_table["notes"].iloc[position]:
        st.caption(said(f"Note: {notes}."))
