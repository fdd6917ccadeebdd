"""How each kind of element enters the sequence networks."""

from collections.abc import Callable, Sequence
from typing import Any

from reportgen.network.elements.reactor import reactor_impedance
from reportgen.network.elements.transformer import legs
from reportgen.network.sequence.branches import BranchWriter
from reportgen.network.sequence.rules import ImpedanceRules
from reportgen.network.topology import Network
from reportgen.study.kinds import NETWORK_ROLES, require_every_kind
from reportgen.study.schema.base import Element
from reportgen.study.schema.grid import AnyTransformer, Line, Reactor, Source, ThreeWindingTransformer, Transformer
from reportgen.study.schema.loads import Capacitor, Inverter, Load
from reportgen.study.schema.machines import Generator, Motor

Stamp = Callable[[Any, ImpedanceRules, Network, BranchWriter], None]


def _reactor(reactor: Reactor, rules: ImpedanceRules, network: Network, writer: BranchWriter) -> None:
    start, end = network.index[reactor.from_bus], network.index[reactor.to_bus]
    writer.series(reactor.id, start, end, reactor_impedance(reactor, network.study))


def _transformer(transformer: AnyTransformer, rules: ImpedanceRules, network: Network, writer: BranchWriter) -> None:
    """An open terminal ends at a node of its own."""
    closed = network.closed_buses(transformer)
    nodes = [network.index[bus] if bus in closed else writer.new_node() for bus in transformer.buses]
    star = legs(transformer, network.study, rules.transformer_factors(transformer), tapped=rules.uses_taps)
    writer.transformer(transformer.id, star, nodes)


def _source(source: Source, rules: ImpedanceRules, network: Network, writer: BranchWriter) -> None:
    writer.shunt(source.id, network.index[source.bus], rules.source(source))


def _generator(generator: Generator, rules: ImpedanceRules, network: Network, writer: BranchWriter) -> None:
    writer.shunt(generator.id, network.index[generator.bus], rules.generator(generator))


def _motor(motor: Motor, rules: ImpedanceRules, network: Network, writer: BranchWriter) -> None:
    writer.shunt(motor.id, network.index[motor.bus], rules.motor(motor))


def _load(load: Load, rules: ImpedanceRules, network: Network, writer: BranchWriter) -> None:
    writer.shunt(load.id, network.index[load.bus], rules.load(load))


_STAMPS: tuple[tuple[tuple[type[Element], ...], Stamp | None], ...] = (
    # Lines are many: `SequenceBuilder` writes them all at once, and only once for each temperature.
    ((Line,), None),
    ((Reactor,), _reactor),
    ((Transformer, ThreeWindingTransformer), _transformer),
    ((Source,), _source),
    ((Generator,), _generator),
    ((Motor,), _motor),
    ((Load,), _load),
    # An inverter injects a current into a fault, and a capacitor takes no part in one.
    ((Inverter, Capacitor), None),
)
require_every_kind((model for models, _ in _STAMPS for model in models), *NETWORK_ROLES)


def write_branches(network: Network, rules: ImpedanceRules) -> BranchWriter:
    """The branches of every energised element but the lines."""
    writer = BranchWriter(len(network.bus_ids))
    for models, stamp in _STAMPS:
        if stamp is not None:
            elements: Sequence[Element] = network.live(*models)
            for element in elements:
                stamp(element, rules, network, writer)
    return writer
