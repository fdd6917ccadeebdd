"""By which kind of path each machine reaches a fault at each bus."""

from functools import cached_property

import numpy as np

from reportgen.network.arrays import Indices, Mask
from reportgen.network.graph import RootedGraph, islands
from reportgen.network.topology import Network
from reportgen.study.schema.machines import AnyMachine, Generator


def sustains(machine: AnyMachine) -> bool:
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
        """By node, how many of these buses have its label."""
        found = labels[[self._network.index[bus] for bus in places]]
        return np.bincount(found, minlength=len(labels))[labels]

    @cached_property
    def meshed(self) -> Mask:
        """Some supply or machine reaches the fault through a loop."""
        network, graph = self._network, self._graph
        places = [element.bus for element in (*network.sources, *network.generators, *network.motors)]
        edges = graph.is_bridge & (graph.start != graph.root)
        radial = islands(graph.root + 1, graph.start[edges], graph.end[edges])
        return np.asarray(self._count(places, radial) < self._count(places, network.island))[: self._buses]

    @cached_property
    def _holders(self) -> tuple[Indices, Indices]:
        """Supplies and synchronous generators, by node: in its subtree, and on the root's side of a fault there."""
        network, graph = self._network, self._graph
        places = [element.bus for element in (*network.sources, *filter(sustains, network.generators))]
        at = self._count(places, np.arange(graph.root + 1))
        before = np.concatenate([[0], np.cumsum(at[graph.order])])
        under = before[graph.entry + graph.size] - before[graph.entry]
        above = self._count(places, network.island) - at
        np.subtract.at(above, graph.parent[graph.hangs], under[graph.hangs])
        return under, above

    def is_own(self, machine: AnyMachine) -> Mask:
        """The machine's part has no supply and no other synchronous generator to hold up its voltage."""
        graph, bus = self._graph, self._network.index[machine.bus]
        under, above = self._holders
        entry = graph.entry[bus]
        tops = np.flatnonzero(graph.hangs & (graph.entry <= entry) & (entry < graph.entry + graph.size))
        holders = above.copy()
        holders[graph.parent[tops]] = under[tops]
        own = holders == int(sustains(machine))
        own[bus] = True
        return np.asarray(own[: self._buses])
