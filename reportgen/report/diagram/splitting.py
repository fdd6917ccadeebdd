"""Part a plant that is too large for one figure, at connectors."""

from reportgen.report.diagram.graph import Branch, Graph

_SMALLEST_SUBSYSTEM = 5  # in ends of branches
_SMALLEST_MESH = 8  # in buses


def split(graph: Graph) -> list[Graph]:
    """The part that holds the head, then the rest. Empty if no split is worth making."""
    kept = _all_but_a_subsystem(graph) or _half_of_a_mesh(graph)
    if not kept:
        return []
    branches: list[Branch] = []
    for branch in graph.branches:
        inside = [bus for bus in branch.buses if bus in kept]
        branch = branch.seen_from(inside[0]) if inside else branch
        for position, end in enumerate(branch.ends if inside else ()):
            if end.connector is None and end.bus not in kept:
                branch, arrival = branch.cut(position)
                branches.append(arrival)
        branches.append(branch)
    return sorted(Graph(graph.nodes, branches).islands(), key=lambda part: kept.isdisjoint(part.nodes))


def _all_but_a_subsystem(graph: Graph) -> set[str]:
    """The buses left without what hangs from the branch that parts the plant most evenly."""
    head, total = graph.head(), sum(map(len, graph.at.values()))
    best, most = set[str](), _SMALLEST_SUBSYSTEM - 1
    for position, branch in enumerate(graph.branches):
        if len(branch.buses) < 2:
            continue
        reached = graph.reach([head], without=position)
        for bus in (bus for bus in branch.buses if bus not in reached):
            beyond = graph.reach([bus], without=position)
            size = sum(len(graph.at[other]) for other in beyond)
            if min(size, total - size) > most:
                best, most = graph.nodes.keys() - beyond.keys(), min(size, total - size)
    return best


def _half_of_a_mesh(graph: Graph) -> set[str]:
    """Grow a region from the head by the bus that adds least to its border, and stop near the middle."""
    count = len(graph.nodes)
    if count < _SMALLEST_MESH or sum(len(branch.buses) - 1 for branch in graph.branches) < count:
        return set()
    neighbours = {
        bus: [other for position in graph.at[bus] for other in graph.branches[position].buses if other != bus]
        for bus in graph.nodes
    }
    region = [graph.head()]
    borders = [len(neighbours[region[0]])]
    while len(region) < 2 * count / 3:
        inside = set(region)
        growth = {
            other: sum(-1 if bus in inside else 1 for bus in neighbours[other])
            for member in region
            for other in neighbours[member]
            if other not in inside
        }
        region.append(min(growth, key=growth.__getitem__))
        borders.append(borders[-1] + growth[region[-1]])
    size = min(range(count // 3 + 1, len(region) + 1), key=lambda n: (borders[n - 1], abs(2 * n - count)))
    return set(region[:size])
