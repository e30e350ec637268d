"""A frontier as a task for the runner, and a bounded memory of those already fitted."""

from __future__ import annotations

import hashlib
import threading
from collections import OrderedDict
from dataclasses import dataclass
from uuid import UUID

from macq.errors import SolveError
from macq.frontier.fitting import Estimator, Frontier, fit_frontier, scout
from macq.frontier.planes import Pairs
from macq.frontier.technologies import Technology


@dataclass(frozen=True, eq=False)
class Fit:
    """Everything that a frontier depends on. Prices, units and names are not here, so they never refit."""

    technology: Technology
    estimator: Estimator
    tau: float | None
    solver: str | None
    smoothing: float
    ticket: UUID  # shared by one fleet's frontiers in one estimate

    @property
    def key(self) -> bytes:
        t = self.technology
        shape = (t.points.shape, t.planes, t.fuel, t.emissions, t.output)
        digest = hashlib.sha256(repr((shape, self.estimator, self.tau, self.solver, self.smoothing)).encode())
        for array in (t.points, t.lower, t.normal, t.rules):
            digest.update(b"-" if array is None else array.tobytes())
        return digest.digest()

    @property
    def seconds(self) -> float:
        """A rough guess, from benchmarks/ on one core."""
        plants, planes = len(self.technology), len(self.technology.planes)
        if self.tau is None:
            return 3e-4 * plants * planes
        slowness = (2 if self.estimator == "quantile" else 1) * (1 if self.solver in (None, "piqp") else 4)
        return 0.04 * planes**0.5 * slowness * (2 if self.smoothing else 1) * (plants / 71) ** 2.1


# The last fleet that this process scouted, under its ticket.
_scouted: dict[UUID, Pairs] = {}


def run_fit(fit: Fit) -> Frontier | SolveError:
    """A failure is a value, so that a study can count it and go on."""
    try:
        pairs = _scouted.get(fit.ticket)
        if pairs is None and fit.tau is not None:
            pairs = scout(fit.technology, fit.smoothing)
            _scouted.clear()
            _scouted[fit.ticket] = pairs
        return fit_frontier(
            fit.technology, fit.estimator, fit.tau, solver=fit.solver, smoothing=fit.smoothing, scouted=pairs
        )
    except SolveError as error:
        return error


class FitCache:
    """The most recently used frontiers, up to a number of bytes. Safe to share between threads."""

    def __init__(self, max_bytes: int = 100_000_000) -> None:
        self._max_bytes = max_bytes
        self._frontiers: OrderedDict[bytes, Frontier] = OrderedDict()
        self._lock = threading.Lock()
        self.bytes = 0

    def get(self, key: bytes) -> Frontier | None:
        with self._lock:
            if key in self._frontiers:
                self._frontiers.move_to_end(key)
            return self._frontiers.get(key)

    def put(self, key: bytes, frontier: Frontier) -> None:
        with self._lock:
            if key not in self._frontiers:
                self._frontiers[key] = frontier
                self.bytes += _size(frontier)
            while self.bytes > self._max_bytes:
                self.bytes -= _size(self._frontiers.popitem(last=False)[1])


def _size(frontier: Frontier) -> int:
    return frontier.residuals.nbytes + frontier.slopes.nbytes + 1000


# The library keeps nothing between calls. The dashboard puts a cache here.
shared_cache: FitCache | None = None
