"""What it costs each power plant to cut one more ton: its marginal abatement cost (MAC).

    plants = macq.read_plants("plants.csv")
    result = macq.estimate(plants)
    result.plants

The names in `__all__` are the public interface; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

# Loaded on first use, so that `macq --help` and the worker processes start quickly.
_HOMES = {
    "costs.estimation": ("estimate",),
    "costs.result": ("Result",),
    "data.plants": ("Plants",),
    "data.reader": ("read_plants",),
    "data.recipe": ("Join",),
    "errors": ("InputError", "MacqError", "SolveError"),
    "execution.runner": ("Runner",),
    "export.latex": ("latex",),
    "export.methods": ("methods",),
    "export.report": ("write_report",),
    "export.stata": ("write_stata",),
    "export.study": ("open_study", "save_study"),
    "export.workbook": ("write_workbook",),
    "studies.cash.backtest": ("backtest",),
    "studies.cash.entry": ("carbon",),
    "studies.comparison": ("compare_grids", "compare_technologies"),
    "studies.curve": ("mac_curve",),
    "studies.efficiency": ("efficiency",),
    "studies.intervals": ("intervals",),
    "studies.productivity": ("productivity",),
    "studies.prices": ("price_sensitivity",),
    "studies.replication": ("replicate",),
    "studies.resampling": ("influence", "stability"),
    "studies.scenarios": ("compare",),
    "studies.simulation.study": ("simulate",),
    "studies.sweep": ("sweep",),
    "studies.trading": ("trade", "trade_by_technology"),
    "studies.years": ("trend",),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)

if TYPE_CHECKING:
    from macq.costs.estimation import estimate as estimate
    from macq.costs.result import Result as Result
    from macq.data.plants import Plants as Plants
    from macq.data.reader import read_plants as read_plants
    from macq.data.recipe import Join as Join
    from macq.errors import InputError as InputError
    from macq.errors import MacqError as MacqError
    from macq.errors import SolveError as SolveError
    from macq.execution.runner import Runner as Runner
    from macq.export.latex import latex as latex
    from macq.export.methods import methods as methods
    from macq.export.report import write_report as write_report
    from macq.export.stata import write_stata as write_stata
    from macq.export.study import open_study as open_study
    from macq.export.study import save_study as save_study
    from macq.export.workbook import write_workbook as write_workbook
    from macq.studies.cash.backtest import backtest as backtest
    from macq.studies.cash.entry import carbon as carbon
    from macq.studies.comparison import compare_grids as compare_grids
    from macq.studies.comparison import compare_technologies as compare_technologies
    from macq.studies.curve import mac_curve as mac_curve
    from macq.studies.efficiency import efficiency as efficiency
    from macq.studies.intervals import intervals as intervals
    from macq.studies.prices import price_sensitivity as price_sensitivity
    from macq.studies.productivity import productivity as productivity
    from macq.studies.replication import replicate as replicate
    from macq.studies.resampling import influence as influence
    from macq.studies.resampling import stability as stability
    from macq.studies.scenarios import compare as compare
    from macq.studies.simulation.study import simulate as simulate
    from macq.studies.sweep import sweep as sweep
    from macq.studies.trading import trade as trade
    from macq.studies.trading import trade_by_technology as trade_by_technology
    from macq.studies.years import trend as trend


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"macq.{home}"), name)
    raise AttributeError(f"module 'macq' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
