"""A draft as the files that a person would have written: YAML with a row a line, and CSV for long lists."""

import csv
import io
import json
import re
import textwrap
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from reportgen.publish.importers.draft import Draft, Quantity, Remark, RemarkKind, Row
from reportgen.study.discovery import DEFAULT_NAME
from reportgen.study.kinds import NETWORK_ROLES, Role, kinds_with
from reportgen.study.problems import Location
from reportgen.study.schema.grid import Line

_LONGEST_INLINE_LIST = 25
_COMMENT_WIDTH = 118
_DIGITS = 8
_NAMES_IN_SUMMARY, _NAMES_IN_CHAPTER = 3, 12
_PLAIN_SCALAR = re.compile(r"[\w.][\w .+/%()-]*|[+-][0-9][\w .+/%-]*")
# The study lists its elements from the supply to the loads. Lines are many, so they follow the other series elements.
_ROLES = (Role.SUPPLY, Role.TRANSFORMER, Role.SERIES, Role.SHUNT)
_KINDS = sorted(kinds_with(*NETWORK_ROLES), key=lambda kind: (_ROLES.index(kind.role), kind.model is Line))


def remark_lines(remarks: Sequence[Remark], limit: int | None = None) -> list[str]:
    """The list of remarks as the terminal and the study's comments show it."""
    lines = []
    for kind, group in groupby(remarks, lambda remark: remark.kind):
        lines += ["", f"{kind.value}:"]
        for remark in group:
            lines += textwrap.wrap(
                remark.line(limit), _COMMENT_WIDTH, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False
            )
    return lines


def notices(draft: Draft) -> dict[str, str]:
    """The remarks as Markdown, by chapter, because whoever signs the report may never see the study's comments."""

    def items(kind: RemarkKind, limit: int) -> str:
        lines = (remark.line(limit) for remark in draft.remarks if remark.kind is kind)
        return "".join(f"- {_escaped(line)}\n" for line in lines)

    lists = [f"**{kind.value}**\n\n{bullets}" for kind in RemarkKind if (bullets := items(kind, _NAMES_IN_CHAPTER))]
    if not lists:
        return {}
    summary = f"**La red se importó de {draft.program}.** La descripción del sistema lista las diferencias.\n"
    if assumed := items(RemarkKind.ASSUMED, _NAMES_IN_SUMMARY):
        summary = f"{summary.rstrip()} **Antes de firmar, confirme estos datos:**\n\n{assumed}"
    chapter = [f"# Importación de {draft.program}\n", *lists]
    return {"resumen": summary, "descripcion": "\n".join(chapter)}


def _escaped(text: str) -> str:
    """The text with nothing that Markdown would take for emphasis, code or a link."""
    return re.sub(r"([\\`*_\[\]])", r"\\\1", text)


def _number(value: float, sign: str = "") -> str:
    text = f"{value + 0.0:{sign}.{_DIGITS}g}"
    # With exactly three decimals, the point could be taken for a thousands separator.
    return f"{text}0" if re.fullmatch(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}", text) else text


def _figure(value: float | complex | tuple[float, ...]) -> str:
    if isinstance(value, tuple):
        return "/".join(map(_number, value))
    if isinstance(value, complex):
        noise = abs(value) * 10.0**-_DIGITS
        real, imaginary = (part if abs(part) > noise else 0.0 for part in (value.real, value.imag))
        return f"{_number(real)}{_number(imaginary, '+')}j"
    return _number(value)


def _text(value: Any) -> str:
    if isinstance(value, Quantity):
        return f"{_figure(value.value)} {value.unit}"
    return _number(value) if isinstance(value, float) else str(value)


def _yaml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_yaml(item)}" for key, item in value.items() if item is not None) + "}"
    text = _text(value)
    is_plain = _PLAIN_SCALAR.fullmatch(text) and text.lower() != "null"
    return text if is_plain else json.dumps(text, ensure_ascii=False)


def _csv(rows: Sequence[Row]) -> bytes:
    """The rows as a CSV file, with the byte-order mark that makes Excel open it as UTF-8."""
    keys = dict.fromkeys(key for row in sorted(rows, key=len, reverse=True) for key in row)
    units = {key: _shared_unit([row[key] for row in rows if key in row]) for key in keys}

    def cell(row: Row, key: str) -> str:
        if key not in row:
            return ""
        return _figure(row[key].value) if units[key] else _text(row[key])

    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(f"{key} ({unit})" if unit else key for key, unit in units.items())
    for row in rows:
        writer.writerow(cell(row, key) for key in keys)
    return stream.getvalue().encode("utf-8-sig")


def _shared_unit(values: list[Any]) -> str | None:
    """The unit that all of a column's values have, if they have one; it then goes in the header."""
    units = {value.unit if isinstance(value, Quantity) else None for value in values}
    return units.pop() if len(units) == 1 else None


class StudyFiles:
    """The `files` of a draft, by name. `element_at` has the element written at each place, to trace an error to it.

    `comments` open the study, `comparison` is the source program's currents, and `texts` is Markdown by chapter.
    """

    def __init__(
        self,
        draft: Draft,
        header: Row,
        *,
        comments: Sequence[str] = (),
        comparison: Sequence[Row] = (),
        texts: Mapping[str, str] | None = None,
    ) -> None:
        self.files: dict[str, bytes] = {}
        self.element_at: dict[Location, str] = {}
        self._lines = [f"# {line}".rstrip() for line in comments] + ["", "formato: 1"]
        self._write_section("estudio", header)
        self._write_section("sistema", draft.system)
        if texts:
            self._write_texts(texts)
        # One bus states the voltage of its whole zone.
        heads = dict.fromkeys(draft.zones(draft.bus_kv).values())
        self._write_list("barras", [{"id": bus, "tension": Quantity(draft.bus_kv[bus], "kV")} for bus in heads])
        for kind in _KINDS:
            rows = draft.lists[kind.key]
            places = self._write_list(kind.key, rows)
            self.element_at |= {place: row["id"] for place, row in zip(places, rows, strict=True)}
        if comparison:
            self._write_comparison(draft.reference_name, comparison)
        self.files = {DEFAULT_NAME: "\n".join([*self._lines, ""]).encode(), **self.files}

    def _write_section(self, key: str, values: Row) -> None:
        self._lines += ["", f"{key}:", *(f"  {name}: {_yaml(value)}" for name, value in values.items())]

    def _write_texts(self, texts: Mapping[str, str]) -> None:
        self._lines += ["", "# La memoria imprime estos avisos. Borre de ellos lo que resuelva.", "textos:"]
        for chapter, text in texts.items():
            self.files[f"importacion-{chapter}.md"] = text.encode()
            self._lines.append(f"  {chapter}: {{agregar: importacion-{chapter}.md}}")

    def _write_list(self, key: str, rows: list[Row]) -> list[Location]:
        """Writes a list in the study or, if it is long, in a table of its own. Returns the place of each row."""
        if not rows:
            return []
        is_flat = not any(isinstance(value, dict) for row in rows for value in row.values())
        if len(rows) > _LONGEST_INLINE_LIST and is_flat:
            name, lines_above = f"{key}.csv", 1
            self.files[name] = _csv(rows)
            self._lines += ["", f"{key}: {name}"]
        else:
            self._lines += ["", f"{key}:"]
            name, lines_above = DEFAULT_NAME, len(self._lines)
            self._lines += [f"  - {_yaml(row)}" for row in rows]
        return [Location(name, lines_above + number) for number in range(1, len(rows) + 1)]

    def _write_comparison(self, program: str, rows: Sequence[Row]) -> None:
        self.files["comparacion.csv"] = _csv(rows)
        entry = {"nombre": program, "tabla": "comparacion.csv"}
        self._lines += ["", "# Corrientes del programa de origen. Quite esta clave si modifica la red."]
        self._lines += ["comparacion:", f"  - {_yaml(entry)}"]
