"""Free disposability, the model of pyStoNED's CERDDF: η, ω, γ ≥ 0."""

from macq.frontier.afriat import Afriat
from macq.technologies.entry import FleetData, Technology


def build(fleet: FleetData) -> Afriat:
    return Afriat(fleet.one_plane().at_least(eta=0, omega=0, gamma=0))


FREE = Technology(
    label="Free disposability",
    summary="Emissions as one more input: a baseline.",
    build=build,
    statement="emissions are freely disposable, like an input",
)
