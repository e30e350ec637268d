"""An error or a note as a page words it: with the control that mends it."""

from __future__ import annotations

from collections.abc import Callable

from macq.costs.settings import Settings
from macq.dashboard.text import plain
from macq.data.bad_cells import BadCellsError
from macq.data.roles import ROLES
from macq.errors import Advice, MacqError, Mend, worded
from macq.studies.policy import Policy

# The sidebar places these settings itself. Every other gets its control under More.
IN_VIEW = (
    "pollutant",
    "years",
    "technology",
    "estimator",
    "quantiles",
    "direction",
    "physical_direction",
    "frontier_by",
    "show",
)
# The Report page has these too, where they are at odds.
MARKET_LIMITS = ("cut", "max_abatement")
# The Data page's controls, by the keyword of `read_plants`. A role's name fills the gap.
READING_CONTROLS = {
    "sheet": "Sheet",
    "encoding": "Text encoding",
    "fuel": "Plants that burn",
    "year": "Year of the plants",
    "heat_content": "Heat content, in MMBtu an Mcf or a ton",
    "put_back": "Put back rows",
    "decimal": "Decimal mark",
    "columns": "{role}",
    "units": "Unit of {role}",
    "pollutant_names": "Pollutant in {role}",
    "where": "Keep rows where",
    "group_by": "Sum rows that share this column",
    "always_sum": "Sum these even where they repeat",
    "join_key": "Match this column",
    "electricity_price": "Or type the electricity price",
    "fuel_price": "Or type the fuel price",
    "input_price": "Input prices",
    "deflator": "Or type the price index",
    "leave_out": "Leave out plants",
}


def advice_for(page: str, message: MacqError | str, in_own_words: Callable[[str], str] = str) -> str:
    """As Markdown in which users' text stays text. A control that is not on this `page` comes with its own."""
    text = message.cause if isinstance(message, MacqError) else message
    if isinstance(message, BadCellsError):
        text = Advice(message.summary, list(message.cause.mends))
    return plain(worded(text, "control", lambda mend: _control(mend, page, in_own_words)))


def reading_label(setting: str, role: str = "") -> str:
    label = READING_CONTROLS[setting].format(role=ROLES.get(role, role))
    return label[:1].upper() + label[1:]


def _control(mend: Mend, page: str, in_own_words: Callable[[str], str]) -> str | None:
    if declared := Settings.declarations().get(mend.setting):
        return f'"{declared.label}"' if mend.setting in IN_VIEW else f'"{declared.label}" (under More)'
    if (declared := Policy.declarations().get(mend.setting)) and (page, mend.setting) != ("Data", "year"):
        label, home = declared.label, "Report" if page == "Report" and mend.setting in MARKET_LIMITS else "Policy"
    elif mend.setting in ("columns", "units") and mend.role not in ROLES:
        label, home = "Columns and units", "Data"
    elif mend.setting in READING_CONTROLS:
        label, home = in_own_words(reading_label(mend.setting, mend.role or "")), "Data"
    else:
        return None
    return f'"{label}"' if page == home else f'"{label}" (on the {home} page)'
