"""A file that is made from the page as it stands after the click, with whatever was typed just before."""

from __future__ import annotations

import threading
from collections.abc import Callable

_PATIENCE = 170  # seconds, just under the browser's own


class Download:
    """Streamlit calls `made` in a thread of its own at the click, and `ask` before the run that the click starts."""

    def __init__(self) -> None:
        self.content: Callable[[], str | bytes] = bytes
        self._is_asked_for = False
        self._is_up_to_date = threading.Event()

    def ask(self) -> None:
        self._is_asked_for = True

    def offer(self, content: Callable[[], str | bytes]) -> None:
        self.content = content
        if self._is_asked_for:
            self._is_asked_for = False
            self._is_up_to_date.set()

    def made(self) -> str | bytes:
        if not self._is_up_to_date.wait(_PATIENCE):
            raise TimeoutError("The page was not drawn again after the click.")
        self._is_up_to_date.clear()
        return self.content()
