"""A frontier as a task for the runner, and a bounded memory of those already fitted."""

from __future__ import annotations

import hashlib
import io
import pickle
import threading
from dataclasses import dataclass
from typing import Any
from uuid import UUID

import cachetools

from macq.errors import SolveError
from macq.frontier.form import Form, Frontier, Objective


@dataclass(frozen=True, eq=False)
class Fit:
    """Everything that a frontier depends on, and no more. Prices, units and names are not here, so they never refit."""

    form: Form
    objective: Objective
    solver: str | None

    @property
    def key(self) -> str:
        """A digest of every field, however deep, so that a new one can't be forgotten."""
        pickler = pickle.Pickler(content := io.BytesIO(), protocol=4)
        pickler.fast = True  # or equal values would differ by which of them are one object
        pickler.dump(self)
        return hashlib.sha256(content.getvalue()).hexdigest()

    @property
    def seconds(self) -> float:
        return self.form.seconds(self.objective, self.solver)


# What this process scouted for the last grid that it worked on.
_scouted: dict[UUID, Any] = {}


def run_fit(fit: Fit, grid: UUID) -> Frontier | SolveError:
    """One fleet's fits in one estimate share a `grid`. A failure is a value, so that a study can count it and go on."""
    try:
        scouted = _scouted.get(grid)
        if scouted is None and fit.objective.tau is not None:
            scouted = fit.form.scout(fit.objective.smoothing)
            _scouted.clear()
            _scouted[grid] = scouted
        return fit.form.fit(fit.objective, fit.solver, scouted)
    except SolveError as error:
        return error


class FitCache:
    """The most recently used frontiers, up to a number of bytes. Safe to share between threads."""

    def __init__(self, max_bytes: int = 100_000_000) -> None:
        self.frontiers: cachetools.LRUCache[str, Frontier] = cachetools.LRUCache(max_bytes, _bytes)
        self._lock = threading.Lock()

    def get(self, key: str) -> Frontier | None:
        with self._lock:
            return self.frontiers.get(key)

    def put(self, key: str, frontier: Frontier) -> None:
        with self._lock:
            self.frontiers[key] = frontier


def _bytes(frontier: Frontier) -> int:
    return frontier.residuals.nbytes + frontier.slopes.nbytes + 200 * len(frontier.tries) + 1000


# The library keeps nothing between calls. The dashboard puts a cache here.
shared_cache: FitCache | None = None
