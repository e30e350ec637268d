"""A saved study: the cleaned data and every setting, in one JSON file. docs/formats.md describes it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from macq import __version__
from macq.costs.estimation import estimate_with
from macq.costs.ranges import with_ranges
from macq.costs.result import Result
from macq.costs.settings import Settings
from macq.data.files.source import STUDY_FORMAT, Readable, Source, load
from macq.data.plants import LeftOut, Plants, Variable
from macq.errors import InputError
from macq.execution.runner import Runner
from macq.export.tables import write_whole
from macq.studies.policy import Policy

VERSION = 1
_ROLES = ("inputs", "fuels", "outputs", "emissions")


@dataclass(frozen=True, eq=False)
class Study:
    plants: Plants
    settings: Settings = field(default_factory=Settings)
    ranges: bool = False
    policy: Policy = field(default_factory=Policy)
    scenarios: Mapping[str, Settings] = field(default_factory=dict)

    def estimate(self, runner: Runner | None) -> Result:
        result = estimate_with(self.plants, self.settings, runner)
        return with_ranges(result, runner=runner) if self.ranges else result


def save_study(result: Result, path: str | PathLike[str]) -> None:
    """Keep a result's data and settings in a file that the dashboard, the command line and `open_study` open."""
    write_whole(path, study_text(Study(result.data, result.settings, ranges=result.ends is not None)))


def open_study(source: Readable, *, runner: Runner | None = None) -> Result:
    """Estimate a saved study again."""
    return read_study(load(source)).estimate(runner)


def study_text(study: Study) -> str:
    body = {
        "settings": asdict(study.settings),
        "ranges": study.ranges,
        "policy": asdict(study.policy),
        "scenarios": [{"name": name, "settings": asdict(settings)} for name, settings in study.scenarios.items()],
        "data": _plants_record(study.plants),
    }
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
        body = whole["study"]
        if whole["sha256"] != _digest(body):
            raise InputError(f"{source.name} is damaged: it has changed since it was saved. Open another copy.")
        return Study(
            plants=_plants(body["data"]),
            settings=Settings(**body["settings"]),
            ranges=bool(body["ranges"]),
            policy=Policy(**body["policy"]),
            scenarios={str(each["name"]): Settings(**each["settings"]) for each in body["scenarios"]},
        )
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(damaged) from error


def _digest(body: Any) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True, allow_nan=False).encode()).hexdigest()


def _plants_record(plants: Plants) -> dict[str, Any]:
    def listed(values: np.ndarray | None) -> list[Any] | None:
        return None if values is None else values.tolist()

    def variable(v: Variable) -> dict[str, Any]:
        return {
            "name": v.name,
            "unit": v.unit,
            "header": v.header,
            "values": listed(v.values),
            "price": listed(v.price),
        }

    return {
        **{
            name: getattr(plants, name)
            for name in ("source", "simulated", "currency", "names", "ids", "years", "notes")
        },
        **{role: list(map(variable, getattr(plants, role))) for role in _ROLES},
        "emission_factors": listed(plants.emission_factors),
        "labels": [{"name": name, "values": values.tolist()} for name, values in plants.labels.items()],
        "left_out": list(map(asdict, plants.left_out)),
    }


def _plants(record: dict[str, Any]) -> Plants:
    count = len(record["names"])

    def numbers(values: list[Any], *shape: int) -> np.ndarray:
        return np.array(values, dtype=float).reshape(count, *shape)

    def variables(role: str) -> tuple[Variable, ...]:
        priced = role in ("fuels", "outputs")
        return tuple(
            Variable(
                v["name"],
                v["unit"],
                numbers(v["values"]),
                numbers(v["price"]) if priced else None,
                v["header"],
            )
            for v in record[role]
        )

    inputs, fuels, outputs, emissions = map(variables, _ROLES)
    factors = record["emission_factors"]
    return Plants(
        names=tuple(record["names"]),
        inputs=inputs,
        fuels=fuels,
        outputs=outputs,
        emissions=emissions,
        currency=record["currency"],
        ids=record["ids"] and tuple(record["ids"]),
        years=record["years"] and tuple(record["years"]),
        labels=pd.DataFrame({label["name"]: label["values"] for label in record["labels"]}, dtype="str"),
        emission_factors=None if factors is None else numbers(factors, len(fuels), len(emissions)),
        left_out=tuple(LeftOut(**row) for row in record["left_out"]),
        notes=tuple(record["notes"]),
        source=record["source"],
        simulated=record["simulated"],
    )
