"""The model as one would first write it in cvxpy: intercepts, every Afriat pair, Clarabel.

It shares no code with macq's solver, so the tests use it as a second opinion, and the benchmarks as a baseline.
One fuel, one output and one pollutant.
"""

import warnings

import cvxpy as cp
import numpy as np

SLACK = 1e-7


class PlainModel:
    """With `substituted`, residuals are expressions and not variables. Clarabel's time depends much on which."""

    def __init__(self, plants, technology, direction, *, substituted=False):
        def scaled(variables):
            values = np.column_stack([variable.values for variable in variables])
            return (values - values.min(axis=0)) / np.ptp(values, axis=0)

        self.technology, self.g, self.n = technology, direction, len(plants)
        self.substituted = substituted
        self.other = scaled(plants.inputs)
        self.fuel, self.y, self.b = (scaled(role) for role in (plants.fuels, plants.outputs, plants.emissions))
        fuel, emissions = plants.fuels[0].values, plants.emissions[0].values
        self.u = emissions / fuel * np.ptp(fuel) / np.ptp(emissions)

    def planes(self, owners):
        """Each plane's value at every plant, (plants, owners), with the slopes by name and the rules on them."""
        gx, gb, gy = self.g
        beta = cp.Variable((self.other.shape[1], len(owners)), nonneg=True)
        alpha, alpha_bar, eta, eta_bar, omega, gamma = (cp.Variable((1, len(owners))) for _ in range(6))
        ones = np.ones((self.n, 1))
        common = ones @ alpha + self.other @ beta + self.fuel @ eta - self.y @ gamma
        if self.technology == "bp":
            values = [common + self.fuel @ eta_bar, self.b @ omega - self.fuel @ eta_bar - ones @ alpha_bar]
            slopes = {"beta": beta, "eta": eta + eta_bar, "gamma": gamma, "eta_bar": eta_bar, "omega": omega}
            return values, slopes, [eta >= 0, gamma * gy >= 0.5, omega * gb >= 0.5]
        rules = [eta * gx + omega * gb + gamma * gy == 1, gamma >= 0]
        if self.technology == "fd":
            rules += [eta >= 0, omega >= 0]
        if self.technology == "wgd":
            rules.append(eta + cp.multiply(omega, self.u[None, owners]) >= 0)
        return [common + self.b @ omega], {"beta": beta, "eta": eta, "gamma": gamma, "omega": omega}, rules

    def residuals(self, tau, *, split=True):
        """Each plane's residuals: by expectiles, or for no τ by sign-constrained least squares."""
        values, slopes, rules = self.planes(np.arange(self.n))
        own = [cp.diag(value) if self.substituted else cp.Variable(self.n) for value in values]
        if not self.substituted:
            rules += [cp.diag(value) == e for value, e in zip(values, own, strict=True)]
        rules += [value >= cp.reshape(e, (self.n, 1), order="F") for value, e in zip(values, own, strict=True)]
        if tau is None:
            _solve(cp.sum_squares(sum(own)), [*rules, sum(own) >= 0])
        else:
            # Two planes can trade any line in fuel, along which Clarabel wanders off. The split frees it again.
            fixed = [own[1][0] == 0, slopes["eta_bar"][0, 0] == 0] if len(values) == 2 else []
            _solve(_expectile_loss(sum(own), tau), rules + fixed)
        if len(values) == 2 and split:
            held = sum(value.value.min(axis=1) for value in values)
            _solve(_expectile_loss(own[1], tau), [*rules, sum(own) == held])
        return [value.value.min(axis=1) for value in values]

    def candidates(self, plants, residuals):
        """The slopes of the planes that fit these plants, and what they must obey."""
        values, slopes, rules = self.planes(plants)
        for value, floor in zip(values, residuals, strict=True):
            rules += [value >= floor[:, None] - SLACK, value[plants, np.arange(len(plants))] <= floor[plants] + SLACK]
        return slopes, rules

    def frontier(self, tau):
        """Every step, for one τ: each plant's ω / γ. The last step is one programme, which compiles only once."""
        slopes, rules = self.candidates(np.arange(self.n), self.residuals(tau))
        _solve(sum(cp.sum_squares(slope) for slope in slopes.values()), rules)
        return (slopes["omega"].value / slopes["gamma"].value).ravel()


def _expectile_loss(residuals, tau):
    return (1 - tau) * cp.sum_squares(cp.pos(residuals)) + tau * cp.sum_squares(cp.neg(residuals))


def _solve(objective, rules):
    problem = cp.Problem(cp.Minimize(objective), rules)
    with warnings.catch_warnings(action="ignore"):  # the status below says the same
        problem.solve(solver="CLARABEL")
    if problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        raise RuntimeError(f"the plain model ended as {problem.status}")
