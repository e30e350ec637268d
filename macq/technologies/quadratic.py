"""One quadratic distance function for all plants (Färe, Grosskopf, Noh & Weber 2005), with β, η, ω, γ ≥ 0 at each."""

from macq.frontier.quadratic import Quadratic
from macq.technologies.entry import FleetData, Technology


def build(fleet: FleetData) -> Quadratic:
    return Quadratic.of(fleet.one_plane().at_least(eta=0, omega=0, gamma=0))


QUADRATIC = Technology(
    label="Quadratic",
    summary="One smooth function for all: the usual form in print.",
    build=build,
    default_direction="mean",
    has_planes=False,
    statement="the distance function is quadratic, has the translation property, and is monotonic at every observation",
    sources=("fare2005",),
)
