"""A study being put together from another program's model, with the record of what did not carry over."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple, TypeVar

from reportgen.spanish import join_words, natural_key
from reportgen.study.graph import reach
from reportgen.study.kinds import KINDS, Role, kinds_with
from reportgen.study.reading.keys import terminal_keys

# An element as a study's file gives it, by the study's own keys.
Row = dict[str, Any]
SERIES_LISTS = tuple(kind.key for kind in kinds_with(Role.SERIES))
TRANSFORMER_LISTS = tuple(kind.key for kind in kinds_with(Role.TRANSFORMER))
# The kinds with most terminals come first, so that «media» stands between «alta» and «baja».
_TERMINALS = sorted((terminal_keys(kind.model) for kind in KINDS), key=len, reverse=True)
_BUS_KEYS = tuple(dict.fromkeys(key for keys in _TERMINALS for key in keys))
# The source programs' fault studies are quadratic, so a large model is checked on a sample.
MOST_COMPARED_BUSES = 200
_LONGEST_ID = 80

ItemT = TypeVar("ItemT")


class Quantity(NamedTuple):
    """A value with the unit in which the study will state it. A tuple is written «13.8/0.48»."""

    value: float | complex | tuple[float, ...]
    unit: str


class RemarkKind(Enum):
    """What became of a datum of the model. The value heads its part of the list of remarks."""

    ASSUMED = "Datos supuestos, que debe confirmar"
    OMITTED = "No se importó"
    ADAPTED = "Se importó con cambios"


class Remark(NamedTuple):
    """One way in which the study differs from the model, and the names of what it affects."""

    kind: RemarkKind
    text: str
    names: tuple[str, ...]

    def line(self, limit: int | None = None) -> str:
        return f"{self.text} Afecta a {join_words(self.names, limit=limit)}." if self.names else self.text


class Reference(NamedTuple):
    """The source program's own maximum currents at one bus."""

    three_phase_a: float | None
    line_to_ground_a: float | None


def clean_name(name: object) -> str:
    """The name as one printable line that no spreadsheet takes for a formula."""
    text = "".join(character if character.isprintable() else " " for character in str(name))
    return re.sub(r"^[=+@#\s-]+", "", " ".join(text.split()))[:_LONGEST_ID].strip()


def buses_of(row: Row) -> list[str]:
    return [row[key] for key in _BUS_KEYS if key in row]


def is_in_service(row: Row) -> bool:
    return "en_servicio" not in row


def links_between(buses: Sequence[str]) -> list[tuple[str, str]]:
    """Pairs that join an element's first bus to each of its others."""
    return [(buses[0], other) for other in buses[1:]]


def evenly_sampled(items: list[ItemT], most: int = MOST_COMPARED_BUSES) -> list[ItemT]:
    """At most `most` items, evenly spaced, with the first and the last."""
    if len(items) <= most:
        return items
    return [items[round(n * (len(items) - 1) / (most - 1))] for n in range(most)]


@dataclass
class Draft:
    """The study that a model from `program` becomes.

    `lists` holds rows by the study's own keys. `gaps` are the pairs of buses that an omitted branch joined.
    `references` are the program's own currents by bus, which the study will cite as `reference_name`.
    """

    program: str
    system: Row = field(default_factory=dict)
    bus_kv: dict[str, float] = field(default_factory=dict)
    lists: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    gaps: list[tuple[str, str]] = field(default_factory=list)
    references: dict[str, Reference] = field(default_factory=dict)
    reference_name: str = ""
    _remarks: dict[tuple[RemarkKind, str], dict[str, None]] = field(default_factory=dict)
    _ids: set[str] = field(default_factory=set)

    def add(self, key: str, names: Iterable[str], in_service: bool = True, **values: Any) -> str:
        """Adds to the list `key` an element under the first of `names` that is free, and returns that id.

        Values that are None are left out.
        """
        choices = [name for name in map(clean_name, names) if name]
        chosen = next((name for name in choices if name.casefold() not in self._ids), None)
        chosen = chosen or f"{choices[-1]}_{len(self._ids)}"
        self._ids.add(chosen.casefold())
        row = {"id": chosen, **values, "en_servicio": None if in_service else "no"}
        self.lists[key].append({name: value for name, value in row.items() if value is not None})
        return chosen

    def open_end(self, element: str, bus: str) -> str:
        """A bus of its own for a winding whose switch is open: the transformer still grounds its other sides."""
        inner = clean_name(f"{element}-{bus}")
        if bus in self.bus_kv:
            self.bus_kv[inner] = self.bus_kv[bus]
        self.add("lineas", [f"S-{inner}"], in_service=False, de=bus, a=inner, z1=Quantity(0.0, "ohm"))
        self.note_adapted("Un devanado abierto queda en una barra propia, tras un enlace abierto.", element)
        return inner

    def dispatch(self, element: str, rating_kva: float, p_kw: float, q_kvar: float | None) -> Row:
        """The keys of what a generator delivers, cut to its rating: a study would refuse it, and the faults need it."""
        if p_kw < 0:
            self.note_omitted("La potencia activa que absorbe un generador o una batería.", element)
        p_kw = max(0.0, p_kw)
        scale = min(1.0, rating_kva / (abs(complex(p_kw, q_kvar or 0.0)) or rating_kva))
        if scale < 1:
            self.note_adapted("La generación que excede su potencia nominal se reduce a ella.", element)
        q = None if q_kvar is None else Quantity(scale * q_kvar, "kvar")
        return {"generacion": Quantity(scale * p_kw, "kW"), "q": q}

    def note_assumed(self, text: str, *names: str) -> None:
        self._note(RemarkKind.ASSUMED, text, names)

    def note_omitted(self, text: str, *names: str) -> None:
        self._note(RemarkKind.OMITTED, text, names)

    def note_adapted(self, text: str, *names: str) -> None:
        self._note(RemarkKind.ADAPTED, text, names)

    def _note(self, kind: RemarkKind, text: str, names: Iterable[str]) -> None:
        """Remarks with the same text are one, with the names of all."""
        self._remarks.setdefault((kind, text), {}).update(dict.fromkeys(map(clean_name, names)))

    @property
    def remarks(self) -> list[Remark]:
        """The remarks by kind, and within a kind as they arose."""
        return [
            Remark(kind, text, tuple(sorted(names, key=natural_key)))
            for wanted in RemarkKind
            for (kind, text), names in self._remarks.items()
            if kind is wanted
        ]

    def rows(self) -> Iterator[Row]:
        for rows in self.lists.values():
            yield from rows

    def remove(self, ids: set[str]) -> None:
        for rows in self.lists.values():
            rows[:] = [row for row in rows if row["id"] not in ids]

    def prune(self) -> None:
        """Drops what no source can reach. A load behind an omitted branch moves to the last bus that remains."""
        synchronous = [row for row in self.lists["generadores"] if row.get("tipo") != "induccion"]
        feeds = [row["barra"] for row in (*self.lists["acometidas"], *synchronous)]
        links = [link for row in self.rows() for link in links_between(buses_of(row))]
        reached = reach(feeds, _neighbours(links).__getitem__)
        anchors = _nearest(list(reached), [*links, *self.gaps])
        for load in self.lists["cargas"]:
            if load["barra"] not in reached and load["barra"] in anchors:
                load["barra"] = anchors[load["barra"]]
                text = "Las cargas tras un elemento omitido pasan a la barra que lo alimenta, sin sus pérdidas."
                self.note_adapted(text, load["id"])
        lost = {row["id"] for row in self.rows() if buses_of(row)[0] not in reached}
        buses = {*self.bus_kv, *(bus for row in self.rows() for bus in buses_of(row))} - reached.keys()
        if lost:
            self.note_omitted("Elementos a los que no llega ninguna fuente en el estudio.", *lost)
        if buses:
            self.note_omitted("Barras a las que no llega ninguna fuente en el estudio.", *buses)
        self.remove(lost)
        self.bus_kv = {bus: kv for bus, kv in self.bus_kv.items() if bus in reached}

    def zones(self, first: Iterable[str]) -> dict[str, str]:
        """For each bus, the earliest of `first` that series elements join it to, which heads its voltage zone."""
        neighbours = _neighbours((row["de"], row["a"]) for key in SERIES_LISTS for row in self.lists[key])
        head_of: dict[str, str] = {}
        for bus in first:
            if bus not in head_of:
                head_of |= dict.fromkeys(reach([bus], neighbours.__getitem__), bus)
        return head_of


def _neighbours(links: Iterable[tuple[str, str]]) -> defaultdict[str, list[str]]:
    neighbours: defaultdict[str, list[str]] = defaultdict(list)
    for one, other in links:
        neighbours[one].append(other)
        neighbours[other].append(one)
    return neighbours


def _nearest(starts: list[str], links: Iterable[tuple[str, str]]) -> dict[str, str]:
    """For each bus that the links lead to, the closest of `starts`."""
    neighbours = _neighbours(links)
    nearest = {bus: bus for bus in starts}
    for bus in reach(starts, neighbours.__getitem__):
        for other in neighbours[bus]:
            nearest.setdefault(other, nearest[bus])
    return nearest
