"""The devices and their settings sheet."""

from collections.abc import Iterator
from typing import Any

from reportgen.analysis.protection.protectors import RELAY_UNITS, TRIP_UNITS, Protector
from reportgen.analysis.protection.results.study import ProtectionResults
from reportgen.report.kit.table import Table, number, text
from reportgen.spanish import join_words
from reportgen.study.schema.breakers import Breaker
from reportgen.study.schema.devices import Fuse, Recloser, Relay, Sectionaliser, curve_shelf

Row = tuple[Any, ...]


def columns(rows: list[Row], count: int) -> list[list[Any]]:
    return [[row[n] for row in rows] for n in range(count)]


def kilo(value: float | None) -> float | None:
    return None if value is None else value / 1000


def device_table(protection: ProtectionResults) -> Table:
    study = protection.study
    first_bus = {element.id: element.buses[0] for element in study.elements() if element.buses}
    devices: list[Recloser | Sectionaliser | Fuse] = [*study.reclosers, *study.sectionalisers, *study.fuses]
    kinds = {Recloser: "Restaurador", Sectionaliser: "Seccionalizador", Fuse: "Fusible"}
    return Table(
        "protection-devices",
        "Equipos de protección",
        [
            text("Equipo", (d.id for d in devices)),
            text("Tipo", (kinds[type(d)] for d in devices)),
            text("Instalado en", (d.on for d in devices)),
            text("Lado de la barra", (d.side or first_bus[d.on] for d in devices)),
            number("Tensión máxima", (kilo(d.max_voltage_v) for d in devices), "kV", optional=True),
            number("Corriente nominal", (getattr(d, "continuous_a", None) for d in devices), "A", optional=True),
            number(
                "Capacidad interruptiva",
                (kilo(getattr(d, "interrupting_a", None)) for d in devices),
                "kA",
                optional=True,
            ),
            text("Estado", ("" if d.in_service else "Abierto" for d in devices), optional=True),
        ],
        sheet="Equipos de protección",
    )


class SettingsSheet:
    """A device has further rows for a scenario that changes its settings."""

    def __init__(self, protection: ProtectionResults) -> None:
        self.protection, self.study, self.numbers = protection, protection.study, protection.study.numbers
        self.curves = curve_shelf(self.study.catalog.own_curves)
        found: dict[object, tuple[str, Protector, str]] = {}
        for results in protection.scenarios.values():
            scenario = results.scene.state.scenario
            for name, protector in results.protectors.items():
                is_own = protector.element != protection.settings[name].model_copy(
                    update={"in_service": protector.element.in_service}
                )
                label = f"{name}, escenario «{scenario.title or scenario.id}»" if is_own else name
                found.setdefault(label, (label, protector, results.layout.places[name].device.on))
        self.entries = list(found.values())

    def _origin(self, protector: Protector) -> str:
        """Said only where some setting is automatic."""
        automatic = self.protection.automatic
        return "" if not automatic else "Calculado" if protector.id in automatic else "Dato"

    def _dead_times(self, protector: Protector) -> str:
        return join_words(self.numbers.quantity(time_s, "s") for time_s in protector.dead_times_s)

    def tables(self) -> Iterator[Table]:
        makers = (self._relays, self._reclosers, self._sectionalisers, self._trip_units, self._fuses)
        return (table for make in makers if (table := make()))

    def _relays(self) -> Table:
        rows: list[Row] = []
        notes = []
        for label, protector, _ in self.entries:
            if not isinstance(relay := protector.element, Relay):
                continue
            ratio = relay.ct_ratio and "/".join(map(self.numbers.plain, relay.ct_ratio))
            for attribute, name in RELAY_UNITS.items():
                if unit := getattr(relay, attribute):
                    tap_a = relay.ct_ratio and unit.pickup_a * relay.ct_ratio[1] / relay.ct_ratio[0]
                    timed = (
                        (self.curves[unit.curve].id, unit.dial, None)
                        if name[1] == "1"
                        else ("Instantánea", None, unit.delay_s)
                    )
                    rows.append((label, relay.breaker, ratio, name, unit.pickup_a, tap_a, *timed))
            notes += [f"{label} recierra tras {self._dead_times(protector)}."] if protector.dead_times_s else []
        name_of, breaker, ct, units, pickup, tap, curve, dial, delay = columns(rows, 9)
        body = [
            text("Relevador", name_of),
            text("Interruptor", breaker),
            text("TC", ct, optional=True),
            text("Unidad", units),
            text("Curva", curve),
            number("Arranque", pickup, "A", 2),
            number("Tap", tap, "A", 2, optional=True),
            number("Dial", dial, "", 2, optional=True),
            number("Retardo", delay, "s", 2, optional=True),
        ]
        note = " ".join(["El arranque está en amperes primarios y el tap, en secundarios.", *notes[:6]])
        return Table("protection-relays", "Ajustes de los relevadores", body, note, "Ajustes de relevadores")

    def _reclosers(self) -> Table:
        rows: list[Row] = []
        for label, protector, _ in self.entries:
            if isinstance(recloser := protector.element, Recloser):
                for unit in dict.fromkeys((*protector.fast, *protector.units)):
                    setting, pickup_a = (getattr(recloser, attribute) for attribute in unit.attributes)
                    count = sum(unit in shot for shot in protector.shots)
                    timing = self.curves[setting.curve].id, pickup_a, setting.dial, count
                    rows.append(
                        (label, unit.name.capitalize(), *timing, self._dead_times(protector), protector.opening_s)
                    )
        name, units, curve, pickup, dial, counts, dead, opening = columns(rows, 8)
        body = [
            text("Restaurador", name),
            text("Operación", units),
            text("Curva", curve),
            number("Arranque", pickup, "A"),
            number("Dial", dial),
            number("Veces", counts),
            text("Tiempos muertos", dead, optional=True),
            number("Interrupción", opening, "s"),
        ]
        return Table("protection-reclosers", "Ajustes de los restauradores", body, sheet="Ajustes de restauradores")

    def _sectionalisers(self) -> Table:
        devices = self.study.sectionalisers
        body = [
            text("Seccionalizador", (d.id for d in devices)),
            text("Instalado en", (d.on for d in devices)),
            number("Conteos", (d.counts for d in devices)),
            number("Corriente de conteo", (d.pickup_a for d in devices), "A"),
        ]
        return Table("protection-sectionalisers", "Ajustes de los seccionalizadores", body, sheet="Seccionalizadores")

    def _trip_units(self) -> Table:
        found = [(label, p.element) for label, p, _ in self.entries if isinstance(p.element, Breaker)]
        body = [text("Interruptor", (label for label, _ in found))]
        for attribute, name in TRIP_UNITS.items():
            units, group = [getattr(breaker, attribute) for _, breaker in found], name.capitalize()
            body.append(number("Arranque", (unit and unit.pickup_a for unit in units), "A", group=group, optional=True))
            delays = ((unit and unit.delay_s) or None for unit in units)
            body.append(number("Retardo", delays, "s", group=group, optional=True))
        title, note = "Ajustes de los interruptores de baja tensión", "El retardo largo es a seis veces su arranque."
        return Table("protection-trips", title, body, note, "Ajustes de baja tensión")

    def _fuses(self) -> Table:
        rows: list[Row] = [
            (label, on, link.id, link.melting.first_a, "Genérica" if link.is_generic else link.source, self._origin(p))
            for label, p, on in self.entries
            if (link := p.link)
        ]
        name, on, links, melts, curve, origin = columns(rows, 6)
        body = [
            text("Fusible", name),
            text("Instalado en", on),
            text("Eslabón", links),
            number("Corriente mínima de fusión", melts, "A", 1),
            text("Curva", curve),
            text("Origen", origin, optional=True),
        ]
        return Table("protection-fuses", "Eslabones de los fusibles", body, sheet="Eslabones")
