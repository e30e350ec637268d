"""What a carbon price does in cash, its test against history, the paper's measure, and costs by group and year."""

import streamlit as st

from macq.dashboard.choices import PolicyPage
from macq.dashboard.context import described_result, with_verdict
from macq.dashboard.controls import choose_view
from macq.dashboard.messages import advice
from macq.dashboard.shell import page
from macq.dashboard.sidebar import model_sidebar
from macq.dashboard.views import cash, history, policy
from macq.dashboard.visitor import state

IN_CASH = {"cash": cash.carbon_price, "history": history.against_history}
OF_A_RESULT = {"curve": policy.curve, "trading": policy.trading, "groups": policy.groups, "years": policy.years}


def show() -> None:
    heading = st.container(gap="xxsmall")
    heading.title("What would a carbon price do?", anchor=False)
    without = [] if state().plants.is_panel else ["history", "years"]
    with st.container():
        if reason := cash.why_not_in_cash():
            without += IN_CASH
            if state().plants.fuels:
                st.info(advice(reason))
    if (view := choose_view(PolicyPage, without=without)) in IN_CASH:
        IN_CASH[view]()
        return
    model_sidebar()
    with heading:
        result = described_result()
    with with_verdict(result):
        OF_A_RESULT[view](result)


if __name__ == "__main__":
    page("Policy", show)
