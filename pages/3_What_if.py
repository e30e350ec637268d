"""How much of a MAC is the analyst's choices."""

import streamlit as st

from macq.dashboard.choices import WhatIfPage
from macq.dashboard.context import described_result, verdict
from macq.dashboard.controls import choose_view
from macq.dashboard.shell import page
from macq.dashboard.views import models, scenarios
from macq.dashboard.visitor import state

OTHER_VIEWS = {"technologies": models.other_models, "prices": models.prices}


def lacking() -> list[str]:
    return [] if state().plants.fuels else ["prices"]


def show() -> None:
    st.title("What if you chose otherwise?", anchor=False)
    context = st.container()
    view = choose_view(WhatIfPage, without=lacking())
    beside = None if view in OTHER_VIEWS else scenarios.direction_panel()
    with context:
        result = described_result()
        if view == "prices":  # the other views give each model its own
            verdict(result)
    if beside:
        scenarios.explorer(result, beside)
    else:
        OTHER_VIEWS[view](result)


if __name__ == "__main__":
    page("What if", show, has_direction=lambda: state().of(WhatIfPage).view not in OTHER_VIEWS.keys() - lacking())
