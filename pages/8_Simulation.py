"""A small Monte Carlo study, live."""

from dataclasses import replace

import streamlit as st

from macq.arguments import numbers
from macq.charts.simulation import error_by_sigma, estimated_against_true
from macq.costs.settings import ESTIMATORS
from macq.dashboard.jobs import run
from macq.dashboard.shell import page
from macq.dashboard.text import plain
from macq.dashboard.widgets import chart, download
from macq.studies.simulation.design import Design
from macq.studies.simulation.fleets import SCENARIOS
from macq.studies.simulation.study import first_replication, run_design
from macq.technologies import TECHNOLOGIES


def show() -> None:
    st.title("How close do the estimators get?", anchor=False)
    st.markdown(
        "macq simulates fleets whose truth is known, estimates them, and measures the error. Your data play no part."
    )
    design = chosen_design()
    table = run("Simulating", design, lambda runner: run_design(design, None, runner), start="Run the study")
    what = "MAC" if design.scenario == (3,) else "frontier output"
    st.markdown(f"{table['failed'].sum()} of {(table['fitted'] + table['failed']).sum()} fits failed.")
    left, right = st.columns(2)
    with left:
        st.subheader(f"Error in the {what}", anchor=False)
        chart(error_by_sigma(table), "errors")
    with right:
        one = replace(design, sigma=design.sigma[:1], estimator=design.estimator[-1:])
        st.subheader(f"One fleet: σ = {one.sigma[0]:g}, {ESTIMATORS[one.estimator[0]].lower()}", anchor=False)
        chart(estimated_against_true(run("Drawing", one, lambda runner: first_replication(one, runner)), what), "fleet")
    for note in filter(None, table["notes"].unique()):
        st.caption(plain(f"Note: {note}."))
    st.dataframe(table.drop(columns=["smoothing", "planes"]), hide_index=True, placeholder="")
    st.caption(
        "rmse_floored is the paper's likely measure, y + ε/γ with γ floored at 0.001; rmse_published is its own figure."
    )
    download("Download the table", table, "simulation")


def chosen_design() -> Design:
    first, second, third = st.columns([2, 3, 3])
    scenario = first.selectbox(
        "Scenario",
        list(SCENARIOS),
        format_func=SCENARIOS.__getitem__,
        key="sim.scenario",
        persist_state="session",
        help="1 and 2 are the paper's, and score the frontier. 3 scores the MAC itself.",
    )
    technologies = second.multiselect(
        "Technologies",
        list(TECHNOLOGIES),
        list(TECHNOLOGIES)[:2],
        format_func=lambda key: TECHNOLOGIES[key].label,
        key="sim.technologies",
        persist_state="session",
    )
    estimators = third.multiselect(
        "Estimators",
        list(ESTIMATORS),
        ["full", "expectile"],
        format_func=ESTIMATORS.__getitem__,
        key="sim.estimators",
        persist_state="session",
    )
    sigma, tau, plants, replications, seed, noise, outliers = st.columns([1.5, 1, 1, 1, 1, 1, 1])
    return Design(
        scenario=(scenario,),
        technology=tuple(technologies),
        estimator=tuple(estimators),
        sigma=numbers(
            "sigma",
            sigma.text_input("Inefficiency σ", "0.3, 0.8, 1.3", key="sim.sigma", persist_state="session"),
            "spread of inefficiency",
        ),
        tau=None
        if scenario == 3
        else (tau.number_input("Level τ", 0.01, 0.99, 0.8, 0.05, key="sim.tau", persist_state="session"),),
        plants=plants.number_input("Plants", 10, 300, 50, 10, key="sim.plants", persist_state="session"),
        replications=replications.number_input(
            "Replications", 2, 200, 10, key="sim.replications", persist_state="session"
        ),
        seed=seed.number_input("Seed", 0, 10**9, 0, key="sim.seed", persist_state="session"),
        noise=noise.number_input("Noise (%)", 0, 100, 0, key="sim.noise", persist_state="session") / 100,
        outliers=outliers.number_input("Outliers (%)", 0, 50, 0, key="sim.outliers", persist_state="session") / 100,
    )


if __name__ == "__main__":
    page("Simulation", show, has_model=False)
