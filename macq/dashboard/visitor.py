"""One visitor's session: their state, the controls that show it, and a short memory of results."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

import streamlit as st
from cachetools import LRUCache

from macq.dashboard.state import State
from macq.dashboard.turns import LINE
from macq.errors import MacqError, memory_explained

Change = Callable[[State, Any], State]

_REMEMBERED = 24


def _token() -> str:
    return uuid4().hex[:12]


@dataclass(eq=False)
class Control:
    """A widget as the browser has it. It was drawn for the state's `value`, and last held what was `entered`.

    `read` gives that from the widget's own value. Once a change is made, `then` may name a page to go to.
    """

    value: Any
    entered: Any
    change: Change
    read: Callable[[Any], Any] = lambda held: held
    then: Callable[[State], str | None] | None = None
    refusal: MacqError | None = None
    keeps_refused: bool = False  # what was typed stays, to be corrected
    key: str = field(default_factory=_token)


@dataclass(eq=False)
class Visitor:
    state: State
    page: str = ""
    destination: str | None = None
    controls: dict[str, Control] = field(default_factory=dict)
    drawn: set[str] = field(default_factory=set)  # the controls that this run has drawn so far
    remembered: LRUCache[Hashable, Any] = field(default_factory=lambda: LRUCache(_REMEMBERED))
    cancelled: set[Hashable] = field(default_factory=set)
    # For the page's script, which waits for the server to have caught up with the browser.
    token: str = field(default_factory=_token)
    times_caught_up: int = 0

    def take_changes(self) -> None:
        """A control that holds other than it last did was changed by the visitor. Nothing else ever is."""
        held = st.session_state.to_dict()
        for name, control in list(self.controls.items()):
            if control.key not in held:
                del self.controls[name]
            elif (entered := control.read(held[control.key])) != control.entered:
                control.entered = entered
                self.apply(control, entered)

    def apply(self, control: Control, entered: Any) -> None:
        for each in self.controls.values():
            if each is control or not each.keeps_refused:
                each.refusal = None
        try:
            with memory_explained():
                self.become(control.change(replace(self.state, notices=()), entered))
        except MacqError as error:
            control.refusal = error.with_traceback(None)
        else:
            self.destination = (control.then and control.then(self.state)) or self.destination

    def become(self, state: State) -> None:
        if state.plants is not self.state.plants:
            self.remembered.clear()
            self.cancelled.clear()
        self.state = state


def visitor() -> Visitor:
    LINE.wait_for_turn()  # a page comes by here often, so this is where it gives way
    current: Visitor = st.session_state["visitor"]
    return current


def state() -> State:
    return visitor().state
