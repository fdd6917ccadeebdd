"""The impedance correction factors of IEC 60909-0, element by element."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Literal

import numpy as np

from reportgen.analysis.standards.iec import factors
from reportgen.network.arrays import Floats, Indices
from reportgen.network.elements.machine import nameplate, rated_power_factor
from reportgen.network.elements.transformer import pairs
from reportgen.network.graph import islands
from reportgen.network.topology import Network
from reportgen.study.schema.grid import AnyTransformer, Series, Transformer
from reportgen.study.schema.machines import AnyMachine, Generator

Symbol = Literal["KT", "KG", "KS", "KSO", "KG,S", "KT,S"]


class WindingPair(Enum):
    """Two of a three-winding transformer's windings, in the order of its tests."""

    HIGH_MIDDLE = auto()
    HIGH_LOW = auto()
    MIDDLE_LOW = auto()


@dataclass(frozen=True, kw_only=True)
class Correction:
    """A factor with the figures that it comes from; those that its formula lacks keep their default.

    `un_v` is the nominal voltage of the generator's bus for KG, and of the high side for a unit. `ratio` is
    UrTLV/UrTHV. `pair` tells apart the factors of a three-winding transformer.
    """

    element: str
    symbol: Symbol
    value: float
    c_max: float
    x_t: float | None = None
    xd2: float | None = None
    sin_phi: float | None = None
    un_v: float | None = None
    urg_v: float | None = None
    ratio: float | None = None
    p_g: float = 0.0
    pair: WindingPair | None = None


@dataclass(frozen=True)
class Unit:
    """A power station unit. `terminals` are the buses at the generator's voltage; `auxiliaries`, those behind them."""

    generator: Generator
    transformer: Transformer
    terminals: Indices
    auxiliaries: Indices

    @property
    def p_g(self) -> float:
        """The generator's range of voltage regulation, which counts only without an on-load tap changer."""
        return 0.0 if self.transformer.on_load_tap_changer else self.generator.voltage_range


# The corrections of each element, by its id: one, or one for each pair of windings.
CorrectionsById = dict[str, tuple[Correction, ...]]


def _sin_phi(machine: AnyMachine) -> float:
    return math.sqrt(1 - rated_power_factor(machine) ** 2)


def _reactance_pu(transformer: Transformer) -> float:
    (test,) = pairs(transformer)
    return test.z1.imag


class Corrections:
    """The factors of one network's maximum faults. Minimum faults have none."""

    def __init__(self, network: Network) -> None:
        self.network, self.study = network, network.study
        self.c_max: Floats = factors.voltage_factors(network.nominal_v, self.study.system.low_voltage_tolerance)

    def _c_max_at(self, bus: str) -> float:
        return float(self.c_max[self.network.index[bus]])

    @cached_property
    def units(self) -> list[Unit]:
        """The units that are whole. A generator without its transformer, or the reverse, is corrected by itself."""
        network = self.network
        closed = {t.id: t for t in network.transformers if len(network.closed_buses(t)) == 2}
        units = []
        for generator in network.generators:
            if isinstance(transformer := closed.get(generator.unit_transformer or ""), Transformer):
                units.append(self._unit(generator, transformer))
        return units

    def _unit(self, generator: Generator, transformer: Transformer) -> Unit:
        network, bus = self.network, self.network.index[generator.bus]
        tree = network.tree

        def joined(kept: list[bool]) -> Indices:
            """The buses that the generator reaches through the links that are kept."""
            edges = np.array(kept) & (tree.start != tree.root)
            label = islands(tree.root + 1, tree.start[edges], tree.end[edges])[: len(network.bus_ids)]
            return np.flatnonzero(label == label[bus])

        terminals = joined([isinstance(link.element, Series) for link in network.links])
        behind = joined([link.element is not transformer for link in network.links])
        if network.index[transformer.high_bus] in behind:
            # Another path goes round the transformer, so that no part of the network lies behind it.
            return Unit(generator, transformer, terminals=np.array([bus], np.intp), auxiliaries=np.zeros(0, np.intp))
        return Unit(generator, transformer, terminals=terminals, auxiliaries=np.setdiff1d(behind, terminals))

    def of_transformer(self, transformer: AnyTransformer) -> Iterator[Correction]:
        """KT of each pair of windings, with the cmax of the pair's lower side."""
        lower_bus: dict[WindingPair | None, str]
        if isinstance(transformer, Transformer):
            lower_bus = {None: transformer.low_bus}
        else:
            _, middle, low = transformer.buses
            lower_bus = {WindingPair.HIGH_MIDDLE: middle, WindingPair.HIGH_LOW: low, WindingPair.MIDDLE_LOW: low}
        for test, (pair, bus) in zip(pairs(transformer), lower_bus.items(), strict=True):
            c_max, x_t = self._c_max_at(bus), test.z1.imag
            k_t = factors.transformer_factor(c_max, x_t)
            yield Correction(element=transformer.id, symbol="KT", value=k_t, c_max=c_max, x_t=x_t, pair=pair)

    def of_machine(self, machine: AnyMachine) -> Correction:
        """KG = Un/(UrG·(1 + pG))·cmax/(1 + x″d·sin φ), for synchronous motors too."""
        plate = nameplate(machine, self.study)
        un_v, urg_v = self.study.nominal_v[machine.bus], plate.voltage_v
        c_max, xd2, sin_phi = self._c_max_at(machine.bus), plate.xd2_pu, _sin_phi(machine)
        p_g = machine.voltage_range if isinstance(machine, Generator) else 0.0
        return Correction(
            element=machine.id,
            symbol="KG",
            value=un_v / (urg_v * (1 + p_g)) * c_max / (1 + xd2 * sin_phi),
            c_max=c_max,
            xd2=xd2,
            sin_phi=sin_phi,
            un_v=un_v,
            urg_v=urg_v,
            p_g=p_g,
        )

    def of_unit(self, unit: Unit) -> Correction:
        """The factor of a unit's generator and transformer alike, for faults outside the unit.

        KS = (UnQ/UrG)²·(UrTLV/UrTHV)²·cmax/(1 + |x″d − xT|·sin φ) with an on-load tap changer, and without it
        KSO = UnQ/(UrG·(1 + pG))·(UrTLV/UrTHV)·cmax/(1 + x″d·sin φ).
        """
        generator, transformer = unit.generator, unit.transformer
        plate = nameplate(generator, self.study)
        un_v, urg_v = self.study.nominal_v[transformer.high_bus], plate.voltage_v
        c_max, xd2, sin_phi = self._c_max_at(transformer.high_bus), plate.xd2_pu, _sin_phi(generator)
        high_v, low_v = transformer.voltages_v
        ratio, p_g = low_v / high_v, unit.p_g
        symbol: Symbol
        if transformer.on_load_tap_changer:
            symbol, x_t = "KS", _reactance_pu(transformer)
            value = (un_v / urg_v * ratio) ** 2 * c_max / (1 + abs(xd2 - x_t) * sin_phi)
        else:
            symbol, x_t = "KSO", None
            value = un_v / (urg_v * (1 + p_g)) * ratio * c_max / (1 + xd2 * sin_phi)
        return Correction(
            element=generator.id,
            symbol=symbol,
            value=value,
            c_max=c_max,
            x_t=x_t,
            xd2=xd2,
            sin_phi=sin_phi,
            un_v=un_v,
            urg_v=urg_v,
            ratio=ratio,
            p_g=p_g,
        )

    def of_generator_inside(self, unit: Unit) -> Correction:
        """KG,S = cmax/(1 + x″d·sin φ)/(1 + pG), for faults inside the unit."""
        generator = unit.generator
        c_max, sin_phi, p_g = self._c_max_at(generator.bus), _sin_phi(generator), unit.p_g
        xd2 = nameplate(generator, self.study).xd2_pu
        k_gs = c_max / (1 + xd2 * sin_phi) / (1 + p_g)
        return Correction(
            element=generator.id, symbol="KG,S", value=k_gs, c_max=c_max, xd2=xd2, sin_phi=sin_phi, p_g=p_g
        )

    def of_transformer_inside(self, unit: Unit) -> Correction:
        """KT,S = cmax/(1 − xT·sin φ)/(1 + pG), for faults in the unit's auxiliaries."""
        c_max, sin_phi, p_g = self._c_max_at(unit.generator.bus), _sin_phi(unit.generator), unit.p_g
        x_t = _reactance_pu(unit.transformer)
        k_ts = c_max / (1 - x_t * sin_phi) / (1 + p_g)
        return Correction(
            element=unit.transformer.id, symbol="KT,S", value=k_ts, c_max=c_max, x_t=x_t, sin_phi=sin_phi, p_g=p_g
        )

    @cached_property
    def outside(self) -> CorrectionsById:
        """The corrections for faults outside every unit. A unit's transformer has its generator's."""
        network = self.network
        by_id = {transformer.id: tuple(self.of_transformer(transformer)) for transformer in network.transformers}
        machines: list[AnyMachine] = [*network.generators, *network.motors]
        by_id |= {machine.id: (self.of_machine(machine),) for machine in machines if machine.kind == "sincrono"}
        for unit in self.units:
            by_id[unit.generator.id] = by_id[unit.transformer.id] = (self.of_unit(unit),)
        return by_id

    def within(self, unit: Unit, *, at_terminals: bool) -> CorrectionsById:
        """The corrections for faults inside a unit.

        At the terminals the transformer feeds its partial current uncorrected, which is the higher figure.
        """
        return self.outside | {
            unit.generator.id: (self.of_generator_inside(unit),),
            unit.transformer.id: () if at_terminals else (self.of_transformer_inside(unit),),
        }

    def for_bus(self, bus: int) -> CorrectionsById:
        """The corrections behind the maximum faults of one bus."""
        for unit in self.units:
            if bus in unit.terminals or bus in unit.auxiliaries:
                return self.within(unit, at_terminals=bus in unit.terminals)
        return self.outside
