"""How much of a MAC is the analyst's choices."""

from macq.dashboard.context import titled_result, verdict
from macq.dashboard.shell import page
from macq.dashboard.views import directions, models
from macq.dashboard.widgets import choose_view

VIEWS = {
    "direction": ("Direction", directions.explorer),
    "sweep": ("Every direction", directions.every_direction),
    "technologies": ("Technologies", models.technologies),
    "grids": ("Grids", models.grids),
    "prices": ("Prices", models.prices),
}


def show() -> None:
    result = titled_result("What if you chose otherwise?")
    verdict(result)
    choose_view("what_if", VIEWS)(result)


if __name__ == "__main__":
    page("What if", show)
