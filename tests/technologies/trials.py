"""Technologies that macq does not ship, each written as a newcomer would add one. They show what an entry can state."""

from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np

from macq.errors import Try
from macq.frontier.afriat import Afriat
from macq.frontier.form import Form, Frontier
from macq.frontier.scaling import ROLES
from macq.frontier.tolerances import EXACT_GAP
from macq.technologies import TECHNOLOGIES
from macq.technologies.entry import Technology


def weak_disposability(fleet):
    """A rule on each plane's value: none is below 0 at an idle plant."""
    planes = fleet.one_plane().at_least(eta=0, gamma=0)
    return Afriat(planes.nonnegative_at(fleet.scaled.with_zero("outputs", "emissions")))


def with_constant_returns(technology):
    """Every plane is 0 where all the data are."""

    def build(fleet, **options):
        form = technology.build(fleet, **options)
        return replace(form, rules=form.rules.zero_at(fleet.scaled.with_zero(*ROLES)))

    return replace(technology, label=f"{technology} at constant returns", build=build, is_in_the_paper=False)


@dataclass(frozen=True, eq=False)
class Quadratic(Form):
    """One function for all plants, with no planes and no Afriat pairs. Its slopes are its gradient."""

    points: np.ndarray
    g: np.ndarray

    @property
    def least_slopes(self):
        return np.zeros(len(self.g))

    def fit(self, objective, solver=None, scouted=None):
        z, tau = self.points, objective.tau
        linear, square = cp.Variable(len(self.g)), cp.Variable((len(self.g),) * 2, symmetric=True)
        residuals = cp.Variable() + z @ linear + cp.sum(cp.multiply(z @ square, z), axis=1) / 2
        slopes = linear[None, :] + z @ square
        rules = [slopes >= 0, linear @ self.g == 1, square @ self.g == 0]
        if tau is None:
            loss, rules = cp.sum(residuals), [*rules, residuals >= 0]
        else:
            size = cp.sum if objective.estimator == "quantile" else cp.sum_squares
            loss = (1 - tau) * size(cp.pos(residuals)) + tau * size(cp.neg(residuals))
        problem = cp.Problem(cp.Minimize(100 * loss), rules)
        problem.solve("CLARABEL", tol_gap_abs=EXACT_GAP, tol_gap_rel=EXACT_GAP)
        violation = max(np.max(rule.violation()) for rule in rules)
        tries = (Try("loss", "clarabel", problem.status, violation, True),)
        return Frontier(tau, residuals.value[None], slopes.value, objective.loss(residuals.value), violation, tries)


def quadratic(fleet):
    planes = fleet.one_plane()
    return Quadratic(planes.points, planes.normal)


TRIALS = {
    "wd": Technology(label="Weak disposability", summary="A plant can always stand idle.", build=weak_disposability),
    **{f"{key}_constant": with_constant_returns(technology) for key, technology in TECHNOLOGIES.items()},
    "quadratic": Technology(label="Quadratic", summary="One smooth function for all plants.", build=quadratic),
}
