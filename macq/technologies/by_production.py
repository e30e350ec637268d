"""By-production, the paper's eq. 5, 6 and 12.

    D1 = α + β·xN + (η + η̄)·xP − γ·y        β, η ≥ 0    γ·gy ≥ 0.5
    D2 = ω·b − η̄·xP − ᾱ                                 ω·gb ≥ 0.5

Several outputs share their 0.5 equally. Each pollutant is fitted alone: several in one D2 would share η̄, and so
divide each other's MACs.
"""

from macq.frontier.afriat import Afriat
from macq.frontier.layout import LeverSlopes, Term
from macq.technologies.entry import FleetData, Technology

# The slope "eta" is η + η̄, so that the two planes share no unknown.
ECONOMIC = (Term("beta", "inputs"), Term("eta", "fuels"), Term("gamma", "outputs", -1))
ENVIRONMENTAL = (Term("eta_bar", "fuels", -1), Term("omega", "emissions"))


def build(fleet: FleetData) -> Afriat:
    gb, gy = fleet.g.emissions, fleet.g.outputs
    planes = fleet.planes().at_least(beta=0, gamma=0.5 / len(gy) / gy, omega=0.5 / gb)
    return Afriat(planes.passing_fuel())


BY_PRODUCTION = Technology(
    label="By-production",
    summary="Fuel makes power and, separately, emissions.",
    build=build,
    equations=(ECONOMIC, ENVIRONMENTAL),
    levers=LeverSlopes(emissions="omega", output="gamma", fuel="eta_bar"),
    needed_weights=("emissions", "outputs"),
    ignored_weights=("fuels",),
    fits_each_pollutant_alone=True,
    why_fuel="explains emissions by the fuel that is burned",
    is_in_the_paper=True,
    statement="output and emissions are by-products, each with a frontier of its own",
    sources=("murty2012",),
)
