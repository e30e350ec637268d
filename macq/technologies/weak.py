"""Weak disposability (Kuosmanen 2005): η, γ ≥ 0, and no plane is below 0 at an idle plant.

An idle plant keeps its inputs and its fuel, and has no output and no emissions. Constant returns need no such rule.
"""

from macq.frontier.afriat import Afriat
from macq.technologies.entry import FleetData, Technology
from macq.technologies.perfect_fit import refuse_a_line_in_fuel


def build(fleet: FleetData, *, nonnegative_emissions: bool) -> Afriat:
    planes = fleet.one_plane().at_least(eta=0, gamma=0)
    planes = planes.at_least(omega=0) if nonnegative_emissions else planes
    refuse_a_line_in_fuel(fleet, if_allowed_by=planes)
    idle = fleet.scaled.with_zero("outputs", "emissions")
    return Afriat(planes if fleet.has_constant_returns else planes.nonnegative_at(idle))


WEAK = Technology(
    label="Weak disposability",
    summary="Output and emissions can be scaled down together.",
    build=build,
    options=("nonnegative_emissions",),
    # Otherwise the MAC comes out about half too high on simulated regions, and many real rows get none.
    defaults_without_fuel=(("direction", "output"), ("nonnegative_emissions", True)),
    statement="output and emissions are weakly disposable, with an abatement factor for each producer",
    sources=("kuosmanen2005",),
)
