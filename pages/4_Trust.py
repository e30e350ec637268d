"""How far the data pin a MAC down."""

from macq.dashboard.context import titled_result, verdict
from macq.dashboard.shell import page
from macq.dashboard.views import trust
from macq.dashboard.widgets import choose_view

VIEWS = {
    "ranges": ("Ranges", trust.ranges),
    "stability": ("Stability", trust.stability),
    "influence": ("Influence", trust.influence),
}


def show() -> None:
    result = titled_result("How sure are these costs?", ranges=True)
    verdict(result)
    choose_view("trust", VIEWS)(result)


if __name__ == "__main__":
    page("Trust", show)
