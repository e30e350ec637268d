"""The plants that the pages use, and the draft that may replace them."""

from __future__ import annotations

from dataclasses import dataclass, replace

from macq.costs.settings import Settings
from macq.dashboard.data.draft import Draft
from macq.data.bad_cells import BadCellsError
from macq.data.opening.source import Source
from macq.data.plants import Plants
from macq.data.roles import PRICE_OF
from macq.data.samples import DEFAULT_SAMPLE
from macq.export.study import Study
from macq.technologies import default_technology

# An error that one of these fixes is a step on the way, as between adding a fuel and naming its price.
_STILL_TO_SAY = ("columns", "units", "decimal", "deflator", "fuel", *PRICE_OF.values())
# A change to one of these makes it another table.
_OF_THE_TABLE = ("sheet", "fuel", "base", "encoding")


@dataclass(frozen=True, eq=False)
class Data:
    """`plants` were read from `applied`, or come from the `saved` study. The Data page shows `draft`.

    `is_lost` marks a sample that stands in for an upload which the address names, and this browser has not kept.
    """

    plants: Plants
    applied: Draft | None = None
    draft: Draft | None = None
    saved: Source | None = None
    is_lost: bool = False

    @classmethod
    def default(cls) -> Data:
        draft = Draft.of_sample(DEFAULT_SAMPLE)
        assert draft.reading.plants is not None
        return cls(draft.reading.plants, draft, draft)

    @classmethod
    def of_study(cls, saved: Source, study: Study) -> Data:
        return cls(study.plants, saved=saved)

    @property
    def uploads(self) -> tuple[Source, ...]:
        if self.draft:
            return () if self.draft.sample else self.draft.sources
        return (self.saved,) if self.saved else ()

    @property
    def is_pending(self) -> bool:
        return self.draft is not self.applied

    @property
    def start(self) -> Settings:
        """The settings that these data open with."""
        return Settings(technology=default_technology(has_fuel=bool(self.plants.fuels)))

    def opened(self, draft: Draft) -> Data:
        """Until it can be read, the plants stay as they are."""
        if draft.reading.plants is None:
            return replace(self, draft=draft)
        return Data(draft.reading.plants, draft, draft)

    def edited(self, draft: Draft) -> Data:
        """Raises the error of a change that spoils the data, and that nothing more can fix."""
        before, error = self.draft, draft.reading.error
        if before is None or any(getattr(draft.own, name) != getattr(before.own, name) for name in _OF_THE_TABLE):
            return self.opened(draft)
        for idle in draft.idle:
            if before.own.without(idle.wanted) == before.own:  # it is the change itself that doesn't apply
                raise idle
        if error:
            is_unfinished = error.setting in _STILL_TO_SAY and not isinstance(error, BadCellsError)
            is_unmatched = error.setting == "join_key" and (draft.own.joins, draft.own.join_keys) != (
                before.own.joins,
                before.own.join_keys,
            )
            is_no_worse = before.reading.error and error.setting != "where"
            if not (is_unfinished or is_unmatched or is_no_worse):
                raise error
        return self.opened(draft)

    def unread(self) -> Data:
        """Without its drafts' readings, which are large and can be made again."""
        applied = self.applied and replace(self.applied)
        return replace(self, applied=applied, draft=self.draft and replace(self.draft) if self.is_pending else applied)
