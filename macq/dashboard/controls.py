"""Keyed widgets that show the state, and whose callbacks change it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any
from uuid import uuid4

import streamlit as st

from macq.costs.settings import Settings
from macq.dashboard.messages import show_error
from macq.dashboard.state import State
from macq.dashboard.text import plain
from macq.dashboard.undocumented import entered_in
from macq.dashboard.visitor import Change, state, visitor
from macq.declared import Declaration, Declared, as_text


def control(widget: Callable[..., Any], label: str, name: str, value: Any, change: Change, **options: Any) -> None:
    """`name` tells it from the page's other controls.

    Where something else has changed the `value`, the widget is reset by a new key. Setting it through the session
    would not do: a browser that is a moment behind sends the old value back, which would count as a change.
    """
    if widget == st.text_input and (refusal := visitor().refused(name)):
        value = refusal.entered  # it stays, to be corrected
    keys = visitor().keys
    if name in keys and (keys[name] not in st.session_state or st.session_state[keys[name]] != value):
        del keys[name]
    if widget in (st.selectbox, st.radio):
        options["index"] = options["options"].index(value)
    else:
        options["default" if widget in (st.multiselect, st.segmented_control) else "value"] = value
    key, callback = key_and_callback(name, change)
    widget(label, key=key, on_change=callback, **options)
    show_refusal(name)


def key_and_callback(name: str, change: Change, *, once: bool = False) -> tuple[str, Callable[[], None]]:
    """For a widget whose value goes to `change`. With `once` it is then reset, as after an upload or a click."""
    current = visitor()
    key = current.keys.setdefault(name, uuid4().hex)
    current.drawn.add(name)

    def callback() -> None:
        if current.keys.get(name) == key:  # Streamlit also calls back for a widget that has left the page
            current.change(name, change, entered_in(key))
            if once:
                del current.keys[name]

    return key, callback


def show_refusal(name: str) -> None:
    if refusal := visitor().refused(name):
        show_error(refusal.error, lead="Not applied.")


def button(label: str, name: str, change: Callable[[State], State], widget: Any = st.button, **options: Any) -> None:
    """Where `widget` is a narrow column's button, its refusal stands in the container around that."""
    widget(label, key=name, on_click=visitor().change, args=(name, lambda state, _: change(state), None), **options)
    show_refusal(name)


def select(
    label: str,
    name: str,
    value: str | None,
    change: Change,
    among: Mapping[str, Any] | Iterable[str],
    unset: str | None = None,
    **options: Any,
) -> None:
    """`among` may map keys to what prints as their labels. With `unset`, a first option of that name is None."""
    labels = {key: str(each) for key, each in among.items()} if isinstance(among, Mapping) else {k: k for k in among}
    labels = ({} if unset is None else {"": f"({unset})"}) | labels
    labels.setdefault(value or "", value or "")
    more = {"options": list(labels), "format_func": lambda key: labels.get(key, key)} | options
    control(st.selectbox, label, name, value or "", lambda state, key: change(state, key or None), **more)


def declared_control(declared: Declaration, name: str, value: Any, change: Change, **more: Any) -> None:
    """The control that a declaration calls for, unless `widget` names another. An empty one stands for the default."""

    def or_default(state: State, entered: Any) -> State:
        return change(state, declared.default if entered in ("", None) else entered)

    label, widget = more.pop("label", plain(declared.label)), more.pop("widget", None)
    more = {"help": declared.help or None} | more
    if widget:
        if declared.choices is not None:
            more = {"options": list(declared.choices), "format_func": declared.choices.get} | more
        control(widget, label, name, value, or_default, **more)
    elif declared.choices is not None or "among" in more:
        unset = (declared.unset or None) if declared.default is None else None
        select(label, name, value, or_default, more.pop("among", declared.choices), unset, **more)
    elif declared.is_switch:
        control(st.checkbox, label, name, value, or_default, **more)
    else:
        more = {"placeholder": declared.unset or None} | more
        control(st.text_input, label, name, as_text(value), or_default, **more)


def choose(kind: type[Declared], field: str, **more: Any) -> Any:
    """The control of one of a page's choices, and its value. `value` stands in for one that is not on offer."""

    def change(state: State, entered: Any) -> State:
        return state.choosing(kind, **{field: entered})

    value = more.pop("value", getattr(state().of(kind), field))
    declared_control(kind.declarations()[field], f"{kind.__name__}.{field}", value, change, **more)
    return value


def choose_among(kind: type[Declared], field: str, among: Collection[str], default: str | None, **more: Any) -> Any:
    """For a choice whose options come from the data. The `default` stands in for one that these data lack."""
    return choose(kind, field, value=_on_offer(kind, field, among, default), among=among, **more)


def choose_view(kind: type[Declared], field: str = "view", without: Collection[str] = (), first: str = "") -> str:
    """A row of buttons for a page's views. Only the chosen one is computed, and each has its own address."""
    views = [view for view in kind.declarations()[field].choices or () if view not in without]
    more = {"options": views, "required": True, "label_visibility": "collapsed", "wrap": True}
    return str(
        choose(kind, field, value=_on_offer(kind, field, views, first or views[0]), widget=st.segmented_control, **more)
    )


def setting_control(name: str, **more: Any) -> None:
    """It shows the setting as it acts, unless `value` gives that in the widget's own form."""

    def change(state: State, entered: Any) -> State:
        return state.with_settings(**{name: entered})

    value = more.pop("value", getattr(state().model, name))
    declared_control(Settings.declarations()[name], f"setting.{name}", value, change, **more)


def _on_offer(kind: type[Declared], field: str, among: Collection[str], default: str | None) -> str | None:
    return asked if (asked := getattr(state().of(kind), field)) in among else default
