"""Widgets for settings.

The settings dictionary is the truth and a widget only mirrors it. So a value outlives its
widget, two widgets can share one, and saving a study needs no knowledge of the pages.
"""

import zlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from analysis.numeric import round_step
from analysis.saved.settings import Settings
from halfwidth.ask import Ask, Control
from halfwidth.ui import markup

MOST_BUTTON_LETTERS = 24  # a choice whose options total more becomes a drop-down list


def if_shown(key: str, callback: Callable[[], None]) -> Callable[[], None]:
    """For a callback that reads the widget `key`: a change can arrive after its page has gone."""
    return lambda: callback() if key in st.session_state else None


def mirror(
    key: str, value: Any, changed: Callable[[Any], object], start: str = "value"
) -> dict[str, Any]:
    """Arguments that make a widget show `value` (its argument `start`) and report a change.

    When the value has changed elsewhere, the widget is replaced and never overwritten. A browser
    that had not yet seen the overwrite would send the old value back, as if the user chose it.
    """
    shown = st.session_state.setdefault("mirrors", {})
    generation, last = shown.get(key, (0, value))
    generation += last != value
    shown[key] = generation, value
    widget = f"{key}#{generation}"

    def report() -> None:
        # After an interrupted run, Streamlit takes a new widget's first value for a change.
        reported = st.session_state[widget]
        if shown[key][0] == generation and shown[key][1] != reported:
            shown[key] = generation, reported
            changed(reported)

    return {"key": widget, "on_change": if_shown(widget, report), start: value}


def drop_down(
    label: str,
    options: Sequence[Any],
    key: str,
    value: Any,
    changed: Callable[[Any], object],
    **looks: Any,
) -> None:
    bound = mirror(key, value, changed)
    del bound["value"]
    st.selectbox(label, options, None if value is None else options.index(value), **bound, **looks)


class Controls(Ask):
    """Draws each control as it is asked for."""

    def __init__(self, settings: Settings, drawn: set[str] | None = None) -> None:
        """`drawn` is shared by the analyses of one tab, so that each control appears once."""
        super().__init__(settings)
        self._drawn = set() if drawn is None else drawn
        self._button_row: DeltaGenerator | None = None

    def show(self, control: Control) -> None:
        super().show(control)
        identity = f"{control.name}:{control.label}" if control.kind == "button" else control.name
        if identity in self._drawn:
            return
        self._drawn.add(identity)
        if control.kind != "button":
            self._button_row = None
        getattr(self, f"_{control.kind}")(control)

    @property
    def live_sliders(self) -> dict[str, str]:
        """For each setting that the chart follows, how its slider's key starts."""
        return {c.name: _slider_key(c) for c in self.asked if c.kind == "slider" and c.live}

    def _store(self, name: str, value: Any) -> None:
        if value is not None:
            self.settings[name] = value

    def _bound(self, control: Control, widget: str, start: str = "value") -> dict[str, Any]:
        store = partial(self._store, control.name)
        arguments = mirror(f"{widget}:{control.name}", control.value, store, start)
        return {"label": markup.label(control.label), "help": control.help, **arguments}

    def _slider(self, control: Control) -> None:
        low, high, value = control.low, control.high, control.value
        if low is None or high is None or low >= high:
            return
        same_type = type(value)
        # A slider whose range changes loses the keyboard's focus, so it has two ranges only.
        reach = same_type(
            min(high, control.usual) if control.usual and value <= control.usual else high
        )
        step = same_type(control.step or 1)
        slider = {"min_value": low, "max_value": reach, "step": step, "format": _format(value)}
        if not control.exact:
            st.slider(**slider, **self._bound(control, _slider_key(control)))
            return
        with st.container(gap="xsmall"):
            st.slider(**slider, **self._bound(control, _slider_key(control)))
            exact = {"label": markup.label(f"{control.label}, exactly"), "help": None}
            self._number_box(control, label_visibility="collapsed", **exact)

    def _box(self, control: Control) -> None:
        self._number_box(control)

    def _number_box(self, control: Control, **looks: Any) -> None:
        st.number_input(
            min_value=control.low,
            max_value=control.high,
            step=type(control.value)(control.step or _natural_step(control.value)),
            format=_format(control.value),
            **self._bound(control, "box") | looks,
        )

    def _toggle(self, control: Control) -> None:
        st.toggle(**self._bound(control, "toggle"))

    def _choice(self, control: Control) -> None:
        options = control.options
        if len(options) == 2 and sum(map(len, options)) <= MOST_BUTTON_LETTERS:
            bound = self._bound(control, "buttons", "default")
            st.segmented_control(options=options, required=True, format_func=markup.label, **bound)
        else:
            key, store = f"list:{control.name}", partial(self._store, control.name)
            drop_down(control.label, options, key, control.value, store, help=control.help)

    def _choices(self, control: Control) -> None:
        st.multiselect(options=control.options, **self._bound(control, "several", "default"))

    def _button(self, control: Control) -> None:
        if self._button_row is None:
            self._button_row = st.container(horizontal=True, gap="xsmall")
        self._button_row.button(
            control.label,
            key=f"button:{control.name}:{control.label}",
            on_click=self.settings.__setitem__,
            args=(control.name, control.value),
            type="primary" if control.main else "secondary",
            width="stretch",
        )


def _slider_key(control: Control) -> str:
    """A key becomes a CSS class, in which names that are not in Latin letters look alike."""
    return f"slider{zlib.crc32(control.name.encode(errors='replace')):08x}"


def _format(value: float) -> str:
    return "%d" if isinstance(value, int) else "%g"


def _natural_step(value: float) -> float:
    return 1 if isinstance(value, int) else round_step(abs(value), 10)
