"""A file of finished replications, a line each, from which an interrupted study resumes."""

from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from macq import __version__
from macq.errors import InputError
from macq.studies.simulation.design import Design
from macq.studies.simulation.scoring import Score

_FIRST_LINE = b'{"format": "macq-checkpoint", "version": 1}\n'


def task_key(cell: Design, replication: int) -> str:
    """Scores are reused only for the same design and the same macq."""
    return hashlib.sha256(repr((__version__, cell, replication)).encode()).hexdigest()[:24]


class Checkpoint:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.finished: dict[str, list[Score]] = {}
        try:
            content = path.read_bytes() if path.exists() else b""
        except OSError as error:
            raise InputError(f"Can't read the checkpoint {path}: {error.strerror}.", fix="checkpoint") from error
        if not content.startswith(_FIRST_LINE[: len(content)]):
            raise InputError(
                f"{path} is not a checkpoint of macq's, so it is left alone. Name another file.", fix="checkpoint"
            )
        for line in content.splitlines()[1:]:
            with suppress(ValueError, TypeError):  # an interruption can leave half a line
                key, scores = json.loads(line)
                self.finished[key] = scores
        self._append(_FIRST_LINE[len(content) :] or b"\n" * (not content.endswith(b"\n")))

    def add(self, key: str, scores: list[Score]) -> None:
        self._append(json.dumps([key, scores]).encode() + b"\n")

    def _append(self, data: bytes) -> None:
        try:
            with self._path.open("ab") as file:
                file.write(data)
        except OSError as error:
            raise InputError(
                f"Can't write the checkpoint {self._path}: {error.strerror}. Name another file.", fix="checkpoint"
            ) from error
