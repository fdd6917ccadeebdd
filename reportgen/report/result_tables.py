"""The report's main tables with no chart and no page around them, for the terminal."""

from collections.abc import Iterator

from reportgen.analysis.protection.sequence import OperatingSequence
from reportgen.analysis.results import Results
from reportgen.report.chapters.faults.tables.by_bus import FaultTables
from reportgen.report.chapters.faults.tables.overview import comparison_table
from reportgen.report.kit.formats import CurrentUnit
from reportgen.report.kit.table import Table


def result_tables(results: Results) -> Iterator[Table]:
    """A chapter is imported only if the study has its subject."""
    for scenario in results.states:
        faults = FaultTables(results, scenario)
        yield from (faults.thevenin, faults.currents, faults.asymmetry)
    for position, comparison in enumerate(results.short_circuit.comparisons):
        yield comparison_table(position, comparison, CurrentUnit.of(results))
    if results.breakers.is_subject:
        from reportgen.report.chapters.breakers import duty_tables, equipment_tables
        from reportgen.report.chapters.breakers.chapter import Breakers

        breakers = Breakers(results)
        yield from map(equipment_tables.reactor_sweep, results.breakers.sweeps)
        yield from breakers.duty_tables
        for scenario, found in breakers.scenarios.items():
            yield equipment_tables.selection(breakers, scenario, found, duty_tables.with_duty(found))
        yield from breakers.installed_tables
    if results.protection:
        from reportgen.report.chapters.protection import chapter as protection

        coordination = protection.CHAPTER(results)
        yield from (*coordination.settings, coordination.pair_table, *filter(None, coordination.change_tables))
    if results.load_flow:
        from reportgen.report.chapters.loadflow import chapter as loadflow

        flow = loadflow.CHAPTER(results)
        yield from (*flow.balances, *flow.voltages, *flow.branches)
    if results.generation:
        from reportgen.report.chapters.generation import chapter as generation

        impact = generation.CHAPTER(results)
        yield from (*impact.islands, impact.hosting)


def sequence_table(results: Results, scenario: str, sequence: OperatingSequence) -> Table:
    from reportgen.report.chapters.protection import chapter as protection

    chapter = protection.CHAPTER(results)
    return chapter.verdicts.sequence_table("secuencia", sequence, chapter.in_scenario(scenario))
