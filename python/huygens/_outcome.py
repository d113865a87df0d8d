"""What a reconstruction and a diagnosis share: a verdict, a report and a folder of files."""

import html
import io
import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._bridge import in_our_words, translated, warn
from ._options import Path

Files = dict[str, str | None]


class Outcome:
    _REPORT: str
    _inputs: Sequence[str] = ()
    _stored: Files

    def _files(self) -> Files:
        return self._stored

    def _contents(self) -> dict[str, bytes | None]:
        files = self._files().items()
        return {name: None if text is None else text.encode() for name, text in files}

    def _report_text(self) -> str:
        return self._files()[self._REPORT] or ""

    def _table(self, name: str) -> NDArray[Any]:
        """A file as a structured array, with NaN in its empty cells."""
        if (text := self._files()[name]) is None:
            raise FileNotFoundError(f"this result was saved without {name}")
        lines = [line for line in text.splitlines() if line[:1] != "#"]
        kinds = [(key, "U16" if key == "verdict" else "f8") for key in lines[0].split(",")]
        rows = io.StringIO("\n".join(lines[1:]))
        return np.atleast_1d(np.genfromtxt(rows, np.dtype(kinds), delimiter=","))

    def _mention_doubts(self) -> None:
        doubts = (own for own in self.report["warnings"] if own["trust"] != "ok")
        warn((f"The result is {own['trust']}: {own['message']}" for own in doubts), 2)

    @cached_property
    def report(self) -> dict[str, Any]:
        """The JSON file of its folder."""
        return dict(json.loads(self._report_text()))

    @property
    def frequency(self) -> float:
        return float(self.report["frequency_hz"])

    @property
    def trust(self) -> Literal["ok", "doubtful", "ambiguous"]:
        """The verdict on the result itself."""
        return self.report["trust"]  # type: ignore[no-any-return]

    @property
    def warnings(self) -> list[str]:
        """The reasons for the verdict, worst first, and whatever else should be known."""
        return [in_our_words(own["message"]) for own in self.report["warnings"]]

    @property
    def html(self) -> str:
        """The report, as one page."""
        return self._files()["report.html"] or ""

    @translated
    def save(self, folder: Path) -> None:
        """Writes the files that the command would."""
        _native.save(folder, list(self._contents().items()), self._inputs)

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and scripts apart from the notebook's.
        style = "width:100%;height:40em;border:0"
        page = html.escape(self.html)
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    def __getstate__(self) -> dict[str, Any]:
        return {"_stored": self._files(), "_inputs": self._inputs}
