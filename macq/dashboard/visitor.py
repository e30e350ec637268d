"""One visitor's data and choices. They live in that visitor's session, and nowhere else."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import streamlit as st
from cachetools import LRUCache

from macq.costs.settings import Settings
from macq.dashboard.data.draft import Draft
from macq.data.plants import Plants
from macq.data.samples import DEFAULT_SAMPLE, load_sample
from macq.data.subsets import groups_of, shown_rows
from macq.declared import as_text
from macq.errors import InputError
from macq.export.study import Study
from macq.studies.policy import Policy

DEFAULTS = asdict(Settings())
_REMEMBERED = 24


@dataclass(eq=False)
class Visitor:
    """`choices` are the settings as entered, which may be wrong. `sample` names the plants, if they are a sample's."""

    plants: Plants
    sample: str | None
    draft: Draft | None = None
    choices: dict[str, Any] = field(default_factory=lambda: dict(DEFAULTS))
    policy: Policy = field(default_factory=Policy)
    ranges: bool = False
    scenarios: dict[str, Settings] = field(default_factory=dict)
    chart_format: str = "png"
    remembered: LRUCache[Hashable, Any] = field(default_factory=lambda: LRUCache(_REMEMBERED))
    cancelled: Hashable = None
    page: str = ""
    # The keys of the controls that the last complete run drew, and of those that this run has.
    on_screen: set[str] = field(default_factory=set)
    drawing: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)

    @property
    def settings(self) -> Settings:
        return Settings(**self.choices)

    @property
    def study(self) -> Study:
        return Study(self.plants, self.settings, self.ranges, self.policy, dict(self.scenarios))

    def use(self, plants: Plants, sample: str | None = None) -> None:
        """Choices that name what the new table lacks go back to their defaults."""
        if plants is self.plants:
            return
        self.plants, self.sample = plants, sample
        self.remembered.clear()
        if self.choices["pollutant"] not in [pollutant.name for pollutant in plants.emissions]:
            self.choices["pollutant"] = None
        for name, check in (("frontier_by", groups_of), ("show", shown_rows)):
            try:
                if self.choices[name]:
                    check(plants, self.choices[name])
            except InputError as error:
                self.choices[name] = None
                self.warnings.append(f'"{Settings.declarations()[name].label}" is off again. {error.cause}')
        if self.policy.year not in (plants.years or ()):
            self.policy = replace(self.policy, year=None)

    def open(self, study: Study) -> None:
        self.choices = asdict(study.settings)
        self.use(study.plants)
        self.draft, self.choices, self.policy = None, asdict(study.settings), study.policy
        self.ranges, self.scenarios = study.ranges, dict(study.scenarios)
        st.session_state.pop("own_grid", None)
        st.session_state.pop("typed_direction", None)


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        st.session_state["visitor"] = _from_url()
    current: Visitor = st.session_state["visitor"]
    return current


def url_parameters() -> dict[str, str]:
    """The sample and each setting that is not the default, under the command line's names."""
    current = visitor()
    parameters = {"sample": current.sample or "upload"} if current.sample != DEFAULT_SAMPLE else {}
    return parameters | {name: as_text(value) for name, value in current.choices.items() if value != DEFAULTS[name]}


def write_url() -> None:
    wanted = url_parameters()
    others = {name: value for name, value in st.query_params.items() if name not in (*DEFAULTS, "sample")}
    if st.query_params.to_dict() != wanted | others:
        st.query_params.from_dict(wanted | others)


def _from_url() -> Visitor:
    key, warnings = st.query_params.get("sample", DEFAULT_SAMPLE), []
    try:
        if key == "upload":
            raise InputError("An uploaded file is not kept in the address: upload it again on the Data page.")
        plants = load_sample(key)
    except InputError as error:
        warnings.append(f"{error.cause} Until then, these are simulated plants.")
        key, plants = DEFAULT_SAMPLE, load_sample(DEFAULT_SAMPLE)
    fresh = Visitor(plants, key, warnings=warnings)
    for name in (name for name in DEFAULTS if name in st.query_params):
        try:
            fresh.choices = asdict(Settings.of(fresh.choices | {name: st.query_params[name]}))
        except InputError as error:
            warnings.append(f"The address has a setting that can't be used, so its default stands. {error.cause}")
    return fresh
