"""The controls and the table of a small Monte Carlo study."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from macq.costs.settings import ESTIMATORS, estimator_in_a_sentence
from macq.dashboard.choices import SimulationPage
from macq.dashboard.controls import choose
from macq.dashboard.display import headed_table
from macq.dashboard.visitor import state
from macq.export.columns import Column
from macq.studies.simulation.design import Design
from macq.studies.simulation.fleets import WITH_KNOWN_COSTS
from macq.studies.simulation.study import NOT_COMPARABLE
from macq.technologies import TECHNOLOGIES
from macq.wording import figure

_LABELS = {key: technology.label for key, technology in TECHNOLOGIES.items()}
_COLUMNS = {
    "sigma": Column("Inefficiency σ"),
    "tau": Column("Level τ"),
    "rmse": Column("Error", "", "The root mean squared error (RMSE) over plants, averaged over replications."),
    "rmse_expectile": Column("Error against the true expectile"),
    "rmse_floored": Column("Error as in the paper", "", "Its likely measure: y + ε/γ, with γ floored at 0.001."),
    "rmse_published": Column("The paper's own figure"),
    "relative_error": Column("Median relative error", "share"),
    "share_priced": Column("Plants priced", "share"),
}


def chosen_design() -> Design:
    first, second, third = st.columns([2, 3, 3])
    with first:
        choose(SimulationPage, "design")
    for column, name, labels in ((second, "technologies", _LABELS), (third, "estimators", ESTIMATORS)):
        with column:
            more = {"widget": st.multiselect, "options": list(labels), "format_func": labels.get}
            choose(SimulationPage, name, value=list(getattr(state().of(SimulationPage), name)), **more)
    chosen = state().of(SimulationPage)
    scores_costs = int(chosen.design) in WITH_KNOWN_COSTS
    numbers = {"tau": 0.05, "plants": 10, "replications": 1, "seed": 1, "noise": 1, "outliers": 1}
    with st.expander("More: size, noise and outliers"), st.container(horizontal=True):
        choose(SimulationPage, "returns_to_scale", width=140)
        choose(SimulationPage, "sigma", width=170)
        for name, step in numbers.items():
            choose(
                SimulationPage,
                name,
                widget=st.number_input,
                step=step,
                width=115,
                disabled=scores_costs and name == "tau",
            )
    return Design(
        scenario=(int(chosen.design),),
        technology=chosen.technologies,
        estimator=chosen.estimators,
        returns=(chosen.returns_to_scale,),
        sigma=chosen.sigma,
        tau=None if scores_costs else (chosen.tau,),
        plants=chosen.plants,
        replications=chosen.replications,
        seed=chosen.seed,
        noise=chosen.noise / 100,
        outliers=chosen.outliers / 100,
    )


def closest(table: pd.DataFrame) -> str:
    """Of the models whose errors can be compared."""
    comparable = table[~table["notes"].str.contains(NOT_COMPARABLE, regex=False)]
    errors = comparable.groupby(["technology", "estimator"])["rmse"].mean(skipna=False).dropna().sort_values()
    ends = [
        f"{TECHNOLOGIES[technology].in_a_sentence} with {estimator_in_a_sentence(estimator)} ({figure(error, 3)})"
        for technology, estimator, error in errors.reset_index().to_numpy()
    ]
    among = "Over these σ" if len(comparable) == len(table) else "Of the models that can be compared"
    return f"{among}, the error is least for {ends[0]}, and greatest for {ends[-1]}." if len(ends) > 1 else ""


def scores_table(table: pd.DataFrame) -> None:
    worded = table.drop(columns=["smoothing", "planes"]).replace({"technology": _LABELS, "estimator": ESTIMATORS})
    headed_table(worded, _column)


def _column(name: str) -> Column:
    if name.endswith("standard_error"):
        measure = _column(name.removesuffix("standard_error").strip("_") or "rmse")
        return Column(f"{measure.title}: standard error", measure.unit)
    return _COLUMNS.get(name) or Column(name.replace("_", " ").capitalize())
