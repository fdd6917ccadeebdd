"""Graph walks over ids, in near-linear time and without recursion. Those over arrays are in `network.graph`."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

from reportgen.study.schema.base import Element

ElementT = TypeVar("ElementT", bound=Element)


class Groups:
    """Disjoint sets of bus ids. A bus that was never joined is a group by itself."""

    def __init__(self, links: Iterable[Iterable[str]] = ()) -> None:
        self._parent: dict[str, str] = {}
        for buses in links:
            self.join(*buses)

    def copy(self) -> "Groups":
        other = Groups()
        other._parent = dict(self._parent)
        return other

    def of(self, bus: str) -> str:
        """The bus that stands for its group."""
        parent, root = self._parent, bus
        while root in parent:
            root = parent[root]
        while bus != root:
            parent[bus], bus = root, parent[bus]
        return root

    def join(self, first: str = "", *others: str) -> None:
        """The first bus's group takes in the others. An id that could not be read, and is empty, joins nothing."""
        for bus in others:
            if first and bus and (other := self.of(bus)) != (root := self.of(first)):
                self._parent[other] = root
            first = first or bus


def reach(starts: Iterable[str], neighbours: Callable[[str], Iterable[str]]) -> dict[str, int]:
    """The ids that can be reached from `starts`, nearest first, each with its distance in steps."""
    distance = dict.fromkeys(starts, 0)
    queue = list(distance)
    for here in queue:
        for neighbour in neighbours(here):
            if neighbour not in distance:
                distance[neighbour] = distance[here] + 1
                queue.append(neighbour)
    return distance


def by_bus(elements: Iterable[ElementT]) -> dict[str, list[ElementT]]:
    """The elements that touch each bus."""
    touching: dict[str, list[ElementT]] = defaultdict(list)
    for element in elements:
        for bus in element.buses:
            touching[bus].append(element)
    return touching


def path_between(start: str, end: str, elements_at: dict[str, list[ElementT]]) -> list[ElementT]:
    """A shortest path, from `end` back to `start`; empty if there is none."""
    came_by: dict[str, tuple[str, ElementT] | None] = {start: None}
    queue = [start]
    for bus in queue:
        if bus == end:
            break
        for element in elements_at.get(bus, ()):
            for other in element.buses:
                if other not in came_by:
                    came_by[other] = bus, element
                    queue.append(other)
    path = []
    while step := came_by.get(end):
        end, element = step
        path.append(element)
    return path
