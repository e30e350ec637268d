"""A technology that macq does not ship, written as a newcomer would add one."""

from macq.frontier.afriat import Afriat
from macq.technologies.entry import Technology


def build(fleet):
    """Free disposability, under which a plant that uses nothing and makes nothing is possible too."""
    planes = fleet.one_plane().at_least(eta=0, omega=0, gamma=0)
    return Afriat(planes.nonnegative_at(fleet.scaled.with_zero("inputs", "fuels", "outputs", "emissions")))


TRIALS = {
    "shrinking": Technology(
        label="Non-increasing returns", summary="Any plant can shrink.", build=build, statement="plants can shrink"
    )
}
