"""Every choice behind a result. The URL, the command line and a saved study all express this one object."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from macq.errors import InputError

TechnologyKey = Literal["bp", "jd", "wgd", "fd"]
EstimatorKey = Literal["expectile", "quantile", "full"]

TECHNOLOGIES: dict[Any, str] = {
    "bp": "By-production",
    "jd": "Joint disposability",
    "wgd": "Weak G-disposability",
    "fd": "Free disposability",
}
ESTIMATORS: dict[Any, str] = {
    "expectile": "Expectile frontiers",
    "quantile": "Quantile frontiers",
    "full": "Full frontier",
}
DIRECTIONS = {
    "median": "Median rule",
    "equal": "Equal",
    "output": "Output only",
    "emissions": "Emissions only",
}
PRESET_VECTORS = {"equal": (1.0, 1.0, 1.0), "output": (0.0, 0.0, 1.0), "emissions": (0.0, 1.0, 0.0)}
SOLVER_NAMES = ("piqp", "clarabel", "scs")
TONS = {"tonne": "tonne", "short_ton": "short ton"}
YEARS = {"each": "A frontier for each year", "pooled": "One frontier for all years"}

DEFAULT_QUANTILES = (0.05, 0.20, 0.35, 0.50, 0.65, 0.80, 0.95)
GRIDS = {
    "coarse": (0.20, 0.50, 0.80),
    "default": DEFAULT_QUANTILES,
    "fine": tuple(round(0.05 * step, 2) for step in range(1, 20)),
}
MAX_QUANTILES = 99


@dataclass(frozen=True, kw_only=True)
class Settings:
    """See `macq.estimate`. Numbers may come as text ("0.2,0.5"); they are checked and stored as tuples."""

    technology: TechnologyKey = "bp"
    estimator: EstimatorKey = "expectile"
    quantiles: tuple[float, ...] = DEFAULT_QUANTILES
    direction: str | tuple[float, ...] | None = None
    physical_direction: bool = False
    solver: str | None = None
    smoothing: float = 0.0
    per: str | None = None
    pollutant: str | None = None
    years: str = "each"
    emission_factor: tuple[float, ...] | None = None
    recuperation: tuple[float, ...] = (0.0,)
    nonnegative_emissions: bool = False
    floor_output_slope: bool = False

    def __post_init__(self) -> None:
        factor = self.emission_factor
        checked = {
            "technology": one_of("technology", self.technology, TECHNOLOGIES),
            "estimator": one_of("estimator", self.estimator, ESTIMATORS),
            "quantiles": quantile_grid(self.quantiles),
            "direction": _direction(self.direction),
            "solver": None if self.solver is None else one_of("solver", self.solver, SOLVER_NAMES),
            "smoothing": non_negative("smoothing", self.smoothing),
            "per": None if self.per is None else one_of("ton to price (per)", self.per, TONS),
            "years": one_of("treatment of years", self.years, YEARS),
            "emission_factor": None if factor is None else non_negative_numbers("emission factor", factor),
            "recuperation": non_negative_numbers("recuperation factor", self.recuperation),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        for name in ("physical_direction", "nonnegative_emissions", "floor_output_slope"):
            if getattr(self, name) not in (True, False):
                raise InputError(f"The setting {name} must be true or false; got {getattr(self, name)!r}.")
        if self.physical_direction and not isinstance(self.direction, tuple):
            raise InputError("A direction in physical units needs its numbers: fuel, emissions and output.")

    @property
    def levels(self) -> tuple[float | None, ...]:
        """Each frontier's τ; the full frontier has none."""
        return (None,) if self.estimator == "full" else self.quantiles


def one_of(what: str, given: Any, allowed: Collection[str]) -> Any:
    key = str(given).strip().lower().replace(" ", "_")
    if key not in allowed:
        raise InputError(f'The {what} must be one of {", ".join(allowed)}; got "{given}".')
    return key


def numbers(what: str, given: Any) -> tuple[float, ...]:
    """One number, several, or text with commas between them."""
    if isinstance(given, str):
        parts: Iterable[Any] = given.replace(";", ",").replace(",", " ").split()
    else:
        parts = given if isinstance(given, Iterable) else [given]
    try:
        values = tuple(float(part) for part in parts)
    except (TypeError, ValueError, OverflowError):
        values = ()
    if not values or not all(map(math.isfinite, values)):
        raise InputError(f'The {what} must be finite numbers with commas between them; got "{given}".')
    return values


def non_negative_numbers(what: str, given: Any) -> tuple[float, ...]:
    values = numbers(what, given)
    if min(values) < 0:
        raise InputError(f"The {what} can't be negative; got {min(values):g}. Use 0 or more.")
    return values


def non_negative(what: str, given: Any) -> float:
    values = non_negative_numbers(what, given)
    if len(values) > 1:
        raise InputError(f'The {what} is one number, written with a decimal point; got "{given}".')
    return values[0]


def quantile_grid(given: Any) -> tuple[float, ...]:
    if isinstance(given, str) and given.strip().lower() in GRIDS:
        return GRIDS[given.strip().lower()]
    levels = sorted(set(numbers("quantiles", given)))
    for level in levels:
        if not 0 < level < 1:
            raise InputError(
                f"Each of the quantiles (τ) must lie strictly between 0 and 1; got {level:g}. "
                "Write 20% as 0.2, with a decimal point."
            )
    if len(levels) > MAX_QUANTILES:
        raise InputError(f"A grid has at most {MAX_QUANTILES} quantiles; got {len(levels)}.")
    return tuple(levels)


def _direction(given: Any) -> str | tuple[float, ...] | None:
    if given is None:
        return None
    if isinstance(given, str) and given.strip()[:1].isalpha() and "," not in given:
        name = given.strip().lower().replace("_", " ").replace("-", " ").removesuffix(" only")
        return str(one_of("direction, unless it is numbers,", name.removesuffix(" rule"), DIRECTIONS))
    entries = non_negative_numbers("direction", given)
    if len(entries) < 3:
        raise InputError(f"The direction needs 3 numbers (fuel, emissions, output); got {len(entries)}.")
    if max(entries) == 0:
        raise InputError("The direction is all zeros. Give fuel, emissions or output a weight above 0.")
    return entries
