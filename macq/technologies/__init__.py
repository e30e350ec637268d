"""The table of technologies. Flags, controls, comparisons and the simulation all read it; the first is the default."""

from macq.technologies.by_production import BY_PRODUCTION
from macq.technologies.entry import Technology
from macq.technologies.free import FREE
from macq.technologies.joint import JOINT
from macq.technologies.quadratic import QUADRATIC
from macq.technologies.weak import WEAK
from macq.technologies.weak_g import WEAK_G

TECHNOLOGIES: dict[str, Technology] = {
    "bp": BY_PRODUCTION,
    "jd": JOINT,
    "wgd": WEAK_G,
    "fd": FREE,
    "wd": WEAK,
    "quadratic": QUADRATIC,
}
DEFAULT_TECHNOLOGY, DEFAULT_WITHOUT_FUEL = next(iter(TECHNOLOGIES)), "wd"
# What a comparison takes unless it is told otherwise.
COMPARED = ("bp", "jd", "wgd", "fd")
PAPER_TECHNOLOGIES = tuple(key for key, technology in TECHNOLOGIES.items() if technology.is_in_the_paper)


def usable(*, has_fuel: bool) -> dict[str, Technology]:
    return {key: technology for key, technology in TECHNOLOGIES.items() if has_fuel or not technology.why_fuel}


def default_technology(*, has_fuel: bool) -> str:
    return DEFAULT_TECHNOLOGY if has_fuel else DEFAULT_WITHOUT_FUEL


def taking(option: str) -> dict[str, Technology]:
    """The technologies whose own option this is. None, for a setting that holds whatever the technology."""
    return {key: technology for key, technology in TECHNOLOGIES.items() if option in technology.options}


def takes(technology: Technology, setting: str) -> bool:
    return setting in technology.options or not taking(setting)
