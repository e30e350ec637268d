"""Which plants this visitor works with."""

from __future__ import annotations

import streamlit as st

from macq.data.plants import Plants
from macq.data.samples import DEFAULT_SAMPLE, load_sample, samples


def current_plants() -> Plants:
    if "data.plants" not in st.session_state:
        key = st.query_params.get("sample", DEFAULT_SAMPLE)
        use_plants(load_sample(key if key in samples() else DEFAULT_SAMPLE))
    plants: Plants = st.session_state["data.plants"]
    return plants


def use_plants(plants: Plants) -> None:
    st.session_state["data.plants"] = plants
