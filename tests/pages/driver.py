"""A visitor to the pages, by Streamlit's AppTest: no browser and no server."""

import io
import json
import re

import pandas as pd
from streamlit.testing.v1 import AppTest

from macq.arguments import listed
from macq.dashboard.navigation import PAGES
from tests.helpers import ROOT

_CONTROLS = ("selectbox", "multiselect", "text_input", "number_input", "slider", "checkbox", "toggle", "radio")
_TEXTS = ("title", "header", "subheader", "markdown", "caption", "success", "info", "warning", "error")


def unescaped(markdown):
    return re.sub(r"\\(.)", r"\1", markdown).replace("\u2060", "")


class Visit:
    def __init__(self, page="Costs", **address):
        self.app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        self.app.query_params.update(address)
        self.go_to(page)

    def run(self):
        self.app.run()
        assert not self.app.exception
        assert not any("went wrong inside" in error for error in self.errors)
        self.app.switch_page(PAGES[self.app.session_state["visitor"].page])  # a browser stays where it was led
        return self

    @property
    def state(self):
        return self.app.session_state["visitor"].state

    def go_to(self, page):
        self.app.switch_page(PAGES[page])
        return self.run()

    @property
    def controls(self):
        return {unescaped(each.label): each for kind in _CONTROLS for each in getattr(self.app, kind)}

    def control(self, label):
        """The one with this label, or else the first whose label starts so."""
        controls = self.controls
        return controls[label if label in controls else next(name for name in controls if name.startswith(label))]

    def set(self, label, value):
        self.control(label).set_value(value)
        return self.run()

    def open(self, key):
        """An expander that is drawn only on demand."""
        self.app.session_state[key] = True
        return self.run()

    @property
    def charts(self):
        return [json.loads(each.proto.spec) for each in self.app.get("plotly_chart")]

    @property
    def buttons(self):
        return [unescaped(each.label) for each in self.app.button]

    def view(self, name):
        self.app.button_group[0].set_value(name)
        return self.run()

    def click(self, label):
        next(each for each in self.app.button if unescaped(each.label).startswith(label)).click()
        return self.run()

    def upload(self, path, label="Upload a table"):
        uploader = next(each for each in self.app.file_uploader if each.label.startswith(label))
        files = [(each.name, each.read_bytes(), "application/octet-stream") for each in listed(path) if each]
        uploader.set_value(files if len(files) > 1 else next(iter(files), None))
        return self.run()

    @property
    def downloads(self):
        """What makes each file, by its button's label."""
        files = self.app.session_state["visitor"].downloads
        return {each.label: files[each.key.removeprefix("download ")].content for each in self.app.download_button}

    def download(self, label):
        return pd.read_csv(io.BytesIO(self.downloads[label]()))

    def figure(self, label):
        return next(unescaped(each.value) for each in self.app.metric if unescaped(each.label).startswith(label))

    @property
    def errors(self):
        return [unescaped(each.value) for each in self.app.error]

    @property
    def text(self):
        texts = [each.value for kind in _TEXTS for each in getattr(self.app, kind)]
        return unescaped("\n".join([*texts, *(each.label for each in (*self.app.expander, *self.app.status))]))

    def shows(self, words):
        assert words in self.text
        return self
