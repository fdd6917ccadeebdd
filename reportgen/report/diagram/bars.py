"""A plant as level bus bars in rows, joined by plumb wires."""

from collections.abc import Iterator
from typing import NamedTuple

from reportgen.report.diagram import stations as st
from reportgen.report.diagram.bar_order import Arrangement, Slot
from reportgen.report.diagram.graph import Branch, Graph
from reportgen.report.diagram.shapes import Shape, Shapes, bounds, moved, stroke, symbol
from reportgen.report.diagram.spacing import Column
from reportgen.report.diagram.symbols import RIGHT

_SAME_LEVEL = 2.2  # voltages within this ratio share rows
_HOP = 4.0


class Style(NamedTuple):
    """`air` is the bare wire left at each bar. A narrow drawing has each bar's label under those of its feeds."""

    by_voltage: bool
    is_narrow: bool
    air: float


class Drop(NamedTuple):
    """What a wire between two rows carries: by the upper bar, in the middle, and by the lower bar."""

    head: list[Shapes]
    body: list[Shapes]
    tail: list[Shapes]


class Plant:
    """An arrangement with its heights."""

    def __init__(self, graph: Graph, arranged: Arrangement, style: Style) -> None:
        self.graph, self.arranged, self.air = graph, arranged, style.air
        self.over: dict[str, list[Column]] = {bus: [] for bus in graph.nodes}
        self.under: dict[str, list[Column]] = {bus: [] for bus in graph.nodes}
        self.labels = {bus: st.bus_label(node, 0, -3, voltage=True, rise=1) for bus, node in graph.nodes.items()}
        # What comes down to a bar keeps this much of its height free for the bar's label.
        self.lift = {bus: -bounds(figure).top - 2 if style.is_narrow else 0.0 for bus, figure in self.labels.items()}
        for branch in sorted(graph.branches, key=lambda branch: branch.kind == "generator"):
            if branch.is_shunt:
                self._add_shunt(branch.seen_from(branch.buses[0]))
        self.drops = {slot: self._drop(slot) for slot in arranged.slots if slot.kind in ("wire", "third")}
        self.ties = {slot: self._tie(slot) for slot in arranged.slots if slot.kind == "tie"}
        self.y = self._heights(self._rows() if style.by_voltage else arranged.row)

    def _branch(self, slot: Slot) -> Branch:
        return self.graph.branches[slot.branch].seen_from(slot.bus)

    def _add_shunt(self, branch: Branch) -> None:
        """Power comes in from above, but for a generator alone under its transformer."""
        bus = branch.ends[0].bus
        is_alone = len(self.graph.at[bus]) == 2 and bool(self.arranged.above[bus])
        if branch.kind in ("supply", "arrival") or (branch.kind == "generator" and not is_alone):
            figures = st.stations(branch)[::-1]
            figure, _, bottom = st.stack(figures, 0, gap=4)
            drop = bottom + self.air + 4 + self.lift[bus]
            figure = [*moved(figure, 0, -drop), st.wire(branch.body, 0, -bounds(figures[0]).top - drop, 0, 0)]
            self.over[bus].append(Column(figure, "shunt", lower=bus))
        else:
            self.under[bus].append(Column(st.hanging(branch, self.air + 3), "shunt", upper=bus))

    def _third_side(self, slot: Slot) -> int:
        legs = [other.kind for other in self.arranged.slots if other.branch == slot.branch]
        return -1 if legs[0] == "third" else 1

    def _drop(self, slot: Slot) -> Drop:
        branch = self._branch(slot)
        head = [st.station(device) for device in branch.ends[0].devices]
        body = st.body(branch, third_side=self._third_side(slot))
        tail = st.far_stations(branch.ends[2 if slot.kind == "third" else 1])
        return Drop([*head, body], [], tail) if len(branch.ends) == 3 else Drop(head, [body], tail)

    def _tie(self, slot: Slot) -> Shapes:
        figure: Shapes = []
        for station in st.stations(self._branch(slot), RIGHT):
            figure += moved(station, bounds(figure).right + 5 - bounds(station).left, 0)
        box = bounds(figure)
        return [*figure, st.wire(self._branch(slot).body, box.left, 0, box.right, 0)]

    def _rows(self) -> dict[str, int]:
        """Each bar's row, one voltage level under another. A spare tertiary, and what a loop encloses, stay put."""
        nodes, arranged = self.graph.nodes, self.arranged
        free = {s.target for s in self.drops if s.kind == "third" and len(self.graph.at.get(s.target, ())) == 1}
        free |= {b for bus, over in arranged.above.items() for b in over if nodes[b].voltage_v < nodes[bus].voltage_v}
        floors = dict.fromkeys(nodes, 0)
        row, top = arranged.row, max(node.voltage_v for node in nodes.values())
        for volts in sorted({node.voltage_v for bus, node in nodes.items() if bus not in free}, reverse=True):
            if volts * _SAME_LEVEL > top:
                continue
            top = volts
            floor = max((row[bus] + 1 for bus in nodes if nodes[bus].voltage_v > volts and bus not in free), default=0)
            floors |= {b: floor for b in nodes if nodes[b].voltage_v <= volts and b not in free and arranged.above[b]}
            row = {}
            for group in arranged.groups:
                lowest = max([*(row[bus] + 1 for bus in arranged.above[group[0]]), *(floors[bus] for bus in group)])
                row |= dict.fromkeys(group, lowest)
        return row

    def _reach(self, bus: str, *, loads: bool) -> tuple[float, float]:
        """How far what belongs to a bar rises over it and hangs under it."""
        group = next(group for group in self.arranged.groups if bus in group)
        figures = [self.labels[bus], *(tie for slot, tie in self.ties.items() if slot.bus in group)]
        figures += [column.figure for column in (*self.over[bus], *(self.under[bus] if loads else ()))]
        box = bounds([shape for figure in figures for shape in figure])
        return -box.top, max(box.bottom, 0.0)

    def _heights(self, row: dict[str, int]) -> dict[str, float]:
        arranged, air = self.arranged, self.air
        needs: dict[str, list[tuple[str, float]]] = {bus: [] for bus in row}
        for bus in row:
            rise = self._reach(bus, loads=False)[0] + air + 2
            for other in arranged.above[bus]:
                needs[bus].append((other, self._reach(other, loads=other in arranged.enclosed[bus])[1] + rise))
            for slot, drop in self.drops.items():
                upper = st.height_of(drop.head + drop.body) + 2 * air
                spans = slot.bus in arranged.enclosed[bus] and not slot.target
                if slot.target == bus or spans:
                    needs[bus].append(
                        (slot.bus, st.height_of([*drop.head, *drop.body, *drop.tail]) + 2 * air + 2 + self.lift[bus])
                    )
                if (slot.target == bus or spans) and not drop.body:
                    needs[bus].append((slot.bus, upper + rise - 10 + (30 if spans else 0)))
        for slot, crossed in arranged.crossings:
            drop = self.drops[slot]
            needs[crossed].append((slot.bus, st.height_of(drop.head + drop.body) + 2 * air + _HOP))
            needs[slot.target].append((crossed, st.height_of(drop.tail) + 2 * air + _HOP + self.lift[slot.target]))
        y: dict[str, float] = {}
        level = -12.0
        for number in sorted(set(row.values())):
            buses = [bus for bus in row if row[bus] == number]
            level = max([level + 12, *(y[other] + need for bus in buses for other, need in needs[bus])])
            y |= dict.fromkeys(buses, level)
        return y

    def columns(self) -> Iterator[Column]:
        """The columns from left to right, each at its own height and at x = 0."""
        unlabelled = {bus for bus, lift in self.lift.items() if lift}
        for slot in self.arranged.slots:
            bus, y = slot.bus, self.y[slot.bus]
            end = stroke("bar", 0, y, 0, y, bus, self.graph.nodes[bus].ink)
            if slot.kind == "left":
                yield Column([end, *(() if self.lift[bus] else moved(self.labels[bus], 0, y))], "left", bus)
            elif slot.kind == "right":
                over = [*self.over[bus][:1], *self._label(unlabelled, bus), *self.over[bus][1:]]
                for column in (*over, *self.under[bus]):
                    yield column._replace(figure=moved(column.figure, 0, y))
                yield Column([end], "right", bus)
            elif slot.kind == "tie":
                yield Column(moved(self.ties[slot], 0, y), "tie", branch=slot.branch)
            else:
                upper = bus if slot.kind == "wire" else ""
                yield Column(self._wire(slot), slot.kind, upper, slot.target, slot.branch)
                for column in self._label(unlabelled, slot.target):
                    yield column._replace(figure=moved(column.figure, 0, self.y[slot.target]))

    def _label(self, unlabelled: set[str], bus: str) -> list[Column]:
        """In a narrow drawing, a bar's label follows its first feed."""
        if bus not in unlabelled:
            return []
        unlabelled.remove(bus)
        return [Column(self.labels[bus], "label", lower=bus)]

    def _wire(self, slot: Slot) -> Shapes:
        drop, part = self.drops[slot], self._branch(slot).body
        top = self.y[slot.bus]
        figure, centre, bottom = st.stack(drop.head, top + self.air + 1)
        if slot.kind == "third":
            figure, top = [], centre
        if not slot.target:
            tail, end, _ = st.stack(drop.tail, bottom + 4)
            return [*figure, *tail, st.wire(part, 0, top, 0, end)]
        end = self.y[slot.target]
        tail_top = end - self.lift[slot.target] - self.air - 1 - st.height_of(drop.tail)
        crossed = [self.y[bus] - _HOP - self.air + 2.5 for other, bus in self.arranged.crossings if other == slot]
        floor = min([tail_top - 2.5 if drop.tail else tail_top, *crossed])
        ceiling = bottom + 2.5
        spare = floor - ceiling - st.height_of(drop.body)
        figure += st.stack(drop.body, ceiling + min(max(spare, 0) / 2, 24))[0] + st.stack(drop.tail, tail_top)[0]
        return [*figure, st.wire(part, 0, top, 0, end)]

    def draw(self, columns: list[Column], xs: list[float]) -> Shapes:
        figure: Shapes = []
        place = {(c.kind, c.upper or c.branch): x for c, x in zip(columns, xs, strict=True)}
        mains = {c.branch: x for c, x in zip(columns, xs, strict=True) if c.kind == "wire"}
        for bus, node in self.graph.nodes.items():
            figure.append(
                stroke("bar", place["left", bus], self.y[bus], place["right", bus], self.y[bus], bus, node.ink)
            )
        for column, x in zip(columns, xs, strict=True):
            hidden = "wire" if column.kind == "tie" else "bar"
            figure += moved((shape for shape in column.figure if shape.kind != hidden), x, 0)
            if column.kind == "tie":
                branch = self.graph.branches[column.branch]
                left, right = sorted(branch.buses, key=lambda bus: place["left", bus])
                figure.append(
                    st.wire(branch.body, place["right", left], self.y[left], place["left", right], self.y[left])
                )
            elif column.kind == "third":
                leg, main = column.figure[-1], mains[column.branch]
                start = main + (st.THIRD_WINDING_OFFSET if x > main else -st.THIRD_WINDING_OFFSET)
                figure.append(stroke("wire", start, leg.top, x, leg.top, leg.owner, leg.ink))
            if column.kind not in ("left", "right", "label"):
                for bus in filter(None, (column.upper, column.lower)):
                    figure += symbol("joint", x, self.y[bus], bus, self.graph.nodes[bus].ink)
        return _with_hops(figure)


def _with_hops(figure: Shapes) -> Shapes:
    """A plumb wire jumps over each bar or level wire that it crosses."""
    level = [s for s in figure if s.kind in ("wire", "bar") and s.top == s.bottom]
    drawn: list[Shape] = []
    for shape in figure:
        if shape.kind == "wire" and shape.left == shape.right:
            x, top, bottom = shape.left, shape.top, shape.bottom
            for y in sorted({s.top for s in level if s.left < x < s.right and top + 1 < s.top < bottom - 1}):
                drawn += [shape._replace(bottom=y - _HOP), *symbol("hop", x, y, shape.owner, shape.ink)]
                shape = shape._replace(top=y + _HOP)
        drawn.append(shape)
    return drawn
