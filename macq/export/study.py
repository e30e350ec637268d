"""A saved study: the cleaned data and every setting, in one JSON file. docs/formats.md describes it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import Any

from macq import __version__
from macq.costs.estimation import estimate_to_show, with_ranges
from macq.costs.parts import divide
from macq.costs.progress import Tell
from macq.costs.result import Result, check_result
from macq.costs.settings import Settings
from macq.data.checking.fuel_mix import fuel_groups
from macq.data.opening.source import STUDY_FORMAT, Readable, Source, load
from macq.data.plants import Plants
from macq.errors import InputError, memory_explained
from macq.execution.runner import Runner
from macq.export.study_format import VERSION, Record, completed, plants_from, plants_record, record_of
from macq.export.tables import write_whole
from macq.studies.policy import MARKET_CUT, Policy


@dataclass(frozen=True, eq=False)
class Study:
    plants: Plants
    settings: Settings = field(default_factory=Settings)
    ranges: bool = False
    policy: Policy = field(default_factory=Policy)
    scenarios: Mapping[str, Settings] = field(default_factory=dict)

    def estimate(self, runner: Runner | None, tell: Tell | None = None) -> Result:
        result = estimate_to_show(self.plants, self.settings, runner, tell)
        return with_ranges(result, runner=runner) if self.ranges else result


def save_study(result: Result, path: str | PathLike[str]) -> None:
    """Writes a result's data and settings to `path`, for the dashboard, the command line and `open_study`.

    The file is JSON, and every later release opens it.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_teaching.csv"))
    >>> macq.save_study(result, "study.json")
    """
    check_result(result)
    write_whole(path, study_text(Study(result.all_plants, result.settings, ranges=result.shows_ranges)))


@memory_explained()
def open_study(source: Readable, *, runner: Runner | None = None) -> Result:
    """The result of a saved study, estimated again from its data and settings.

    source  a path, bytes or an open file, from `save_study` or the dashboard of this or any earlier release.

    >>> result = macq.estimate(macq.read_plants("sample_data/simulated_teaching.csv"))
    >>> macq.save_study(result, "study.json")
    >>> macq.open_study("study.json").summary == result.summary
    True
    """
    return read_study(load(source)).estimate(runner)


def study_text(study: Study) -> str:
    scenarios = [{"name": name, "settings": record_of("settings", each)} for name, each in study.scenarios.items()]
    body = record_of(
        "study",
        study,
        settings=record_of("settings", study.settings),
        policy=record_of("policy", study.policy, cut=study.policy.market_cut),
        has_cap=study.policy.cut is not None,
        scenarios=scenarios,
        data=plants_record(study.plants),
    )
    whole = {
        "format": STUDY_FORMAT,
        "version": VERSION,
        "macq": __version__,
        "sha256": _digest(body),
        "study": body,
    }
    return json.dumps(whole, indent=1, allow_nan=False) + "\n"


def read_study(source: Source) -> Study:
    damaged = f"{source.name} is not a saved study, or it is damaged. Open another copy, or save the study again."
    try:
        whole = json.loads(source.content) if isinstance(source.content, bytes) else {}
        if whole["format"] != STUDY_FORMAT or whole["version"] < 1:
            raise InputError(damaged)
        if whole["version"] > VERSION:
            raise InputError(
                f"{source.name} was saved by a newer macq, in format version {whole['version']}; this one reads "
                f"up to version {VERSION}. Update macq to open it."
            )
        if whole["sha256"] != _digest(whole["study"]):
            raise InputError(f"{source.name} is damaged: it has changed since it was saved. Open another copy.")
        try:
            return _study_from(whole["study"], whole["version"])
        except InputError as error:  # the checksum shows that it is as some macq wrote it
            raise InputError(
                f"{source.name} was saved by a newer macq, and has something that this one doesn't know. "
                f"{error.cause} Update macq to open it."
            ) from error
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(damaged) from error


def _study_from(record: Record, version: int) -> Study:
    def settings_from(saved: Record) -> Settings:
        settings = Settings(**completed("settings", saved))
        return settings if version >= 5 else _as_before_version_5(settings, plants)

    body = completed("study", record)
    plants = plants_from(body["data"])
    scenarios = [completed("scenario", each) for each in body["scenarios"]]
    return Study(
        plants=plants,
        settings=settings_from(body["settings"]),
        ranges=bool(body["ranges"]),
        policy=_policy_from(body["policy"], has_cap=bool(body["has_cap"])),
        scenarios={str(each["name"]): settings_from(each["settings"]) for each in scenarios},
    )


def _policy_from(saved: Record, *, has_cap: bool) -> Policy:
    policy = Policy(**completed("policy", saved))
    if "max_rise" not in saved and policy.region is None:  # from before regions came from the table
        policy = replace(policy, region="")
    return policy if has_cap or policy.cut != MARKET_CUT else replace(policy, cut=None)


def _as_before_version_5(settings: Settings, plants: Plants) -> Settings:
    """The defaults that have changed since, as they were. Only one that would change this study's numbers is set."""
    if not settings.nonnegative_emissions:
        settings = replace(settings, nonnegative_emissions=None)
    today = settings.resolved(plants)
    if settings.direction is None and today.direction != settings.entry.default_direction:
        settings = replace(settings, direction=settings.entry.default_direction)
    if settings.nonnegative_emissions is None and today.nonnegative_emissions:
        settings = replace(settings, nonnegative_emissions=False)
    if not settings.frontier_by:
        return replace(settings, pool_fuels=bool(fuel_groups(plants)))
    try:
        return replace(settings, skip_small_groups=any(part.stands_in for part in divide(plants, settings)))
    except InputError:  # it gave no numbers, and must still open
        return settings


def _digest(body: Any) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True, allow_nan=False).encode()).hexdigest()
