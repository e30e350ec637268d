"""The abatement curve, permit trading, and costs by group and year."""

from macq.dashboard.context import titled_result, verdict
from macq.dashboard.shell import page
from macq.dashboard.views import policy
from macq.dashboard.widgets import choose_view

VIEWS = {
    "curve": ("Abatement curve", policy.curve),
    "trading": ("Permit trading", policy.trading),
    "groups": ("By group", policy.groups),
}


def show() -> None:
    result = titled_result("Who should abate?")
    verdict(result)
    choose_view("policy", VIEWS | ({"years": ("By year", policy.years)} if result.data.is_panel else {}))(result)


if __name__ == "__main__":
    page("Policy", show)
