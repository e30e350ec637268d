"""Joint disposability, the paper's eq. 9: γ ≥ 0, with η and ω free."""

from macq.frontier.afriat import Afriat
from macq.technologies.entry import FleetData, Technology
from macq.technologies.perfect_fit import refuse_a_line_in_fuel


def build(fleet: FleetData, *, nonnegative_emissions: bool) -> Afriat:
    refuse_a_line_in_fuel(fleet)
    planes = fleet.one_plane().at_least(gamma=0)
    return Afriat(planes.at_least(omega=0) if nonnegative_emissions else planes)


JOINT = Technology(
    label="Joint disposability",
    summary="Emissions fall only together with fuel.",
    build=build,
    options=("nonnegative_emissions",),
    is_in_the_paper=True,
    statement="emissions are jointly disposable with any fuel, and neither is freely disposable alone",
    sources=("ray2018",),
)
