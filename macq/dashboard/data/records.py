"""The data that a visitor is working on, as JSON and back. Records stay on disk, so a later macq must read them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from macq.dashboard.data.draft import Draft
from macq.dashboard.data.in_use import Data
from macq.data.conditions import Filter
from macq.data.opening.source import Source
from macq.data.recipe import Exclusion, Join, Recipe
from macq.export.study import read_study

Record = dict[str, Any]

_KINDS = {kind.__name__: kind for kind in (Recipe, Filter, Join)}


def record_of(data: Data, record_of_source: Callable[[Source], Record]) -> Record:
    def written(value: Any) -> Any:
        if isinstance(value, Source):
            return {"kind": "Source", **record_of_source(value)}
        if type(value).__name__ in _KINDS:
            return {"kind": type(value).__name__} | {name: written(each) for name, each in vars(value).items()}
        if isinstance(value, Mapping):  # JSON's own keys are text alone, and a user's could be "kind"
            return {"kind": "pairs", "pairs": written(tuple(value.items()))}
        return list(map(written, value)) if isinstance(value, tuple) else value

    def draft_record(draft: Draft) -> Record:
        files = {"sample": draft.sample.key} if draft.sample else {"sources": written(draft.sources)}
        return files | {"recipe": written(draft.own), "other_sheets": written(draft.other_sheets)}

    return {
        "names": [source.name for source in data.uploads],
        "study": written(data.saved),
        "applied": data.applied and draft_record(data.applied),
        "pending": draft_record(data.draft) if data.draft and data.is_pending else None,
    }


def data_from(record: Record, source_from: Callable[[Record], Source]) -> Data:
    def read(value: Any) -> Any:
        if not isinstance(value, dict):
            return tuple(map(read, value)) if isinstance(value, list) else value
        if value["kind"] == "Source":
            return source_from(value)
        if value["kind"] == "pairs":
            return dict(read(value["pairs"]))
        fields = {name: read(each) for name, each in value.items() if name != "kind"}
        if "excluded" in fields:
            fields["excluded"] = tuple(Exclusion(*each) for each in fields["excluded"])
        return _KINDS[value["kind"]](**fields)

    def draft_from(saved: Record) -> Draft:
        draft = Draft.of_sample(saved["sample"]) if "sample" in saved else Draft(read(saved["sources"]))
        return replace(draft, own=read(saved["recipe"]), other_sheets=read(saved["other_sheets"]))

    saved = read(record["study"])
    data = Data.of_study(saved, read_study(saved)) if saved else Data.default()
    for draft in filter(None, (record["applied"], record["pending"])):
        data = data.opened(draft_from(draft))
    return data
