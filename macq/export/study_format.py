"""The records of a saved study, as study.schema.json lists them. No class of macq's decides what is in a file."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macq.data.plants import LeftOut, Plants, Variable
from macq.data.spelling.nouns import Noun
from macq.errors import InputError
from macq.frontier.scaling import ROLES

SCHEMA = json.loads(Path(__file__).with_name("study.schema.json").read_text(encoding="utf-8"))
VERSION: int = SCHEMA["properties"]["version"]["maximum"]

Record = dict[str, Any]


def record_of(kind: str, source: object, **given: Any) -> Record:
    """The schema's fields for this kind of record: as `given`, or else the source's attributes of those names."""
    values = {name: given[name] if name in given else getattr(source, name) for name in _fields(kind)}
    return {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in values.items()}


def completed(kind: str, record: Record) -> Record:
    """With defaults for what an older macq did not write. What only a newer one writes is refused, not dropped."""
    fields = _fields(kind)
    if unknown := sorted(record.keys() - fields.keys()):
        raise InputError(f'There is no field "{unknown[0]}" in the {kind}.')
    return {name: record[name] if name in record else field["default"] for name, field in fields.items()}


def plants_record(plants: Plants) -> Record:
    return record_of(
        "data",
        plants,
        **{role: [record_of("variable", variable) for variable in getattr(plants, role)] for role in ROLES},
        labels=[record_of("label", column, values=column.tolist()) for _, column in plants.labels.items()],
        left_out=[record_of("left_out", row) for row in plants.left_out],
    )


def plants_from(record: Record) -> Plants:
    data = completed("data", record)

    def numbers(values: list[Any] | None, *shape: int) -> np.ndarray | None:
        return None if values is None else np.array(values, dtype=float).reshape(len(data["names"]), *shape)

    def variable(fields: Record) -> Variable:
        fields |= {name: numbers(fields[name]) for name in ("values", "price")}
        return Variable(**fields)

    labels = [completed("label", each) for each in data["labels"]]
    data |= {name: None if data[name] is None else tuple(data[name]) for name in ("names", "ids", "years", "notes")}
    data |= {role: tuple(variable(completed("variable", each)) for each in data[role]) for role in ROLES}
    data["labels"] = pd.DataFrame({label["name"]: label["values"] for label in labels}, dtype="str")
    data["emission_factors"] = numbers(data["emission_factors"], len(data["fuels"]), len(data["emissions"]))
    data["noun"] = Noun(data["noun"])
    data["deflation"] = numbers(data["deflation"])
    data["left_out"] = tuple(LeftOut(**completed("left_out", each)) for each in data["left_out"])
    return Plants(**data)


def _fields(kind: str) -> dict[str, Record]:
    fields: dict[str, Record] = SCHEMA["$defs"][kind]["properties"]
    return fields
