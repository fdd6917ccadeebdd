"""Reads a pandapower JSON file as tables alone.

pandapower's reader imports any module that a file names, and follows paths to other files. It is given a copy with
plain tables and values only.
"""

import json
import logging
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportgen.publish.importers.draft import clean_name
from reportgen.publish.importers.errors import first_line, library, refusal

_SCALARS = (str, int, float, bool, type(None))


@dataclass(frozen=True)
class Record:
    """A row of one table. What is missing or NaN reads as None."""

    table: str
    index: int
    values: dict[str, Any]

    def __getitem__(self, column: str) -> Any:
        value = self.values.get(column)
        if not isinstance(value, _SCALARS) or value in ("", "nan"):
            return None
        return None if isinstance(value, float) and math.isnan(value) else value

    def number(self, column: str, default: float = math.nan) -> float:
        return default if self[column] is None else float(self[column])

    def has(self, *columns: str) -> bool:
        return all(self[column] is not None for column in columns)

    @property
    def name(self) -> str:
        return "" if self["name"] is None else clean_name(self["name"])

    @property
    def place(self) -> str:
        """Its table and index: «line3»."""
        return f"{self.table}{self.index}"

    @property
    def names(self) -> tuple[str, str]:
        """The ids that it may take in the study, the better one first."""
        return self.name, self.place

    @property
    def label(self) -> str:
        """What a remark calls it."""
        return self.name or self.place


def records(net: Any, table: str) -> list[Record]:
    rows = net[table].to_dict("index") if table in net else {}
    return [Record(table, int(index), values) for index, values in rows.items()]


@contextmanager
def quietly() -> Iterator[None]:
    """Silences pandapower's warnings, which are in English and about its own workings."""
    before = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(before)


def read_net(path: Path) -> Any:
    """The file as a pandapower network. Raises `StudyError`."""
    try:
        document = json.loads(path.read_bytes())
        content = document["_object"] if document.get("_class") == "pandapowerNet" else document
        content = json.loads(content) if isinstance(content, str) else content
        plain = {name: _plain(value) for name, value in content.items() if not name.startswith(("_", "res_"))}
        if "_object" not in plain["bus"]:
            raise KeyError("bus")
    except OSError:
        raise refusal(path, "no se puede leer.") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        message = "no es una red de pandapower. Guárdela con «pandapower.to_json»."
        raise refusal(path, message, getattr(error, "lineno", 0)) from None
    pandapower = library("pandapower", "pandapower", path)
    safe = {"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": plain}
    try:
        return pandapower.from_json_string(json.dumps(safe), convert=True)
    except Exception as error:  # the library raises all kinds, UserWarning among them
        raise refusal(path, f"pandapower no pudo leer la red: {first_line(error)}") from None


def _plain(value: Any) -> Any:
    """A copy of a JSON value in which every object that pandapower would build, but a table, is None."""
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if not isinstance(value, dict):
        return _cell(value)
    if value.get("_class") == "DataFrame":
        return _frame(value)
    if "_module" in value or "_class" in value:
        return _cell(value.get("_object")) if value.get("_module") == "numpy" else None
    return {name: _plain(item) for name, item in value.items()}


def _cell(value: Any) -> Any:
    return value if isinstance(value, _SCALARS) and "_module" not in str(value) else None


def _frame(value: dict[str, Any]) -> dict[str, Any]:
    """A table with only plain cells. One that is not stored by rows keeps its index alone."""
    table = json.loads(value["_object"])
    if value.get("orient") != "split":
        table = {"columns": [], "index": list(next(iter(table.values()), ())), "data": []}
        table["data"] = [[] for _ in table["index"]]
    data = [[_cell(cell) for cell in row] for row in table["data"]]
    text = json.dumps({"columns": table["columns"], "index": table["index"], "data": data})
    frame = {"_module": "pandas.core.frame", "_class": "DataFrame", "_object": text, "orient": "split"}
    types = value.get("dtype")
    return frame | ({"dtype": {name: str(kind) for name, kind in types.items()}} if isinstance(types, dict) else {})
