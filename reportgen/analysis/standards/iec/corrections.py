"""The impedance correction factors of IEC 60909-0, element by element."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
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
_PAIR_NAMES = ("alta-media", "alta-baja", "media-baja")


@dataclass(frozen=True)
class Correction:
    """A factor with the figures that it comes from; those that its formula lacks keep their default.

    `un_v` is the nominal voltage of the generator's bus for KG, and of the high side for a unit. `ratio` is
    UrTLV/UrTHV. `pair` names the windings of a three-winding transformer.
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
    pair: str | None = None


@dataclass(frozen=True)
class Unit:
    """A power station unit. `terminals` are the buses at the generator's voltage; `auxiliaries`, those behind them."""

    generator: Generator
    transformer: Transformer
    terminals: Indices
    auxiliaries: Indices


def _sin_phi(machine: AnyMachine) -> float:
    return math.sqrt(1 - rated_power_factor(machine) ** 2)


class Corrections:
    """The factors of one network's maximum faults. Minimum faults have none."""

    def __init__(self, network: Network) -> None:
        self.network, self.study = network, network.study
        self.c_max: Floats = factors.voltage_factors(network.nominal_v, self.study.system.low_voltage_tolerance)

    def c_at(self, bus: str) -> float:
        return float(self.c_max[self.network.index[bus]])

    @cached_property
    def units(self) -> list[Unit]:
        """A generator whose transformer is out of service, or the reverse, is corrected as if it stood alone."""
        network = self.network
        closed = {t.id: t for t in network.transformers if len(network.closed_buses(t)) == 2}
        found = []
        for generator in network.generators:
            if isinstance(transformer := closed.get(generator.unit_transformer or ""), Transformer):
                found.append(Unit(generator, transformer, *self._inside(generator, transformer)))
        return found

    def _inside(self, generator: Generator, transformer: Transformer) -> tuple[Indices, Indices]:
        network, bus = self.network, self.network.index[generator.bus]
        tree = network.tree

        def joined(kept: list[bool]) -> Indices:
            edges = np.array(kept) & (tree.start != tree.root)
            label = islands(tree.root + 1, tree.start[edges], tree.end[edges])[: len(network.bus_ids)]
            return np.flatnonzero(label == label[bus])

        terminals = joined([isinstance(link.element, Series) for link in network.links])
        behind = joined([link.element is not transformer for link in network.links])
        if network.index[transformer.high_bus] in behind:
            return np.array([bus], np.intp), np.zeros(0, np.intp)
        return terminals, np.setdiff1d(behind, terminals)

    def of_transformer(self, transformer: AnyTransformer) -> Iterator[Correction]:
        """KT of each pair, with the cmax of the pair's lower side."""
        tests = pairs(transformer)
        lower = transformer.buses[1:] if len(tests) == 1 else [transformer.buses[i] for i in (1, 2, 2)]
        for test, bus, name in zip(tests, lower, _PAIR_NAMES if len(tests) == 3 else [None], strict=True):
            c, x_t = self.c_at(bus), test.z1.imag
            yield Correction(transformer.id, "KT", factors.transformer_factor(c, x_t), c, x_t=x_t, pair=name)

    def of_machine(self, machine: AnyMachine) -> Correction:
        """KG = Un/(UrG·(1 + pG))·cmax/(1 + x″d·sin φ), for synchronous motors too."""
        plate, c, sin_phi = nameplate(machine, self.study), self.c_at(machine.bus), _sin_phi(machine)
        un_v, p_g = self.study.nominal_v[machine.bus], machine.voltage_range if isinstance(machine, Generator) else 0.0
        value = un_v / (plate.voltage_v * (1 + p_g)) * c / (1 + plate.xd2_pu * sin_phi)
        return Correction(machine.id, "KG", value, c, None, plate.xd2_pu, sin_phi, un_v, plate.voltage_v, p_g=p_g)

    def of_unit(self, unit: Unit) -> Correction:
        """For faults outside the unit, on generator and transformer alike.

        KS = (UnQ/UrG)²·(UrTLV/UrTHV)²·cmax/(1 + |x″d − xT|·sin φ) with an on-load tap changer, and without it
        KSO = UnQ/(UrG·(1 + pG))·(UrTLV/UrTHV)·cmax/(1 + x″d·sin φ).
        """
        generator, transformer = unit.generator, unit.transformer
        plate, sin_phi = nameplate(generator, self.study), _sin_phi(generator)
        c, un_v = self.c_at(transformer.high_bus), self.study.nominal_v[transformer.high_bus]
        xd2, urg_v, ratio = plate.xd2_pu, plate.voltage_v, transformer.voltages_v[1] / transformer.voltages_v[0]
        if transformer.on_load_tap_changer:
            x_t = pairs(transformer)[0].z1.imag
            value = (un_v / urg_v * ratio) ** 2 * c / (1 + abs(xd2 - x_t) * sin_phi)
            return Correction(generator.id, "KS", value, c, x_t, xd2, sin_phi, un_v, urg_v, ratio)
        p_g = generator.voltage_range
        value = un_v / (urg_v * (1 + p_g)) * ratio * c / (1 + xd2 * sin_phi)
        return Correction(generator.id, "KSO", value, c, None, xd2, sin_phi, un_v, urg_v, ratio, p_g)

    def inside_unit(self, unit: Unit) -> tuple[Correction, Correction]:
        """KG,S = cmax/(1 + x″d·sin φ) and KT,S = cmax/(1 − xT·sin φ), over (1 + pG) with no on-load changer."""
        generator, transformer = unit.generator, unit.transformer
        c, sin_phi = self.c_at(generator.bus), _sin_phi(generator)
        xd2, x_t = nameplate(generator, self.study).xd2_pu, pairs(transformer)[0].z1.imag
        p_g = 0.0 if transformer.on_load_tap_changer else generator.voltage_range
        return (
            Correction(generator.id, "KG,S", c / (1 + xd2 * sin_phi) / (1 + p_g), c, None, xd2, sin_phi, p_g=p_g),
            Correction(transformer.id, "KT,S", c / (1 - x_t * sin_phi) / (1 + p_g), c, x_t, None, sin_phi, p_g=p_g),
        )

    @cached_property
    def outside(self) -> dict[str, tuple[Correction, ...]]:
        """By element, for faults outside every unit. A unit's transformer has its generator's correction."""
        network = self.network
        found = {transformer.id: tuple(self.of_transformer(transformer)) for transformer in network.transformers}
        machines: list[AnyMachine] = [*network.generators, *network.motors]
        found |= {machine.id: (self.of_machine(machine),) for machine in machines if machine.kind == "sincrono"}
        for unit in self.units:
            found[unit.generator.id] = found[unit.transformer.id] = (self.of_unit(unit),)
        return found

    def within(self, unit: Unit, *, at_terminals: bool) -> dict[str, tuple[Correction, ...]]:
        """At the terminals the transformer feeds its partial current uncorrected, which is the higher figure."""
        generator, transformer = self.inside_unit(unit)
        return self.outside | {
            unit.generator.id: (generator,),
            unit.transformer.id: () if at_terminals else (transformer,),
        }

    def for_bus(self, bus: int) -> dict[str, tuple[Correction, ...]]:
        """By element, the factors behind the maximum faults of one bus."""
        for unit in self.units:
            if bus in unit.terminals or bus in unit.auxiliaries:
                return self.within(unit, at_terminals=bus in unit.terminals)
        return self.outside
