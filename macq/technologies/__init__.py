"""The table of technologies. Flags, controls, comparisons and the simulation all read it; the first is the default."""

from macq.technologies.by_production import BY_PRODUCTION
from macq.technologies.entry import Technology
from macq.technologies.free import FREE
from macq.technologies.joint import JOINT
from macq.technologies.weak_g import WEAK_G

TECHNOLOGIES: dict[str, Technology] = {
    "bp": BY_PRODUCTION,
    "jd": JOINT,
    "wgd": WEAK_G,
    "fd": FREE,
}
DEFAULT_TECHNOLOGY = next(iter(TECHNOLOGIES))
PAPER_TECHNOLOGIES = tuple(key for key, technology in TECHNOLOGIES.items() if technology.is_in_the_paper)


def taking(option: str) -> dict[str, Technology]:
    """The technologies whose own option this is. None, for a setting that holds whatever the technology."""
    return {key: technology for key, technology in TECHNOLOGIES.items() if option in technology.options}


def takes(technology: Technology, setting: str) -> bool:
    return setting in technology.options or not taking(setting)
