"""`reportgen calc`."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import reportgen
from reportgen.cli.common import fail, say, show_warnings
from reportgen.spanish import did_you_mean

if TYPE_CHECKING:
    from reportgen.analysis.results import Results
    from reportgen.report.kit.table import Table


def calc(
    study: Annotated[Path, typer.Argument(metavar="ESTUDIO", help="Archivo del estudio, o su carpeta.")],
    json: Annotated[bool, typer.Option("--json", help="Escribe solo resultados.json en la salida estándar.")] = False,
    sequence: Annotated[
        str | None,
        typer.Option(metavar="BARRA", help="Muestra qué protección opera, y cuándo, con falla en esa barra."),
    ] = None,
) -> None:
    """Calcula un estudio y muestra sus resultados."""
    if json and sequence is not None:
        fail("--json y --sequence no se combinan. Para tener secuencias en el JSON, use «criterios.secuencias».")
    loaded = reportgen.load(study)
    show_warnings(loaded.origin.warnings)
    results = reportgen.calculate(loaded)
    if json:
        sys.stdout.buffer.write(results.json_bytes)
        return

    from reportgen.cli.tables import print_tables
    from reportgen.report.result_tables import result_tables

    if sequence is not None:
        print_tables(_sequences(results, sequence), loaded.numbers)
        return
    say(f"{loaded.header.title} ({loaded.header.code}, revisión {loaded.header.revision})\n")
    print_tables(result_tables(results), loaded.numbers)
    _print_findings(results)


def _sequences(results: "Results", bus: str) -> Iterator["Table"]:
    """The sequence of operation for the maximum of each fault type that the bus has, in each scenario."""
    from reportgen.analysis.faults.results.fault import Fault
    from reportgen.report.result_tables import sequence_table

    if bus not in results.study.nominal_v:
        fail(f"El estudio no tiene la barra «{bus}».{did_you_mean(bus, results.study.nominal_v)}")
    if results.protection is None:
        fail("El estudio no tiene fusibles, relevadores, restauradores ni interruptores con ajustes.")
    for scenario, state in results.states.items():
        faults = [fault for fault in Fault if state.maximum.current_a[fault, state.network.index[bus]] > 0]
        if not faults:
            say(f"La barra {bus} no tiene corriente de falla calculable en el escenario «{scenario}».\n")
        for fault in faults:
            yield sequence_table(results, scenario, results.protection.sequence(bus, fault, scenario=scenario))


def _print_findings(results: "Results") -> None:
    from reportgen.report.findings import grouped, scenario_rule

    groups = grouped(results)
    say(f"Hallazgos\n{scenario_rule(groups)}".strip() if groups else "Sin hallazgos.")
    for group in groups:
        say(f"\n{group.severity.capitalize()}: {group.title}")
        shared = group.shared_action
        for item in group.items:
            say(f"  - {item.text}" + ("" if shared else f" {item.action}"))
        if shared:
            say(f"  Qué hacer: {shared}")
