"""All that a visitor has chosen, as one value. A change returns another, or raises and leaves this one as it was."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from macq.costs.model import check_direction, refusals
from macq.costs.settings import Settings
from macq.costs.units import pollutant_position, priced_ton
from macq.dashboard.choices import Sidebar
from macq.dashboard.data.draft import Draft
from macq.dashboard.data.edits import proposed_again
from macq.dashboard.data.in_use import Chosen, Data, Upload
from macq.data.agencies.proposal import belong_with
from macq.data.files.source import Source
from macq.data.other_columns import price_column
from macq.data.plants import Plants
from macq.data.subsets import groups_of, shown_rows
from macq.declared import Declared
from macq.errors import InputError
from macq.export.study import Study, read_study
from macq.studies.policy import Policy
from macq.studies.pricing import Pricing, repriced
from macq.technologies import default_technology, takes

_MOST_UNDONE = 20
_DEFAULTS = Settings()
_CHECKS_AGAINST_PLANTS: dict[str, Callable[[Plants, Any], object]] = {
    "pollutant": pollutant_position,
    "frontier_by": groups_of,
    "show": shown_rows,
    "per": lambda plants, per: [priced_ton(pollutant, per) for pollutant in plants.emissions],
}
# For the assumptions that name a column.
_POLICY_COLUMNS: dict[str, Callable[[Plants, str, str], object]] = {
    "region": Plants.label,
    "wholesale_price": price_column,
    "further_cost": price_column,
}


class Step(NamedTuple):
    """A change to the data: what it was, the state before it, and the fields that it changed along with them."""

    what: str
    before: State
    changed: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class State:
    """`notices` say what the last change did that was not asked for."""

    data: Data
    settings: Settings = _DEFAULTS
    policy: Policy = field(default_factory=Policy)
    ranges: bool = False
    scenarios: Mapping[str, Settings] = field(default_factory=dict)
    choices: Mapping[type[Declared], Declared] = field(default_factory=dict)
    history: tuple[Step, ...] = ()
    notices: tuple[str, ...] = ()

    @property
    def plants(self) -> Plants:
        return self.data.plants

    @property
    def study(self) -> Study:
        return Study(self.plants, self.fitted_to_plants().usable[0], self.ranges, self.policy, dict(self.scenarios))

    @cached_property
    def usable(self) -> tuple[Settings, dict[str, str]]:
        """With defaults in place of what the table or the technology can't take, and why each is set aside."""
        settings, causes = self.settings, dict[str, str]()
        defaults = Settings(technology=default_technology(has_fuel=bool(self.plants.fuels)))
        while refused := next(refusals(self.plants, settings), None):
            name, error = refused
            if getattr(settings, name) != getattr(_DEFAULTS, name):
                causes[name] = error.cause
            settings = replace(settings, **{name: getattr(defaults, name)})
        return settings, causes

    @cached_property
    def model(self) -> Settings:
        """The settings that act. One whose control is hidden is kept, and does nothing until that is back."""
        settings = self.usable[0]
        idle = [name for name in settings.declarations() if not takes(settings.entry, name)]
        idle += [name for name, _ in self._misfits()]
        if not settings.has_grid:
            idle.append("quantiles")
        if not self.plants.is_panel:
            idle.append("years")
        if self.direction_refused:
            idle += ["direction", "physical_direction"]
        return replace(settings, **{name: getattr(_DEFAULTS, name) for name in idle})

    @cached_property
    def direction_refused(self) -> str | None:
        """Why a direction that was set for another technology or table does not act."""
        try:
            if self.settings.direction:
                check_direction(self.plants, self.usable[0])
        except InputError as error:
            return error.cause
        return None

    def of(self, kind: type[Chosen]) -> Chosen:
        chosen = self.choices.get(kind)
        return chosen if isinstance(chosen, kind) else kind()

    def choosing(self, kind: type[Declared], **changes: Any) -> State:
        return replace(self, choices={**self.choices, kind: replace(self.of(kind), **changes)})

    def with_settings(self, **changes: Any) -> State:
        if "direction" in changes and not changes["direction"]:
            changes["physical_direction"] = False
        changed = replace(self, settings=replace(self.settings, **changes))
        if changes.get("direction") or "physical_direction" in changes:
            check_direction(self.plants, changed.usable[0])
        return changed._repriced(self)

    def with_direction(self, direction: str | tuple[float, ...] | None, *, typed: bool = False) -> State:
        changed = self.with_settings(direction=direction, physical_direction=False)
        return changed.choosing(Sidebar, types_direction=typed)

    def with_policy(self, **changes: Any) -> State:
        return replace(self, policy=replace(self.policy, **changes))

    def telling(self, notice: str) -> State:
        return replace(self, notices=(*self.notices, notice))

    # Changes to the data, which can be undone.

    def with_sample(self, key: str) -> State:
        draft = Draft.of_sample(key)
        return self._with_data(f"opening {draft.title}", self.data.opened(draft, ()))

    def with_uploads(self, files: Mapping[Upload, bytes], encoding: str | None = None) -> State:
        """Agencies' files that belong with those in use are added to them. Any other replaces them."""
        sources = tuple(Source(upload.name, content) for upload, content in files.items())
        what, uploads, draft = f"opening {_names(tuple(files))}", tuple(files), self.data.draft
        if saved := next((source for source in sources if source.is_study), None):
            if len(sources) > 1:
                raise InputError(f"{saved.name} is a saved study, and can't be read with other files. Upload it alone.")
            study = read_study(saved)
            opened = replace(self, settings=study.settings, policy=study.policy, ranges=study.ranges)
            opened = replace(opened, data=Data(study.plants, uploads=uploads), scenarios=dict(study.scenarios))
            return opened.choosing(Sidebar, types_grid=False, types_direction=False)._after(what, self)
        if draft and self.data.uploads and belong_with(draft.sources, sources, encoding or draft.recipe.encoding):
            draft = proposed_again(draft, sources=(*draft.sources, *sources))
            return self._with_data(what, self.data.opened(draft, (*self.data.uploads, *uploads)))
        return self._with_data(what, self.data.opened(Draft.of_files(sources, encoding), uploads))

    def without_uploads(self, gone: Collection[Upload] | None = None) -> State:
        """With none left, back to the data that were there before them."""
        uploads, draft = self.data.uploads, self.data.draft
        left = [at for at, upload in enumerate(uploads) if gone is not None and upload not in gone]
        if len(left) == len(uploads):
            return self
        what = f"unloading {_names([upload for at, upload in enumerate(uploads) if at not in left])}"
        if left and draft:
            sources = tuple(draft.sources[at] for at in left)
            draft = proposed_again(draft, sources=sources, fuel=draft.fuel if draft.source in sources else None)
            return self._with_data(what, self.data.opened(draft, tuple(uploads[at] for at in left)))
        earlier = (each.before.data for each in reversed(self.history))
        data = next((each for each in earlier if not set(each.uploads) & set(uploads)), None)
        return self._with_data(what, data or Data.default())

    def without_pending(self) -> State:
        """Back to the data as they are in use."""
        earlier = (step.before.data for step in reversed(self.history) if not step.before.data.is_pending)
        data = next((each for each in earlier if each.plants is self.plants), None)
        return self._with_data("going back", data or replace(self.data, draft=self.data.applied, uploads=()))

    def editing(self, what: str, edit: Callable[[Draft], Draft]) -> State:
        return self._with_data(what, self.data.edited(edit(self.data.draft))) if self.data.draft else self

    def undone(self) -> State:
        """A setting that the last step changed goes back too, unless the visitor has changed it since."""
        if not self.history:
            return self
        _, before, changed = self.history[-1]
        back = {name: getattr(before, name) for name, value in changed.items() if getattr(self, name) == value}
        undone = replace(self, data=before.data, history=self.history[:-1], **back).fitted_to_plants()
        return undone if "policy" in back else undone._repriced(self)

    def fitted_to_plants(self) -> State:
        """Choices that name what the table lacks go back to their defaults."""
        state = self
        for name, cause in self._misfits():
            state = replace(state, settings=replace(state.settings, **{name: getattr(_DEFAULTS, name)}))
            state = state.telling(f'"{Settings.declarations()[name].label}" is off again. {cause}')
        if self.policy.year is not None and self.policy.year not in (self.plants.years or ()):
            state = state.with_policy(year=None).telling(f"The table has no year {self.policy.year} for the policy.")
        for name, find in _POLICY_COLUMNS.items():
            try:
                if isinstance(header := getattr(self.policy, name), str):
                    find(self.plants, header, name)
            except InputError:
                lacking = f'The table has no column "{header}" for "{Policy.declarations()[name].label}".'
                state = state.with_policy(**{name: None}).telling(lacking)
        return state

    def _with_data(self, what: str, data: Data) -> State:
        changed = replace(self, data=data)
        if data.plants is not self.plants:
            settings, policy = _started(self.settings, self.data, data), _started(self.policy, self.data, data)
            changed = replace(changed, settings=settings, policy=policy)
            changed = changed.fitted_to_plants()
            changed = changed if self.data.is_lost else changed._repriced(self)
        return changed._after(what, self)

    def _after(self, what: str, before: State) -> State:
        names = ("settings", "policy", "ranges", "scenarios")
        changed = {name: getattr(self, name) for name in names if getattr(self, name) != getattr(before, name)}
        step = Step(what, replace(before, data=before.data.unread(), history=()), changed)
        return replace(self, history=(*before.history, step)[-_MOST_UNDONE:])

    def _misfits(self) -> Iterator[tuple[str, str]]:
        for name, check in _CHECKS_AGAINST_PLANTS.items():
            try:
                if value := getattr(self.settings, name):
                    check(self.plants, value)
            except InputError as error:
                yield name, error.cause

    def _repriced(self, before: State) -> State:
        policy, notices = repriced(self.policy, before.pricing, self.pricing)
        return replace(self, policy=policy, notices=(*self.notices, *notices))

    @property
    def pricing(self) -> Pricing:
        return Pricing.of(self.plants, self.model)


def _names(uploads: Sequence[Upload]) -> str:
    return uploads[0].name if len(uploads) == 1 else f"{len(uploads)} files"


def _started(chosen: Chosen, before: Data, after: Data) -> Chosen:
    """What came with one sample goes with it, unless the visitor has changed it."""
    kind = type(chosen)
    came, comes = (data.start(kind).changed_from(kind()) for data in (before, after))
    gone = {name: getattr(kind(), name) for name, value in came.items() if getattr(chosen, name) == value}
    return chosen if came == comes else replace(chosen, **gone | comes)
