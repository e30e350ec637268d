"""A state written down as a page's address, and read back. An upload is never in it, only its id."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from macq.costs.settings import Settings
from macq.dashboard.choices import OF_PAGE, Sidebar
from macq.dashboard.data.draft import Draft
from macq.dashboard.data.in_use import Data
from macq.dashboard.data.upload_store import UploadStore
from macq.dashboard.state import Chosen, State
from macq.data.conditions import COMPARISONS, Filter
from macq.data.keywords import make_recipe
from macq.data.recipe import Exclusion, Recipe
from macq.data.roles import PRICE_OF
from macq.data.samples import DEFAULT_SAMPLE
from macq.declared import Declared, as_text
from macq.errors import InputError
from macq.studies.policy import Policy

Address = dict[str, str]

_UPLOAD = "upload"
_SCENARIO = "scenario."
_LONGEST_EDITS = 4000  # characters; servers refuse a very long address
# A join would name a file on the server, and the others are for agencies' files.
_NOT_IN_AN_ADDRESS = ("joins", "fuel", "base", "join_keys", "declined", "priced_fuel")
_EDITABLE = [each.name for each in fields(Recipe) if each.name not in _NOT_IN_AN_ADDRESS]


def address_of(state: State, page: str, upload_store: UploadStore) -> Address:
    """Whatever is not its default. Settings and the policy have the names of the library's keywords."""
    address = _data_address(state.data, upload_store)
    address |= _written(state.settings, state.data.start) | _written(state.policy)
    address |= {"ranges": "true"} if state.ranges else {}
    address |= {_SCENARIO + name: urlencode(_written(kept)) for name, kept in state.scenarios.items()}
    for kind in OF_PAGE.get(page, ()):
        address |= _written(state.of(kind))
    return address


def opened_at(address: Mapping[str, str], page: str, upload_store: UploadStore) -> State:
    """What can't be used is said in the state's notices."""
    state = State(Data.default())
    try:
        state = _with_data(state, address, upload_store)
    except InputError as error:
        state = state.telling(f"{error.cause} Until then, these are simulated plants.")
    scenarios = {}
    for name in (name for name in address if name.startswith(_SCENARIO)):
        scenarios[name.removeprefix(_SCENARIO)], state = _read(Settings(), dict(parse_qsl(address[name])), state)
    return moved_to(replace(state, scenarios=scenarios), address, page)


def moved_to(state: State, address: Mapping[str, str], page: str) -> State:
    """For Back and Forward. They leave the data and the kept scenarios alone, as those are work and not a view."""
    settings, state = _read(state.data.start, address, state)
    policy, state = _read(Policy(), address, state)
    if settings != state.settings:
        state = state.choosing(Sidebar, types_grid=False)
    state = replace(state, settings=settings, policy=policy, ranges=address.get("ranges") == "true")
    for kind in OF_PAGE.get(page, ()):
        chosen, state = _read(kind(), address, state)
        state = replace(state, choices={**state.choices, kind: chosen})
    if state.data.is_lost:
        return state
    fitted = state.fitted_to_plants()
    is_priced_alike = (fitted.settings.pollutant, fitted.settings.per) == (settings.pollutant, settings.per)
    return fitted if is_priced_alike else fitted.with_policy(carbon_price=None)


def _written(chosen: Declared, start: Declared | None = None) -> Address:
    return {name: as_text(value) for name, value in chosen.changed_from(start or type(chosen)()).items()}


def _read(chosen: Chosen, address: Mapping[str, str], state: State) -> tuple[Chosen, State]:
    for name in (name for name in chosen.declarations() if name in address):
        try:
            chosen = replace(chosen, **{name: address[name]})
        except InputError as error:
            state = state.telling(f"The address has a setting that can't be used, so its default stands. {error.cause}")
    return chosen, state


def _data_address(data: Data, upload_store: UploadStore) -> Address:
    """What doesn't fit in an address is kept as `work`."""
    draft = data.applied
    if data.is_lost or draft is None or draft.sample is None:
        return {"sample": _UPLOAD} | ({"work": upload_store.keep(data)} if data.uploads or not data.is_lost else {})
    address = {} if draft.sample.key == DEFAULT_SAMPLE else {"sample": draft.sample.key}
    edits = _edits(draft)
    fits = not any(getattr(draft.own, name) for name in _NOT_IN_AN_ADDRESS) and len(edits) <= _LONGEST_EDITS
    address |= {"edits": edits} if edits and fits else {}
    return address | ({"work": upload_store.keep(data)} if data.is_pending or not fits else {})


def _with_data(state: State, address: Mapping[str, str], upload_store: UploadStore) -> State:
    if "work" in address and (kept := upload_store.open(address["work"])):
        return replace(state, data=kept)
    if (key := address.get("sample", DEFAULT_SAMPLE)) == _UPLOAD:
        return replace(state, data=replace(state.data, is_lost=True))
    draft = Draft.of_sample(key)
    if "work" in address:
        state = state.telling("This address is for work on the Data page that only the browser which did it can open.")
    try:
        draft = _edited(draft, address["edits"]) if "edits" in address else draft
    except (ValueError, TypeError, AttributeError, RecursionError):
        state = state.telling("The address has edits to the data that can't be used, so the sample is as it came.")
    return replace(state, data=state.data.opened(draft))


def _edits(draft: Draft) -> str:
    """How a sample's recipe differs from the one that it comes with, as JSON."""
    assert draft.sample is not None
    start = Recipe(columns=draft.sample.columns)
    recipe = {name: getattr(draft.own, name) for name in _EDITABLE}
    edits = {name: value for name, value in recipe.items() if value != getattr(start, name)}
    if "filters" in edits:
        edits["filters"] = [(each.header, each.test, each.values) for each in draft.own.filters]
    return json.dumps(edits, ensure_ascii=False, separators=(",", ":")) if edits else ""


def _edited(draft: Draft, text: str) -> Draft:
    edits = json.loads(text)
    if not edits.keys() <= {*_EDITABLE}:
        raise ValueError(text)
    filters = [Filter(str(header), test, tuple(map(str, values))) for header, test, values in edits.get("filters", ())]
    if not all(each.values and each.test in ("=", "!=", *COMPARISONS) for each in filters):
        raise ValueError(text)
    prices = {role: edits.get("prices", {}).get(role) for role in PRICE_OF.values()}
    edited = replace(
        draft,
        own=replace(
            make_recipe(**({"columns": draft.own.columns} | edits | prices)),
            filters=tuple(filters),
            column_units={header: str(unit) for header, unit in edits.get("column_units", {}).items()},
            excluded=tuple(_exclusion(*each) for each in edits.get("excluded", ())),
        ),
    )
    if edited.reading.error:
        raise edited.reading.error
    return edited


def _exclusion(title: Any, rows: Any, cells: Any = (), year: Any = 0, copy: Any = None) -> Exclusion:
    pairs = tuple((str(header), str(cell)) for header, cell in cells)
    return Exclusion(str(title), tuple(map(int, rows)), pairs, int(year), None if copy is None else int(copy))
