"""By which kind of path each machine reaches a fault at each bus."""

from functools import cached_property

import numpy as np

from reportgen.network.arrays import Indices, Mask
from reportgen.network.graph import RootedGraph, islands
from reportgen.network.topology import Network
from reportgen.study.schema.machines import AnyMachine, Generator


def sustains(machine: AnyMachine) -> bool:
    """Whether a machine goes on feeding a fault, as only a synchronous generator does."""
    return isinstance(machine, Generator) and machine.kind == "sincrono"


class FeedingPaths:
    """A bolted fault cuts the network at its bus into parts that do not see each other. Masks are by faulted bus."""

    def __init__(self, network: Network) -> None:
        self._network, self._buses = network, len(network.bus_ids)
        tree = network.tree
        # One edge from the root to each island, so that every loop is one of branches.
        kept = tree.start != tree.root
        from_root = np.flatnonzero(~kept)
        kept[from_root[np.unique(network.island[tree.end[from_root]], return_index=True)[1]]] = True
        self._graph = RootedGraph(tree.root + 1, tree.start[kept], tree.end[kept], tree.root)

    def _count(self, places: list[str], labels: Indices) -> Indices:
        """How many of these buses have the same label as each node."""
        their_labels = labels[[self._network.index[bus] for bus in places]]
        return np.bincount(their_labels, minlength=len(labels))[labels]

    @cached_property
    def meshed(self) -> Mask:
        """The buses whose fault some supply or machine reaches through a loop."""
        network, graph = self._network, self._graph
        places = [element.bus for element in (*network.sources, *network.generators, *network.motors)]
        edges = graph.is_bridge & (graph.start != graph.root)
        radial = islands(graph.root + 1, graph.start[edges], graph.end[edges])
        return np.asarray(self._count(places, radial) < self._count(places, network.island))[: self._buses]

    @cached_property
    def _sustaining_sources(self) -> tuple[Indices, Indices]:
        """How many supplies and synchronous generators are in each node's subtree, and how many on the root's side."""
        network, graph = self._network, self._graph
        places = [element.bus for element in (*network.sources, *filter(sustains, network.generators))]
        at = self._count(places, np.arange(graph.root + 1))
        before = np.concatenate([[0], np.cumsum(at[graph.order])])
        under = before[graph.entry + graph.size] - before[graph.entry]
        above = self._count(places, network.island) - at
        np.subtract.at(above, graph.parent[graph.hangs], under[graph.hangs])
        return under, above

    def is_own(self, machine: AnyMachine) -> Mask:
        """The buses whose fault leaves this machine with no supply or other generator to hold up its voltage."""
        graph, bus = self._graph, self._network.index[machine.bus]
        under, above = self._sustaining_sources
        entry = graph.entry[bus]
        # A fault at the parent of one of these nodes leaves the machine in that node's subtree.
        tops = np.flatnonzero(graph.hangs & (graph.entry <= entry) & (entry < graph.entry + graph.size))
        in_its_part = above.copy()
        in_its_part[graph.parent[tops]] = under[tops]
        itself = 1 if sustains(machine) else 0
        own = in_its_part == itself
        own[bus] = True
        return np.asarray(own[: self._buses])
