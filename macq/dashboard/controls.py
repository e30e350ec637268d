"""Widgets that show the state and send it changes. None holds a value of its own.

A widget is always drawn with the state's value as its default. When the state comes to differ from what the widget
holds, a new widget takes its place. So whatever the browser reports, and however late, it is either what was drawn or
what the visitor entered.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import streamlit as st

from macq.costs.settings import Settings
from macq.dashboard.messages import said, show_error, worded
from macq.dashboard.state import State
from macq.dashboard.visitor import Change, Control, state, visitor
from macq.declared import Declaration, Declared, as_text

Then = Callable[[State], str | None]


def control(widget: Callable[..., Any], label: str, name: str, value: Any, change: Change, **options: Any) -> None:
    """`name` tells it from the page's other controls."""
    own = register(name, value, change, keeps_refused=widget == st.text_input)
    if widget in (st.selectbox, st.radio):
        options["index"] = options["options"].index(own.entered)
    else:
        options["default" if widget in (st.multiselect, st.segmented_control) else "value"] = own.entered
    own.entered = widget(label, key=own.key, **options)
    show_refusal(own)


def register(
    name: str,
    value: Any,
    change: Change,
    *,
    read: Callable[[Any], Any] = lambda held: held,
    then: Then | None = None,
    keeps_refused: bool = False,
) -> Control:
    """For a widget that draws itself, with this control's key."""
    current = visitor()
    old = current.controls.get(name)
    own = Control(value, value, change, read, then, keeps_refused=keeps_refused)
    if old and (old.entered == value or (keeps_refused and old.refusal and old.value == value)):
        own.key, own.entered, own.refusal = old.key, old.entered, old.refusal
    elif old and not keeps_refused:
        own.refusal = old.refusal
    current.controls[name] = own
    current.drawn.add(name)
    return own


def show_refusal(own: Control) -> None:
    if own.refusal:
        show_error(own.refusal, lead="Not applied.")


def button(label: str, name: str, change: Callable[[State], State], place: Any = st, **options: Any) -> None:
    """In a narrow `place`, it leaves its refusal to the container around that."""
    own = register(name, None, lambda state, _: change(state), read=lambda _: None)  # a press is no value

    def press() -> None:
        visitor().take_changes()  # what was typed just before comes first
        visitor().apply(visitor().controls.get(name, own), None)

    place.button(label, key=own.key, on_click=press, **options)
    show_refusal(own)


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

    label, widget = more.pop("label", said(declared.label)), more.pop("widget", None)
    more = {"help": worded(declared.help) or None} | more
    if widget:
        if declared.choices is not None:
            more = {"options": list(declared.choices), "format_func": declared.choices.get} | more
        control(widget, label, name, value, or_default, **more)
    elif declared.choices is not None or "among" in more:
        unset = (worded(declared.unset) or None) if declared.default is None else None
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


def choose_view(kind: type[Declared], field: str = "view", without: Collection[str] = ()) -> str:
    """A row of buttons for a page's views. Only the chosen one is computed, and each has its own address."""
    views = [view for view in kind.declarations()[field].choices or () if view not in without]
    more = {"options": views, "required": True, "label_visibility": "collapsed", "wrap": True}
    return str(choose(kind, field, value=_on_offer(kind, field, views, views[0]), widget=st.segmented_control, **more))


def setting_control(name: str, **more: Any) -> None:
    """It shows the setting as it acts, unless `value` gives that in the widget's own form."""

    def change(state: State, entered: Any) -> State:
        return state.with_settings(**{name: entered})

    value = more.pop("value", getattr(state().model, name))
    declared_control(Settings.declarations()[name], f"setting.{name}", value, change, **more)


def _on_offer(kind: type[Declared], field: str, among: Collection[str], default: str | None) -> str | None:
    return asked if (asked := getattr(state().of(kind), field)) in among else default
